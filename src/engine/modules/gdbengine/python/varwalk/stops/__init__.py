"""Finds out why the program stopped, by reading alone. Nothing here calls into it, so cores work too."""
from __future__ import annotations

from contextlib import suppress
from typing import Any

import gdb

from ..agent import operation
from ..selection import selected
from ..values.settings import setting
from . import exceptions, panics, sanitizers, signals

_fault_points: list[gdb.Breakpoint] = []


@operation
def stop_on_faults(enabled: bool) -> None:
    sanitizers.forget()
    while _fault_points:
        _fault_points.pop().delete()
    if enabled:
        with setting("breakpoint pending", True):
            _fault_points.extend([panics.PanicPoint(), *sanitizers.points()])


def _fault(signal: str | None) -> dict[str, str] | None:
    if signal == "SIGTRAP" and gdb.newest_frame().name() in exceptions.CATCHPOINT_FUNCTIONS:
        return exceptions.at_catchpoint()  # In a core that was written there.
    found = sanitizers.report_being_made() or panics.panic_in_progress()
    if found or signal != "SIGABRT":
        return found
    return exceptions.uncaught() or signals.failed_assertion()


@operation
def explain_stop(thread: int, signal: str | None = None, caught: bool = False) -> dict[str, Any]:
    """The fields of a Stop that can be learnt here. `caught` is for a stop at a throw or a catch."""
    found: dict[str, Any] = {}
    with selected(thread, 0), setting("language", "c++"), suppress(gdb.error):
        if caught:
            found["exception"] = exceptions.at_catchpoint()
        elif signal in ("SIGSEGV", "SIGBUS"):
            found.update(signals.memory_fault(signal))
        else:
            found["exception"] = _fault(signal)
            if signal == "SIGABRT":
                found["description"] = signals.abort_message()
    return {name: value for name, value in found.items() if value is not None}
