"""Names for addresses in the program and its libraries."""
from __future__ import annotations

import re

import gdb

_SECTION = re.compile(r"^\s*(0x\w+) - (0x\w+) is \.", re.M)


def symbol_at(address: int) -> str | None:
    """Such as `twice`, or `table+8`."""
    word = gdb.selected_inferior().architecture().integer_type(8).pointer()
    _, bracket, name = gdb.Value(address).cast(word).format_string(raw=True, format="a").partition(" <")
    return name[:-1] if bracket else None


def static_ranges() -> list[list[int]]:
    """The sections of the program and its libraries, sorted and joined. Only they hold symbols."""
    sections = _SECTION.findall(gdb.execute("info files", to_string=True))
    ranges: list[list[int]] = []
    for start, end in sorted((int(start, 16), int(end, 16)) for start, end in sections):
        if ranges and start <= ranges[-1][1]:
            ranges[-1][1] = max(ranges[-1][1], end)
        else:
            ranges.append([start, end])
    return ranges
