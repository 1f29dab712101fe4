"""Finds members and bases in types."""
from __future__ import annotations

from contextlib import nullcontext
from typing import Iterator, NamedTuple

import gdb

from .settings import setting

RECORDS = (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION)
REFERENCES = (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF)
SEQUENCES = (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_STRING)
INTEGERS = (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_CHAR, gdb.TYPE_CODE_BOOL, gdb.TYPE_CODE_ENUM)

_CHARACTERS = {"char", "wchar_t", "char8_t", "char16_t", "char32_t"}


class Member(NamedTuple):
    offset: int
    type: gdb.Type


def plain(type_: gdb.Type) -> gdb.Type:
    return type_.strip_typedefs().unqualified()


def typedef_names(type_: gdb.Type) -> list[str]:
    """The typedefs that lead to the type, outermost first."""
    names = []
    while type_.code == gdb.TYPE_CODE_TYPEDEF:
        names.append(type_.name)
        type_ = type_.target()
    return names


def is_static(field: gdb.Field) -> bool:
    return not hasattr(field, "bitpos")


def placed_fields(type_: gdb.Type) -> Iterator[gdb.Field]:
    """The fields and bases that lie at a fixed offset."""
    bare = type_.strip_typedefs()
    if bare.code in RECORDS:
        yield from (field for field in bare.fields() if getattr(field, "bitpos", None) is not None)


def bases(type_: gdb.Type) -> Iterator[Member]:
    return (Member(field.bitpos // 8, field.type) for field in placed_fields(type_) if field.is_base_class)


def _named(type_: gdb.Type, name: str) -> Member | None:
    fields = list(placed_fields(type_))
    for field in fields:
        if field.name == name and not field.is_base_class:
            return Member(field.bitpos // 8, field.type)
    for field in fields:
        if (field.is_base_class or not field.name) and (inner := _named(field.type, name)):
            return Member(field.bitpos // 8 + inner.offset, inner.type)
    return None


def find(type_: gdb.Type, path: str) -> Member | None:
    """The member that a dotted path names, looking through bases and unnamed members."""
    found = Member(0, type_)
    for name in path.split("."):
        inner = _named(found.type, name)
        if inner is None:
            return None
        found = Member(found.offset + inner.offset, inner.type)
    return found


def member(type_: gdb.Type, *paths: str) -> Member:
    """The first of these members that exists. Raises LookupError if none does."""
    for path in paths:
        if found := find(type_, path):
            return found
    raise LookupError(paths[0])


def pointee(pointer: Member) -> gdb.Type:
    bare = pointer.type.strip_typedefs()
    if bare.code != gdb.TYPE_CODE_PTR:
        raise LookupError("not a plain pointer")
    return bare.target()


def ancestry(type_: gdb.Type) -> Iterator[gdb.Type]:
    """A class and all its bases, virtual ones too."""
    pending = [type_]
    while pending:
        bare = pending.pop().strip_typedefs()
        yield bare
        if bare.code == gdb.TYPE_CODE_STRUCT:
            pending.extend(field.type for field in bare.fields() if field.is_base_class)


def is_vtable_pointer(field: gdb.Field) -> bool:
    """Or the static member by which Clang names the vtable itself."""
    return field.name == "_vtable$" or bool(field.artificial and (field.name or "").startswith("_vptr"))


def character_size(type_: gdb.Type) -> int:
    """The size of a type that text is made of; 0 for any other. In C the wide ones are typedefs."""
    while type_.name not in _CHARACTERS and type_.code == gdb.TYPE_CODE_TYPEDEF:
        type_ = type_.target()
    is_rust_char = type_.name == "char" and type_.sizeof != 1
    return int(type_.sizeof) if type_.name in _CHARACTERS and not is_rust_char else 0


def is_declared_only(bare: gdb.Type) -> bool:
    is_empty = bare.code in RECORDS and not bare.sizeof and not bare.fields()
    return is_empty and "<incomplete type>" in gdb.Value(b"", bare).format_string(raw=True)


def is_flexible(bare: gdb.Type) -> bool:
    """Whether it is an array that C declares with no length."""
    is_array = bare.code == gdb.TYPE_CODE_ARRAY and not bare.sizeof
    return bool(is_array and bare.target().sizeof and "[]" in str(bare))


def text_unit(sequence: gdb.Type) -> int:
    """The size of the characters of an array that is text; 0 for any other array."""
    element = sequence.target()
    is_fortran = element.code == gdb.TYPE_CODE_CHAR and (element.name or "").startswith("character")
    is_text = is_fortran or sequence.code == gdb.TYPE_CODE_STRING
    return int(element.sizeof) if is_text else character_size(element)


def value_at(address: int, type_: gdb.Type) -> gdb.Value:
    return gdb.Value(address).cast(type_.pointer()).dereference()


def address_of(value: gdb.Value) -> int | None:
    # Asked for the address of an array that is not in memory, GDB would call malloc and copy it there.
    may_allocate = not value.is_lazy and value.type.strip_typedefs().code in SEQUENCES
    with setting("may-call-functions", False) if may_allocate else nullcontext():
        pointer = value.address
    return None if pointer is None else int(pointer) % 2 ** (8 * int(pointer.type.sizeof))
