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
def read_pages(thread: int, address: str, size: int) -> WithBytes:
    """These bytes, or those before the first page that cannot be read. The thread picks the process."""
    start = int(address)
    with selected(thread, 0):
        data = read(start, size)
        if data is not None or start % PAGE + size <= PAGE:
            return WithBytes(None, data or b"")
        pages, end = [], start + size
        while start < end and (page := read(start, min(PAGE - start % PAGE, end - start))):
            pages.append(page)
            start += len(page)
        return WithBytes(None, b"".join(pages))
