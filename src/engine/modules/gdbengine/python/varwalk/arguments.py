"""A frame's arguments, where GDB's own listing fails."""
from __future__ import annotations

from contextlib import suppress

import gdb

from .agent import operation
from .selection import selected


@operation
def reference_arguments(thread: int, frame: int) -> dict[str, str]:
    """By name, the address that each refers to. Nothing is read there."""
    addresses = {}
    with selected(thread, frame):
        here = gdb.selected_frame()
        block = here.block()
        while block.function is None:
            block = block.superblock
        for symbol in block:
            kind = symbol.type.strip_typedefs().code if symbol.is_argument else None
            if kind in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
                with suppress(gdb.error):
                    addresses[symbol.name] = symbol.value(here).format_string(deref_refs=False, raw=True)
    return addresses
