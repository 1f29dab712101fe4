"""Where Rust's enums and standard containers keep their contents. A missing member raises LookupError.

Nothing here formats a Rust value: GDB 13 aborts on some enums when asked to.
"""
from __future__ import annotations

import re
from typing import TYPE_CHECKING, Callable

import gdb

from .members import Member, find, member, placed_fields, plain, pointee
from .operands import apply
from .scalars import Form
from .settings import setting

if TYPE_CHECKING:
    from .layouts import Layouts

_TEXT = re.compile(
    r"(&(mut )?|\*(const|mut) |alloc::[\w:]+<)"
    r"(str|std::path::Path|std::ffi::os_str::OsStr|\w+::ffi::c_str::CStr)\b"
)
_LOCK = re.compile(r"std::sync::(poison::)?(mutex::Mutex|rwlock::RwLock)<")
_COUNTED = ("alloc::rc::Rc", "alloc::rc::Weak", "alloc::sync::Arc", "alloc::sync::Weak")
_B_TREE_NODE = {"parent": "parent", "index": "parent_idx", "count": "len"}
_SLICE = re.compile(r"(&(mut )?|\*(const|mut) |alloc::boxed::Box<)\[")


class Ambiguous(Exception):
    """The debug information fits more than one layout."""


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
    if text := _TEXT.match(type_.name):
        return {"form": "text", "unit": 1, **place, "terminated": text[4].endswith("CStr")}
    return {"form": "span", "element": layouts.need(element), **place}


def _c_string(_layouts: Layouts, type_: gdb.Type) -> Form:
    data, length = (member(type_, f"inner.{name}").offset for name in ("data_ptr", "length"))
    return {"form": "text", "unit": 1, "data": data, "length": length, "terminated": True}


