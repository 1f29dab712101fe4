#!/bin/sh
# The real GDB, but in varwalk's trial of a hardware watchpoint that watchpoint is accepted and never fires.
for word; do
  shift
  if [ "$word" = continue ]; then set -- "$@" disable -ex; fi
  set -- "$@" "$word"
done
exec gdb "$@"
