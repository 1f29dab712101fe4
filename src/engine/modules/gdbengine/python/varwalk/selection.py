"""Selects a thread and a frame for one operation."""
from __future__ import annotations

from contextlib import contextmanager, suppress
from typing import Iterator

import gdb


def _select(thread: int, level: int) -> None:
    current = gdb.selected_thread()
    if current is None or current.global_num != thread:
        threads = (one for inferior in gdb.inferiors() for one in inferior.threads())
        wanted = next((one for one in threads if one.global_num == thread), None)
        if wanted is None:
            raise gdb.GdbError(f"Unknown thread {thread}")
        wanted.switch()
    frame = gdb.newest_frame()
    for _ in range(level):
        frame = frame.older()
        if frame is None:
            raise gdb.GdbError(f"No frame at level {level}")
    frame.select()


@contextmanager
def selected(thread: int | None, frame: int | None) -> Iterator[None]:
    """With no thread, nothing is selected. What was selected before, the console's choice, comes back."""
    if thread is None:
        yield
        return
    before = gdb.selected_thread()
    level = 0
    with suppress(gdb.error):
        level = gdb.selected_frame().level()
    try:
        _select(thread, frame or 0)
        yield
    finally:
        with suppress(gdb.error, gdb.GdbError):
            if before is not None and before.is_valid():
                _select(before.global_num, level)
