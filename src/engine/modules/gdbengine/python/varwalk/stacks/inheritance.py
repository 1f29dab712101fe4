"""Searches memory for priority-inheriting mutexes, which glibc forgets once the kernel has refused them."""
from __future__ import annotations

import re
from typing import Iterator

import gdb

from .futexes import read
from .glibc import WAITERS, Lock, held_mutex

MAX_SEARCHED = 256 << 20
CHUNK = 1 << 20
LIVE_REGION = re.compile(r"^\s*(0x\w+)\s+(0x\w+)\s+\w+\s+\w+\s+rw", re.MULTILINE)
CORE_REGION = re.compile(r"^\s*(0x\w+) - (0x\w+) is load\d", re.MULTILINE)


def _chunks() -> Iterator[tuple[int, int]]:
    """Writable memory, smallest regions first, so that threads' stacks do not use up the limit."""
    is_core = gdb.selected_inferior().connection.type == "core"
    try:
        listed = gdb.execute("info files" if is_core else "info proc mappings", to_string=True)
    except gdb.error:
        return
    found = (CORE_REGION if is_core else LIVE_REGION).findall(listed)
    left = MAX_SEARCHED
    for size, start in sorted((int(end, 16) - int(start, 16), int(start, 16)) for start, end in found):
        size = min(size, left)
        left -= size
        for offset in range(0, size, CHUNK):
            yield start + offset, min(CHUNK, size - offset)


def contended_mutexes(owner_tids: list[int]) -> Iterator[Lock]:
    """Those that one of these threads holds, and that the kernel has marked as waited for."""
    words = re.compile(b"|".join(re.escape((tid | WAITERS).to_bytes(4, "little")) for tid in owner_tids))
    for start, size in _chunks() if owner_tids else ():
        for match in words.finditer(read(start, size) or b""):
            mutex = held_mutex(start + match.start(), None)
            if mutex is not None:
                yield mutex
