"""What expressions need to know of types and names. values/type-info.ts describes the answers."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, Iterator
from weakref import WeakKeyDictionary

import gdb

from . import syntax
from .guards import evaluate, side_effects
from .layouts import Layouts, name_of
from .members import (
    INTEGERS,
    RECORDS,
    REFERENCES,
    address_of,
    ancestry,
    character_size,
    is_static,
    plain,
    typedef_names,
    value_at,
)
from .operations import view_operation
from .scalars import byte_order, target_order
from .settings import setting
from .view import View

Spec = dict[str, Any]

# One answer also holds types that are likely to be asked for next, up to this many.
TYPES_PER_ANSWER = 48
_TAG = re.compile(r"(struct|class|union|enum) ")
_BARE_NUMBER = re.compile(r"(?<=[<, ])(\d+)(?= *[,>])")

_described: WeakKeyDictionary[Layouts, set[int]] = WeakKeyDictionary()


def _is_cplusplus_enum(bare: gdb.Type) -> bool:
    """C computes with an enum as the type that stores it, and C++ as an int if that holds its enumerators."""
    fields = bare.fields()
    symbol = fields and (gdb.lookup_static_symbol(fields[0].name) or gdb.lookup_global_symbol(fields[0].name))
    return bool(symbol and "C++" in (symbol.symtab.producer or ""))


def _number(type_: gdb.Type, bare: gdb.Type) -> Spec:
    is_boolean, is_enum = bare.code == gdb.TYPE_CODE_BOOL, bare.code == gdb.TYPE_CODE_ENUM
    fits_int = is_enum and bare.sizeof == 4 and all(field.enumval < 2**31 for field in bare.fields())
    return {
        "kind": "integer",
        "signed": bare.is_signed and not is_boolean,
        "little": (byte_order(bare) if bare.sizeof <= 8 else target_order()) == "little",
        "boolean": is_boolean,
        "enumeration": is_enum,
        "promotesToInt": fits_int and _is_cplusplus_enum(bare),
        "character": bool(character_size(type_)),
    }


def _members(layouts: Layouts, bare: gdb.Type) -> Iterator[Spec]:
    for index, field in enumerate(bare.fields()):
        if is_static(field):
            continue
        member: Spec = {"name": field.name or "", "type": layouts.number(field.type)}
        member.update({"index": index} if field.bitpos is None else {"offset": field.bitpos // 8})
        if field.is_base_class:
            member["base"] = True
        elif field.bitsize:
            member["bits"] = [field.bitpos % 8, field.bitsize]
        yield member


def _shape(layouts: Layouts, type_: gdb.Type, bare: gdb.Type) -> Spec:
    code = bare.code
    little = target_order() == "little"
    if code in INTEGERS and bare.sizeof:
        return _number(type_, bare)
    if code == gdb.TYPE_CODE_FLT and bare.sizeof in (4, 8):
        return {"kind": "float", "little": little}
    if code == gdb.TYPE_CODE_PTR or code in REFERENCES:
        kind = "pointer" if code == gdb.TYPE_CODE_PTR else "reference"
        return {"kind": kind, "little": little, "target": layouts.number(bare.target())}
    if code == gdb.TYPE_CODE_ARRAY:
        size = bare.target().sizeof
        length = size and bare.sizeof // size
        return {"kind": "array", "target": layouts.number(bare.target()), "length": length}
    if code in RECORDS:
        return {"kind": "record", "members": list(_members(layouts, bare))}
    return {"kind": "void" if code == gdb.TYPE_CODE_VOID else "other"}


def _spec(layouts: Layouts, number: int) -> Spec:
    type_ = layouts.types[number]
    bare = plain(type_)
    aliases = typedef_names(type_)
    is_unnamed = not bare.name and bare.code in (*RECORDS, gdb.TYPE_CODE_ENUM)
    return {
        "id": number,
        "name": aliases[-1] if is_unnamed and aliases else bare.name or name_of(bare),
        "aliases": aliases,
        "size": bare.sizeof or 0,
        "alignment": bare.alignof or 1,
        **_shape(layouts, type_, bare),
    }


def describe(layouts: Layouts, type: int) -> list[Spec]:
    sent = _described.setdefault(layouts, set())
    specs = [_spec(layouts, type)]
    sent.add(type)
    for spec in specs:
        members = spec.get("members", [])
        for part in [spec["target"]] if "target" in spec else [one["type"] for one in members]:
            if part not in sent and len(specs) < TYPES_PER_ANSWER:
                sent.add(part)
                specs.append(_spec(layouts, part))
    return specs


def _components(name: str) -> list[str]:
    """Splits at each `::` that is outside brackets."""
    parts, depth = [""], 0
    for piece in re.split(r"(::|[<>()])", name):
        depth += (piece in ("<", "(")) - (piece in (">", ")"))
        if piece == "::" and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _block() -> gdb.Block | None:
    with suppress(RuntimeError):
        return gdb.selected_frame().block()
    return None


def _type_named(name: str) -> gdb.Type | None:
    """C keeps tags apart from typedefs, and Clang gives numbers in template arguments a suffix."""
    spellings = [name]
    if name.isidentifier():
        spellings += [f"{tag} {name}" for tag in ("struct", "union", "enum")]
    elif _BARE_NUMBER.search(name):
        spellings += [_BARE_NUMBER.sub(rf"\1{suffix}", name) for suffix in ("ul", "u", "l")]
    block = _block()
    for spelling in spellings:
        with suppress(RuntimeError):
            return gdb.lookup_type(spelling, block) if block else gdb.lookup_type(spelling)
    # The look-up above goes by the frame's language, which may not be the type's.
    for look_up in (gdb.lookup_global_symbol, gdb.lookup_static_symbol):
        symbol = look_up(name, domain=gdb.SYMBOL_STRUCT_DOMAIN)
        if symbol and symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF:
            return symbol.type
    return None


def _classes(scope: gdb.Type | None) -> list[gdb.Type]:
    return [] if scope is None else [one for one in ancestry(scope) if one.name]


def _prefixes(name: str, scope: gdb.Type | None) -> list[str]:
    """Where C++ looks for a name that is used inside a class, in order."""
    classes = [one.name for one in _classes(scope)]
    if name.startswith("::") or not classes or (name.startswith(f"{classes[0]}::")):
        return [""]
    around = _components(classes[0])
    outer = ["::".join(around[:length]) for length in range(len(around) - 1, 0, -1)]
    return [f"{one}::" for one in classes + outer] + [""]


def _own_class(name: str, scope: gdb.Type | None) -> gdb.Type | None:
    """Inside a class, its own name and those of its bases need no scope and no template arguments."""
    for one in _classes(scope):
        if name in (one.name, _components(one.name)[-1].partition("<")[0]):
            return one
    return None


def _candidates(name: str, scope: gdb.Type | None) -> Iterator[tuple[gdb.Type | None, str, str]]:
    """What the name may mean: the class that it is in, if any, that scope's prefix, and its last part."""
    *path, last = _components(name.removeprefix("::"))
    own = _own_class(path[0], scope) if path else None
    for prefix in [f"{own.name}::"] if own else _prefixes(name, scope):
        owner = own
        for part in path[1:] if own else path:
            # A scope that is a typedef has its members under the real name.
            owner = _type_named(prefix + part)
            prefix = f"{(owner and plain(owner).name) or prefix + part}::"
        yield owner, prefix, last


