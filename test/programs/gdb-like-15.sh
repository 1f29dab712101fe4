#!/bin/bash
# The real GDB, telling of a call that a signal spoils as GDB 15 does: by the error alone, with no *stopped record.
relay() {
  local resumed=
  while IFS= read -r line; do
    [[ $line == '*running'* ]] && resumed=1
    if [[ $line == '*stopped'* ]]; then
      [[ $resumed ]] || continue
      resumed=
    fi
    printf '%s\n' "$line"
  done
}
reword='
evaluate = gdb.parse_and_eval
signals = []
gdb.events.stop.connect(lambda event: signals.append(getattr(event, "stop_signal", None)))
def reworded(text):
    try:
        return evaluate(text)
    except gdb.error as error:
        name = next(filter(None, reversed(signals)), "SIGSTOP")
        raise gdb.error(str(error).replace("was signaled ", f"received signal {name}, Stopped (signal)\n")) from None
gdb.parse_and_eval = reworded'
# The relay must be an orphan before GDB starts, since varwalk ends GDB's descendants before each run.
exec {output}> >(relay <&0 &)
wait $!
exec gdb -iex "python exec(r'''$reword''')" "$@" >&"$output" {output}>&-
