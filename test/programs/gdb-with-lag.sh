#!/bin/bash
# The real GDB, but what it says just after a stop or a thread's end arrives late, as it does on a busy machine.
relay() {
  while IFS= read -r line; do
    printf '%s\n' "$line"
    if [[ $line == '*stopped'* || $line == '=thread-exited'* ]]; then sleep 0.3; fi
  done
}
# The relay must be an orphan before GDB starts, since varwalk ends GDB's descendants before each run.
exec {output}> >(relay <&0 &)
wait $!
exec gdb "$@" >&"$output" {output}>&-
