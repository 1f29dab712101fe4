"""Where Rust's enums and standard containers keep their contents. A missing member raises LookupError.

Nothing here formats a Rust value: GDB 13 aborts on some enums when asked to.
"""
from __future__ import annotations

import re
from typing import TYPE_CHECKING, Callable

import gdb

from .members import Member, find, member, placed_fields, plain, pointee
from .scalars import Form

if TYPE_CHECKING:
    from .layouts import Layouts

_TEXT = re.compile(r"(&(mut )?|\*(const|mut) |alloc::[\w:]+<)(str|std::path::Path|std::ffi::os_str::OsStr)\b")
_SLICE = re.compile(r"(&(mut )?|\*(const|mut) |alloc::boxed::Box<)\[")


def _core(type_: gdb.Type, *paths: str) -> Member:
    """The pointer or number inside a member's wrappers, such as Unique<NonNull<T>> or Cell<usize>."""
    found = member(type_, *paths)
    while inner := next((field for field in placed_fields(found.type) if field.type.sizeof), None):
        found = Member(found.offset + inner.bitpos // 8, inner.type)
    return found


def _buffer(type_: gdb.Type, prefix: str = "") -> Form:
    return {
        "data": _core(type_, f"{prefix}buf.inner.ptr", f"{prefix}buf.ptr").offset,
        "capacity": _core(type_, f"{prefix}buf.inner.cap", f"{prefix}buf.cap").offset,
    }


def _vec(layouts: Layouts, type_: gdb.Type) -> Form:
    element = layouts.need(type_.template_argument(0))
    return {"form": "span", "element": element, "length": member(type_, "len").offset, **_buffer(type_)}


def _vec_deque(layouts: Layouts, type_: gdb.Type) -> Form:
    form = {"form": "ring", "element": layouts.need(type_.template_argument(0)), **_buffer(type_)}
    head = member(type_, "head").offset
    if tail := find(type_, "tail"):
        return {**form, "first": tail.offset, "end": head}
    return {**form, "first": head, "length": member(type_, "len").offset}


def _string(_layouts: Layouts, type_: gdb.Type) -> Form:
    prefix = next((one for one in ("inner.inner.inner.", "inner.inner.") if find(type_, f"{one}len")), "vec.")
    length = member(type_, f"{prefix}len").offset
    return {"form": "text", "unit": 1, "length": length, **_buffer(type_, prefix)}


def _slice(layouts: Layouts, type_: gdb.Type, pointer: Member, element: gdb.Type, skip: int = 0) -> Form:
    """The elements behind a pointer that carries a length."""
    place = {
        "data": pointer.offset + member(pointer.type, "data_ptr").offset,
        "length": pointer.offset + member(pointer.type, "length").offset,
        "skip": skip,
    }
    if _TEXT.match(type_.name):
        return {"form": "text", "unit": 1, **place}
    return {"form": "span", "element": layouts.need(element), **place}


def _counted(layouts: Layouts, type_: gdb.Type) -> Form:
    pointer = member(type_, "ptr.pointer")
    fat = find(pointer.type, "data_ptr")
    box = pointee(fat or pointer)
    value = member(box, "value", "data")
    is_weak = "::Weak<" in type_.name.partition("<")[0] + "<"
    if fat:
        if is_weak or not (_TEXT.match(type_.name) or "<[" in type_.name):
            raise LookupError("unsized")
        return _slice(layouts, type_, pointer, value.type, value.offset)
    form: Form = {**layouts.pointer(value.type, pointer.offset), "skip": value.offset}
    if is_weak:
        strong = _core(box, "strong")
        form["owners"] = {"block": pointer.offset, "count": strong.offset, "size": strong.type.sizeof}
    return form


def _hash_table(layouts: Layouts, type_: gdb.Type) -> Form:
    table = member(type_, "base.table", "base.map.table")
    pair = plain(table.type).template_argument(0)
    key, value = member(pair, "__0"), member(pair, "__1")
    form: Form = {
        "form": "swissTable",
        "stride": pair.sizeof,
        "control": table.offset + _core(table.type, "table.ctrl").offset,
        "mask": table.offset + member(table.type, "table.bucket_mask").offset,
        "length": table.offset + member(table.type, "table.items").offset,
    }
    if find(type_, "base.map"):
        return {**form, "element": layouts.need(key.type), "valueAt": key.offset}
    fields = [layouts.field("key", *key), layouts.field("value", *value)]
    return {**form, "entry": {"size": pair.sizeof, "fields": fields}, "valueAt": 0}


_BY_PATH: dict[str, Callable[[Layouts, gdb.Type], Form]] = {
    "alloc::vec::Vec": _vec,
    "alloc::collections::vec_deque::VecDeque": _vec_deque,
    **dict.fromkeys(("alloc::string::String", "std::ffi::os_str::OsString", "std::path::PathBuf"), _string),
    **dict.fromkeys(("alloc::rc::Rc", "alloc::rc::Weak", "alloc::sync::Arc", "alloc::sync::Weak"), _counted),
    **dict.fromkeys(
        ("std::collections::hash::map::HashMap", "std::collections::hash::set::HashSet"), _hash_table
    ),
}


def recognise(layouts: Layouts, type_: gdb.Type) -> Form | None:
    bare = plain(type_)
    name = bare.name
    if describe := _BY_PATH.get(name.partition("<")[0]):
        return describe(layouts, bare)
    if _TEXT.match(name) or _SLICE.match(name):
        return _slice(layouts, bare, Member(0, bare), pointee(member(bare, "data_ptr")))
    return None


def variants_of(type_: gdb.Type) -> list[gdb.Field] | None:
    """For an enum with data: its variants, or only the active one if the type came from a value."""
    fields: list[gdb.Field] = type_.fields()
    is_enum = fields and fields[0].artificial and not fields[0].name
    return fields[1:] if is_enum else None


def enum_form(layouts: Layouts, type_: gdb.Type) -> Form | None:
    variants = variants_of(type_)
    if variants is None:
        return None
    tag = type_.fields()[0]
    start, end = tag.bitpos, tag.bitpos + 8 * tag.type.sizeof

    def holds_tag(variant: gdb.Field) -> bool:
        spans = ((one.bitpos, one.bitpos + 8 * one.type.sizeof) for one in placed_fields(variant.type))
        return any(low < end and start < high for low, high in spans)

    return {
        "form": "variants",
        "tag": start // 8,
        "tagSize": min(tag.type.sizeof, 8),
        "resolved": not type_.dynamic,
        "variants": [
            {
                **layouts.field(variant.name, variant.bitpos // 8, variant.type),
                "empty": not variant.type.fields(),
                "holdsTag": holds_tag(variant),
            }
            for variant in variants
        ],
    }
