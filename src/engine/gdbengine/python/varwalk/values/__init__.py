"""Operations for the value source: layouts, places, printers' children and raw bytes."""
from __future__ import annotations


def install(printers: list[str]) -> None:
    """Called once as GDB starts, with the user's pretty-printer files."""
