"""Reads GDB's settings, and changes them for a while."""
from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator

import gdb


def _spelled(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "unlimited" if value is None else str(value)


@contextmanager
def setting(name: str, value: Any) -> Iterator[None]:
    before = gdb.parameter(name)
    if before == value:
        yield
        return
    try:
        gdb.execute(f"set {name} {_spelled(value)}", to_string=True)
        yield
    finally:
        gdb.execute(f"set {name} {_spelled(before)}", to_string=True)


def language() -> str:
    """The one that expressions are read in: the selected frame's, unless the user has chosen another."""
    if hasattr(gdb, "current_language"):
        return str(gdb.current_language())
    return str(gdb.execute("show language", to_string=True).split('"')[1].split()[-1])
