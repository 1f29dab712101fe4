"""Raw bytes of the program."""
from __future__ import annotations

import gdb

from ..agent import WithBytes, operation
from ..selection import selected

PAGE = 4096


def read(address: int, size: int) -> bytes | None:
    try:
        return bytes(gdb.selected_inferior().read_memory(address, size))
    except (gdb.error, OverflowError):
        return None


@operation
def read_exactly(thread: int, address: str, size: int) -> WithBytes:
    """No bytes, if any of them cannot be read. The thread picks the process."""
    with selected(thread, 0):
        return WithBytes(None, read(int(address), size) or b"")


@operation
def read_around(thread: int, address: str, size: int, window: int) -> WithBytes:
    """The readable pages around an address, within its aligned window, and where they start.

    If its page cannot be read as a whole, as in a section of a file, just `size` bytes are tried.
    """
    with selected(thread, 0):
        return _around(address, size, window)


def _around(address: str, size: int, window: int) -> WithBytes:
    wanted = int(address)
    low = wanted - wanted % window
    data = read(low, window)
    if data is not None:
        return WithBytes(str(low), data)
    start = wanted - wanted % PAGE
    data = read(start, PAGE) if window > PAGE else None
    if data is None:
        return WithBytes(address, read(wanted, size) or b"")
    while start + len(data) < low + window and (after := read(start + len(data), PAGE)):
        data += after
    while start > low and (before := read(start - PAGE, PAGE)):
        start, data = start - PAGE, before + data
    return WithBytes(str(start), data)