def _tail(type_: gdb.Type) -> Member | None:
    """The last field that a walk shows, which is the only one that can be unsized."""
    if _LOCK.match(type_.name or ""):
        return member(type_, "data.value")
    fields = list(placed_fields(type_))
    return Member(fields[-1].bitpos // 8, fields[-1].type) if fields else None


def _overflows(type_: gdb.Type) -> bool:
    """Whether a struct is seen to be unsized, since an element of its slice lies beyond its end."""
    tail = None if type_.dynamic else _tail(type_)
    return tail is not None and (tail.offset + tail.type.sizeof > type_.sizeof or _overflows(tail.type))


def _slice_depth(type_: gdb.Type) -> int:
    """How many structs lead down to the slice. rustc describes a field of type [T] as one of type T."""
    tail = _tail(type_)
    if tail is None:
        raise LookupError("no unsized field")
    inner, name = tail.type, tail.type.name or ""
    is_beyond = tail.offset + inner.sizeof > type_.sizeof
    if is_beyond or f"[{name}]" in type_.name or not _tail(inner) or variants_of(inner) is not None:
        return 1
    if _overflows(inner) or f"<{name}>" in type_.name:
        return 1 + _slice_depth(inner)
    raise Ambiguous(f"the debug information does not tell if it ends in one {name} or in a slice of them")


def _trait_depth(type_: gdb.Type) -> int:
    tail = _tail(type_)
    return 0 if tail is None else 1 + _trait_depth(tail.type)


def _fat_pointer(layouts: Layouts, pointer: Member, inside: Member | None, is_slice: bool) -> Form:
    """A pointer with a length or a vtable. An Rc's value is `inside` what it points at."""
    data = member(pointer.type, "data_ptr", "pointer")
    extra = member(pointer.type, "length", "vtable")
    target = inside.type if inside else pointee(data)
    is_trait = find(pointer.type, "vtable") is not None
    return {
        "form": "fatPointer",
        "data": pointer.offset + data.offset,
        "vtable" if is_trait else "length": pointer.offset + extra.offset,
        "skip": inside.offset if inside else 0,
        "target": layouts.number(target),
        "depth": _trait_depth(target) if is_trait else 0 if is_slice else _slice_depth(target),
    }


def _is_fat(type_: gdb.Type) -> bool:
    names = [field.name for field in placed_fields(type_)]
    is_pointer = (type_.name or "").startswith(("&", "*const ", "*mut ", "alloc::boxed::Box<"))
    return is_pointer and names in (["data_ptr", "length"], ["pointer", "vtable"])


def _counted_box(type_: gdb.Type) -> tuple[Member, Member, gdb.Type]:
    """An Rc's pointer, the word in it that holds the address, and the type of what lies there."""
    pointer = member(type_, "ptr.pointer")
    word = member(type_, "ptr.pointer.data_ptr", "ptr.pointer.pointer", "ptr.pointer")
    return pointer, word, pointee(word)


def _counted(layouts: Layouts, type_: gdb.Type) -> Form:
    pointer, word, box = _counted_box(type_)
    value = member(box, "value", "data")
    path, _, argument = type_.name.partition("<")
    is_weak = path.endswith("::Weak")
    form: Form
    if not _is_fat(pointer.type):
        form = {**layouts.pointer(value.type, pointer.offset), "skip": value.offset}
    elif not is_weak and (_TEXT.match(type_.name) or argument.startswith("[")):
        return _slice(layouts, type_, pointer, value.type, value.offset)
    else:
        form = _fat_pointer(layouts, pointer, value, is_slice=bool(re.match(r"\[|str\b", argument)))
    if is_weak:
        strong = _core(box, "strong")
        form["owners"] = {"block": word.offset, "count": strong.offset, "size": strong.type.sizeof}
    return form


def concrete_type(value: gdb.Value) -> gdb.Type | None:
    """Of the trait object that a pointer, Box or Rc leads to. None if its vtable is not described."""
    pointer = value if _is_fat(plain(value.type)) else value["ptr"]["pointer"]
    try:
        found = apply("rust", "*{}", pointer).type
    except gdb.error:
        return None
    return _as_declared(found)


def _as_declared(type_: gdb.Type) -> gdb.Type:
    """In the type of a value, GDB has narrowed each enum to the variant that the value holds."""
    if type_.dynamic or not _holds_enum(type_):
        return type_
    with setting("language", "rust"):
        return gdb.lookup_type(type_.name)


def _holds_enum(type_: gdb.Type) -> bool:
    fields = list(placed_fields(type_))
    return bool(fields) and (variants_of(type_) is not None or any(_holds_enum(one.type) for one in fields))


def _lock(layouts: Layouts, type_: gdb.Type) -> Form:
    poisoned = layouts.field("poisoned", member(type_, "poison").offset, gdb.Value(True).type)
    fields = [poisoned, layouts.field("data", *member(type_, "data.value"))]
    return {"form": "record", "kind": "struct", "fields": fields}


def _linked_list(layouts: Layouts, type_: gdb.Type) -> Form:
    head = member(_as_declared(type_), "head")
    node = pointee(member(head.type, "Some.__0.pointer"))
    element = member(node, "element")
    return {
        "form": "list",
        "first": head.offset,
        "next": member(node, "next").offset,
        "length": member(type_, "len").offset,
        "valueAt": element.offset,
        "element": layouts.need(element.type),
    }


def _b_tree(layouts: Layouts, type_: gdb.Type) -> Form:
    type_ = _as_declared(type_)
    inner = find(type_, "map")
    whole = inner or Member(0, type_)
    start, tree = whole.offset, whole.type
    root = member(tree, "root.Some.__0")
    node = member(root.type, "node.pointer")
    leaf = pointee(node)
    keys, word = member(leaf, "keys"), node.type.sizeof
    form: Form = {
        "form": "bTree",
        "root": start + root.offset + node.offset,
        "height": start + root.offset + member(root.type, "height").offset,
        "length": start + member(tree, "length").offset,
        **{part: member(leaf, name).offset for part, name in _B_TREE_NODE.items()},
        "capacity": keys.type.range()[1] + 1,
        "edges": leaf.sizeof + -leaf.sizeof % word,
        "keys": layouts.field("key", keys.offset, tree.template_argument(0)),
    }
    if not inner:
        form["values"] = layouts.field("value", member(leaf, "vals").offset, tree.template_argument(1))
    return form


def note_for(bare: gdb.Type) -> Form | None:
    name = bare.name or ""
    if name.partition("<")[0] in _COUNTED:
        _, word, box = _counted_box(bare)
        strong = _core(box, "strong")
        return {"of": "counts", "block": word.offset, "strong": strong.offset, "size": strong.type.sizeof}
    if lock := _LOCK.match(name):
        state = _core(bare, "inner.futex", "inner.state", "inner.__0.futex", "inner.__0.state")
        return {"of": "futex", "state": state.offset, "shared": "RwLock" in lock[0]}
    return None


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
    **dict.fromkeys(_COUNTED, _counted),
    **dict.fromkeys(("alloc::ffi::c_str::CString", "std::ffi::c_str::CString"), _c_string),
    "alloc::collections::linked_list::LinkedList": _linked_list,
    "alloc::collections::btree::map::BTreeMap": _b_tree,
    "alloc::collections::btree::set::BTreeSet": _b_tree,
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
    if _LOCK.match(name):
        return _lock(layouts, bare)
    return _fat_pointer(layouts, Member(0, bare), None, is_slice=False) if _is_fat(bare) else None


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
