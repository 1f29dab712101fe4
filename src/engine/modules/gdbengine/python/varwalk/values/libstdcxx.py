"""Where libstdc++'s containers keep their elements. A missing member raises LookupError."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import TYPE_CHECKING, Callable

import gdb

from .members import (
    Member,
    ancestry,
    bases,
    character_size,
    find,
    member,
    placed_fields,
    plain,
    pointee,
)
from .scalars import Form

if TYPE_CHECKING:
    from .layouts import Layouts

_INLINE_NAMESPACES = re.compile(r"__(cxx11|cxx1998|debug|\d+)::")
_TEMPLATE = re.compile(r"(?:std|__gnu_cxx)::([\w:]+)(<.*>)?$")
_BRACKET = re.compile("[<>]")
_NODE_ALLOCATOR = re.compile(r"[\w:]*alloc\w*<std::[\w:]*_node<")
_STRING = re.compile(r"std::__cxx11::basic_string<(\w+), std::char_traits<\1>, std::allocator<\1> ?>$")
_UNITS = {"char": 1, "char8_t": 1, "char16_t": 2, "char32_t": 4, "wchar_t": 4}
_LOCAL_BYTES = 16


def template_of(type_: gdb.Type) -> str:
    """`vector` for any std::vector; empty for a type outside the library."""
    name = _INLINE_NAMESPACES.sub("", plain(type_).name or "")
    match = _TEMPLATE.match(name)
    if not match:
        return ""
    # A member class such as std::vector<A>::B<C> closes its first bracket early.
    depth = 0
    for bracket in _BRACKET.findall(match[2] or "")[:-1]:
        depth += 1 if bracket == "<" else -1
        if depth == 0:
            return ""
    return match[1]


def _declared_string(type_: gdb.Type) -> Form | None:
    """Clang leaves a string's description, or part of it, to the library. The ABI fixes its layout."""
    bare = plain(type_)
    match = None if find(bare, "_M_dataplus._M_p") else _STRING.match(bare.name or "")
    if not match or match[1] not in _UNITS:
        return None
    word, unit = bare.pointer().sizeof, _UNITS[match[1]]
    local = {"offset": 2 * word, "capacity": _LOCAL_BYTES // unit - 1}
    return {"form": "text", "unit": unit, "data": 0, "length": word, "capacity": 2 * word, "local": local}


def size_of(type_: gdb.Type) -> int:
    """Also for strings that are only declared, and arrays of them."""
    bare = plain(type_)
    if bare.sizeof:
        return int(bare.sizeof)
    if bare.code == gdb.TYPE_CODE_ARRAY and not bare.dynamic:
        low, high = bare.range()
        return int(max(0, high - low + 1)) * size_of(bare.target())
    string = _declared_string(bare)
    return int(string["local"]["offset"]) + _LOCAL_BYTES if string else 0


def _vector(layouts: Layouts, type_: gdb.Type) -> Form:
    start = member(type_, "_M_impl._M_start")
    finish = member(type_, "_M_impl._M_finish")
    storage_end = member(type_, "_M_impl._M_end_of_storage").offset
    if word := find(start.type, "_M_p"):
        return {
            "form": "bitVector",
            "element": layouts.need(plain(type_).template_argument(0)),
            "wordSize": pointee(word).sizeof,
            "data": start.offset + word.offset,
            "end": finish.offset + word.offset,
            "endBit": finish.offset + member(finish.type, "_M_offset").offset,
            "capacityEnd": storage_end,
        }
    element = layouts.need(pointee(start))
    return {
        "form": "span", "element": element, "data": start.offset, "end": finish.offset,
        "capacityEnd": storage_end,
    }


def _bitset(layouts: Layouts, type_: gdb.Type) -> Form:
    words = member(type_, "_M_w").type.strip_typedefs()
    return {
        "form": "bitset",
        "element": layouts.need(gdb.Value(True).type),
        "wordSize": (words.target() if words.code == gdb.TYPE_CODE_ARRAY else words).sizeof,
        "length": int(plain(type_).template_argument(0)),
    }


def _view(layouts: Layouts, type_: gdb.Type) -> Form:
    data = member(type_, "_M_ptr", "_M_array")
    form: Form = {"form": "span", "element": layouts.need(pointee(data)), "data": data.offset}
    if length := find(type_, "_M_extent._M_extent_value") or find(type_, "_M_len"):
        return {**form, "length": length.offset}
    return {**form, "fixedLength": int(plain(type_).template_argument(1))}


def _array(layouts: Layouts, type_: gdb.Type) -> Form:
    elements = member(type_, "_M_elems").type.strip_typedefs()
    if elements.code != gdb.TYPE_CODE_ARRAY:
        return layouts.array(plain(type_).template_argument(0), 0)
    return layouts.array(elements.target(), elements.range()[1] + 1)


def string_form(type_: gdb.Type) -> Form:
    if declared := _declared_string(type_):
        return declared
    data = member(type_, "_M_dataplus._M_p", "_M_str")
    unit = character_size(pointee(data)) or pointee(data).sizeof
    if unit not in (1, 2, 4):
        raise LookupError("not a character type")
    length = member(type_, "_M_string_length", "_M_len").offset
    form: Form = {"form": "text", "unit": unit, "data": data.offset, "length": length}
    if local := find(type_, "_M_local_buf"):
        form["local"] = {"offset": local.offset, "capacity": local.type.sizeof // unit - 1}
        form["capacity"] = member(type_, "_M_allocated_capacity").offset
    return form


def _deque(layouts: Layouts, type_: gdb.Type) -> Form:
    def end(name: str) -> dict[str, int]:
        parts = ("cur", "first", "last", "node")
        return {part: member(type_, f"_M_impl.{name}._M_{part}").offset for part in parts}

    element = pointee(member(type_, "_M_impl._M_start._M_cur"))
    return {
        "form": "deque",
        "element": layouts.need(element),
        "start": end("_M_start"),
        "finish": end("_M_finish"),
    }


def _alignment(element: gdb.Type) -> int:
    """GDB knows none for a string that is only declared, or for what holds one."""
    if alignment := element.alignof:
        return int(alignment)
    if _declared_string(element):
        return int(element.pointer().sizeof)
    alignments = [_alignment(field.type) for field in placed_fields(element)]
    if not alignments:
        raise LookupError("the element is only declared")
    return max(alignments)


def _stored_element(holder: gdb.Type) -> Member | None:
    """A container derives from the allocator of its nodes, which is how their type is found."""
    for base in ancestry(holder):
        if _NODE_ALLOCATOR.match(base.name or ""):
            with suppress(RuntimeError, LookupError):
                node = plain(base.template_argument(0))
                return Member(member(node, "_M_storage").offset, node.template_argument(0))
    return None


def _nodes(layouts: Layouts, type_: gdb.Type, holder: gdb.Type, links: int) -> Form:
    """The elements of a container with a node for each, which starts with that many words."""
    stored = _stored_element(holder)
    if stored is None:
        # Code that never touches the nodes leaves their type out of the debug information.
        table = find(type_, "_M_t") or find(type_, "_M_h")
        element = plain(table.type).template_argument(1) if table else plain(type_).template_argument(0)
        header = links * element.pointer().sizeof
        stored = Member(header + -header % _alignment(element), element)
    if not template_of(type_).endswith("map"):
        return {"valueAt": stored.offset, "element": layouts.need(stored.type)}
    key, value = member(stored.type, "first"), member(stored.type, "second")
    fields = [layouts.field("key", *key), layouts.field("value", *value)]
    return {"valueAt": stored.offset, "entry": {"size": stored.type.sizeof, "fields": fields}}


def _list(layouts: Layouts, type_: gdb.Type) -> Form:
    head = member(type_, "_M_impl._M_node")
    form: Form = {"form": "list", "first": head.offset, "ring": True}
    if length := find(head.type, "_M_size"):
        form["length"] = head.offset + length.offset
    return {**form, **_nodes(layouts, type_, member(type_, "_M_impl").type, 2)}


def _forward_list(layouts: Layouts, type_: gdb.Type) -> Form:
    first = member(type_, "_M_impl._M_head._M_next").offset
    return {"form": "list", "first": first, **_nodes(layouts, type_, member(type_, "_M_impl").type, 1)}


def _hash_table(layouts: Layouts, type_: gdb.Type) -> Form:
    return {
        "form": "list",
        "first": member(type_, "_M_h._M_before_begin._M_nxt").offset,
        "length": member(type_, "_M_h._M_element_count").offset,
        **_nodes(layouts, type_, member(type_, "_M_h").type, 1),
    }


def _tree(layouts: Layouts, type_: gdb.Type) -> Form:
    header = member(type_, "_M_t._M_impl._M_header")
    return {
        "form": "tree",
        "header": header.offset,
        "length": member(type_, "_M_t._M_impl._M_node_count").offset,
        **{link: member(header.type, f"_M_{link}").offset for link in ("parent", "left", "right")},
        **_nodes(layouts, type_, member(type_, "_M_t._M_impl").type, 4),
    }


def _tuple_elements(type_: gdb.Type) -> list[Member]:
    """Each _Tuple_impl derives from the rest of the tuple and from a _Head_base with one element."""
    elements = []
    level: Member | None = Member(0, type_)
    while level:
        above, level = level, None
        for offset, base in bases(above.type):
            if template_of(base) == "_Tuple_impl":
                level = Member(above.offset + offset, base)
            elif template_of(base) == "_Head_base":
                head = next(placed_fields(base), None)
                inner = (head.bitpos // 8, head.type) if head else (0, plain(base).template_argument(1))
                elements.append(Member(above.offset + offset + inner[0], inner[1]))
    return elements


def _tuple(layouts: Layouts, type_: gdb.Type) -> Form:
    fields = [layouts.field(f"[{index}]", *one) for index, one in enumerate(_tuple_elements(type_))]
    if not fields and any(placed_fields(type_)):
        raise LookupError("not libstdc++'s tuple")
    return {"form": "record", "kind": "struct", "fields": fields}


def _pair(layouts: Layouts, type_: gdb.Type) -> Form:
    fields = [layouts.field(name, *member(type_, name)) for name in ("first", "second")]
    return {"form": "record", "kind": "struct", "fields": fields}


def _unique_ptr(layouts: Layouts, type_: gdb.Type) -> Form:
    parts = member(type_, "_M_t._M_t", "_M_t")
    pointer = _tuple_elements(parts.type)[0]
    return layouts.pointer(pointee(pointer), parts.offset + pointer.offset)


def _shared_ptr(layouts: Layouts, type_: gdb.Type) -> Form:
    pointer = member(type_, "_M_ptr")
    form = layouts.pointer(plain(pointee(pointer)), pointer.offset)
    if template_of(type_) == "weak_ptr":
        counts = member(type_, "_M_refcount._M_pi")
        # The counts follow a vtable pointer, in a class that may be only declared.
        form["owners"] = {"block": counts.offset, "count": counts.type.sizeof, "size": 4}
    return form


def _iterator(layouts: Layouts, type_: gdb.Type) -> Form:
    """A pointer to the element."""
    template = template_of(type_)
    link = member(type_, "_M_current", "_M_cur", "_M_node")
    if template in ("__normal_iterator", "_Deque_iterator"):
        return layouts.pointer(pointee(link), link.offset)
    element = plain(type_).template_argument(0)
    if "_Node_" in template:
        skip = member(pointee(link), "_M_storage").offset
    else:
        header = pointee(link).strip_typedefs().sizeof
        if not header:
            raise LookupError("the node's links are not described")
        skip = header + -header % _alignment(element)
    return {**layouts.pointer(element, link.offset), "skip": skip}


def _optional(layouts: Layouts, type_: gdb.Type) -> Form:
    value = member(type_, "_M_payload._M_payload._M_value", "_M_payload._M_payload")
    tag = member(type_, "_M_payload._M_engaged").offset
    return {"form": "choice", "tag": tag, "tagSize": 1, "cases": [None, layouts.field("value", *value)]}


def _variant(layouts: Layouts, type_: gdb.Type) -> Form:
    storage, index = member(type_, "_M_u"), member(type_, "_M_index")
    cases: list[Form] = []
    rest = storage.type
    while first := find(rest, "_M_first"):
        cases.append(layouts.field(f"[{len(cases)}]", storage.offset, plain(first.type).template_argument(0)))
        rest = member(rest, "_M_rest").type
    return {"form": "choice", "tag": index.offset, "tagSize": index.type.sizeof, "cases": cases}


def _wrapper(layouts: Layouts, type_: gdb.Type) -> Form:
    inner = member(type_, "c", "_M_i", "_M_base._M_i", "_M_b._M_p", "_M_fp", "_M_pathname")
    if inner.offset:
        raise LookupError("not at the start")
    return {"form": "wrapper", "inner": layouts.need(inner.type)}


_BY_TEMPLATE: dict[str, Callable[[Layouts, gdb.Type], Form]] = {
    "vector": _vector,
    "bitset": _bitset,
    "array": _array,
    "deque": _deque,
    "list": _list,
    "forward_list": _forward_list,
    "tuple": _tuple,
    "pair": _pair,
    "unique_ptr": _unique_ptr,
    "optional": _optional,
    "variant": _variant,
    **dict.fromkeys(("span", "initializer_list"), _view),
    **dict.fromkeys(("basic_string", "basic_string_view"), lambda _, type_: string_form(type_)),
    **dict.fromkeys(("shared_ptr", "weak_ptr"), _shared_ptr),
    **dict.fromkeys(("map", "multimap", "set", "multiset"), _tree),
    **dict.fromkeys((f"unordered_{kind}" for kind in ("map", "multimap", "set", "multiset")), _hash_table),
    **dict.fromkeys(("stack", "queue", "priority_queue", "atomic", "filesystem::path"), _wrapper),
    **dict.fromkeys(("__normal_iterator", "_Deque_iterator"), _iterator),
    **{
        f"{container}_{constness}iterator": _iterator
        for container in ("_List", "_Rb_tree", "__detail::_Node")
        for constness in ("", "const_")
    },
}


def recognise(layouts: Layouts, type_: gdb.Type) -> Form | None:
    describe = _BY_TEMPLATE.get(template_of(type_))
    return describe(layouts, type_) if describe else None
