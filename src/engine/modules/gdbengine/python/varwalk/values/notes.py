"""Where locks and shared pointers keep what their notes tell. A missing member raises LookupError."""
from __future__ import annotations

from contextlib import suppress

import gdb

from . import libstdcxx, rust
from .members import RECORDS, find, member
from .scalars import Form

_MUTEXES = ("mutex", "recursive_mutex", "timed_mutex", "recursive_timed_mutex")


def _mutex(bare: gdb.Type) -> Form | None:
    prefix = ""
    if libstdcxx.template_of(bare) in _MUTEXES:
        prefix = "_M_mutex." if find(bare, "_M_mutex") else "__m_."  # libstdc++'s, or libc++'s.
    if (bare.code != gdb.TYPE_CODE_UNION and not prefix) or not find(bare, f"{prefix}__data.__owner"):
        return None
    lock, owner = (member(bare, f"{prefix}__data.{name}").offset for name in ("__lock", "__owner"))
    return {"of": "mutex", "lock": lock, "owner": owner}


def _shared_pointer(bare: gdb.Type) -> Form | None:
    if libstdcxx.template_of(bare) not in ("shared_ptr", "weak_ptr"):
        return None
    block = member(bare, "_M_refcount._M_pi")
    # The counts follow a vtable pointer, in a class that may be only declared.
    return {"of": "counts", "block": block.offset, "strong": block.type.sizeof, "size": 4}


def note_for(bare: gdb.Type) -> Form | None:
    with suppress(LookupError):
        if bare.code in RECORDS:
            return _mutex(bare) or _shared_pointer(bare) or rust.note_for(bare)
    return None
