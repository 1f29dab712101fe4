"""The part of varwalk that runs inside GDB. It answers questions; the server does the rest."""
