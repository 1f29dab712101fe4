"""Names a lock by the global or static variable that it is, or lies in: `accounts[2].guard`."""
from __future__ import annotations

import re
from contextlib import suppress

import gdb

SYMBOL = re.compile(r"(.+?)(?: \+ (\d+))? in section \.\w")
# What compilers add to the symbol of a function's static variable, or of a Rust one.
SUFFIX = re.compile(r"\.\d+$|::h[0-9a-f]{16}$")


def _member_at(kind: gdb.Type, offset: int) -> gdb.Field | None:
    placed = (field for field in kind.fields() if getattr(field, "bitpos", None) is not None)
    holding = [field for field in placed if 0 <= offset - field.bitpos // 8 < field.type.sizeof]
    # An empty base class shares its place with whatever follows it.
    return max(holding, key=lambda field: int(field.type.sizeof)) if holding else None


def _path(kind: gdb.Type, offset: int) -> str:
    """Goes down through arrays and the program's own structs. A lock is a union, or a class of `std`."""
    kind = kind.strip_typedefs()
    if kind.code == gdb.TYPE_CODE_ARRAY and kind.target().sizeof > 0:
        index, rest = divmod(offset, kind.target().sizeof)
        return f"[{index}]{_path(kind.target(), rest)}"
    tag = kind.tag or ""
    is_std_array = re.match(r"std::(__\w+::)?array<", tag) is not None
    if kind.code != gdb.TYPE_CODE_STRUCT or (tag.startswith("std::") and not is_std_array):
        return ""
    field = _member_at(kind, offset)
    if field is None or (not is_std_array and (field.name or "").startswith("__")):
        return ""
    step = "" if is_std_array or field.is_base_class or not field.name else f".{field.name}"
    return step + _path(field.type, offset - field.bitpos // 8)


def name_at(address: int) -> str | None:
    found = SYMBOL.match(gdb.execute(f"info symbol {address:#x}", to_string=True))
    if found is None:
        return None
    name, offset = SUFFIX.sub("", found.group(1)), int(found.group(2) or 0)
    with suppress(gdb.error):
        for symbol in (gdb.lookup_global_symbol(name), *gdb.lookup_static_symbols(name)):
            if symbol is not None and symbol.is_variable and int(symbol.value().address) == address - offset:
                return name + _path(symbol.type, offset)
    return f"{name}+{offset}" if offset else name
