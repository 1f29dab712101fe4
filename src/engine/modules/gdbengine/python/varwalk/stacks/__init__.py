"""Every thread's stack and wait, in one pass over the threads. models/stacks.ts describes the answer."""
from __future__ import annotations

from typing import Any

import gdb

from ..agent import operation
from ..selection import selected
from .futexes import is_supported
from .groups import Groups
from .waits import Waits


@operation
def read_stacks(thread: int, max_frames: int) -> dict[str, Any]:
    groups = Groups(max_frames)
    found: list[dict[str, Any]] = []
    warnings: list[str] = []
    with selected(thread, 0):
        for inferior in gdb.inferiors():
            waits = _add_threads(inferior, groups, warnings)
            found += waits.described(warnings)
    return {"groups": groups.described(), "waits": found, "warnings": warnings}


def _add_threads(inferior: gdb.Inferior, groups: Groups, warnings: list[str]) -> Waits:
    waits = Waits()
    threads = sorted(inferior.threads(), key=lambda thread: int(thread.global_num))
    supported = is_supported(inferior)
    if threads and not supported:
        warnings.append(
            f"Waits and deadlocks are found only on x86-64, and this is {inferior.architecture().name()}."
        )
    for thread in threads:
        thread.switch()
        caller = groups.add(thread)
        if supported and caller is not None:
            waits.add(thread, caller)
    return waits