def find_type(layouts: Layouts, name: str, scope: int | None = None) -> int | None:
    inside = None if scope is None else layouts.types[scope]
    found = (_type_named(name) if _TAG.match(name) else None) or _own_class(name, inside)
    for _, prefix, last in [] if found else _candidates(_TAG.sub("", name, 1), inside):
        if found := _type_named(prefix + last):
            break
    return None if found is None else layouts.number(found)


def _named_value(layouts: Layouts, value: gdb.Value) -> Spec:
    named: Spec = {"type": layouts.number(value.type)}
    code = plain(value.type).code
    if code not in REFERENCES and (address := address_of(value)) is not None:
        return {**named, "address": str(address)}
    if code in REFERENCES:
        return _named_value(layouts, value.referenced_value())
    return {**named, "constant": repr(float(value)) if code == gdb.TYPE_CODE_FLT else str(int(value))}


def _static_in(owner: gdb.Type | None, name: str) -> gdb.Value | None:
    """A static member of a class, or an enumerator of an enum."""
    for one in [] if owner is None else ancestry(owner):
        for field in one.fields() if one.code in (*RECORDS, gdb.TYPE_CODE_ENUM) else []:
            if one.code == gdb.TYPE_CODE_ENUM and field.name.rpartition("::")[2] == name:
                return gdb.Value(field.enumval).cast(one)
            if field.name == name and is_static(field):
                return value_at(0, one)[name]
    return None


def _bare_function(name: str) -> gdb.Value | None:
    """A function of a library that has no debug information, for comparing a pointer with."""
    if name.isidentifier():
        with suppress(gdb.error), setting("language", "c"), side_effects(False):
            # The name may be a macro that assigns or calls.
            value = evaluate(name, syntax.parse(name), allowed=False)
            if value.type.code == gdb.TYPE_CODE_FUNC:
                return value
    return None


def _global(name: str) -> gdb.Value | None:
    """Never what depends on the frame or thread, since the answer is kept."""
    block = _block()
    nearby = gdb.lookup_symbol(name, block)[0] if block else None
    if nearby and nearby.addr_class == gdb.SYMBOL_LOC_CONST and nearby.type.code == gdb.TYPE_CODE_ENUM:
        return nearby.value()
    symbol = gdb.lookup_global_symbol(name) or gdb.lookup_static_symbol(name)
    if symbol is None:
        return _bare_function(name)
    if symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF or symbol.needs_frame:
        return None
    return symbol.value()


def find_value(layouts: Layouts, name: str, scope: int | None = None) -> Spec | None:
    inside = None if scope is None else layouts.types[scope]
    for owner, prefix, last in _candidates(name, inside):
        with suppress(gdb.error):
            value = _static_in(owner or (inside if last == name else None), last)
            if value is not None or (value := _global(prefix + last)) is not None:
                return _named_value(layouts, value)
    return None


def basic_type(layouts: Layouts, name: str) -> int:
    if name.endswith("__int128"):
        return layouts.number(gdb.selected_inferior().architecture().integer_type(128, name == "__int128"))
    with setting("language", "c++"):
        return layouts.number(gdb.parse_and_eval(f"({name} *)0").type.target())


def derive_type(layouts: Layouts, type: int, length: int | None = None) -> int:
    inner = layouts.types[type]
    return layouts.number(inner.pointer() if length is None else inner.array(length - 1))


def template_argument(layouts: Layouts, type: int, index: int) -> Spec | None:
    try:
        argument = plain(layouts.types[type]).template_argument(index)
        if isinstance(argument, gdb.Type):
            return {"type": layouts.number(argument)}
        return _named_value(layouts, argument)
    except RuntimeError:
        return None


QUESTIONS: dict[str, Any] = {
    "describe": describe,
    "findType": find_type,
    "findValue": find_value,
    "basicType": basic_type,
    "deriveType": derive_type,
    "templateArgument": template_argument,
}


@view_operation
def type_question(view: View, question: str, about: dict[str, Any]) -> Any:
    return QUESTIONS[question](view.layouts, **about)
