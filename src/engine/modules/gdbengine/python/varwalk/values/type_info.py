"""What expressions need to know of types and names. values/type-info.ts describes the answers."""
from __future__ import annotations

from contextlib import suppress
from typing import Any, Iterator
from weakref import WeakKeyDictionary

import gdb

from .layouts import Layouts, name_of
from .members import (
    INTEGERS,
    RECORDS,
    REFERENCES,
    address_of,
    character_size,
    is_static,
    plain,
    typedef_names,
)
from .names import type_called, value_called
from .operations import view_operation
from .scalars import byte_order, target_order
from .settings import setting
from .view import View

Spec = dict[str, Any]

# One answer also holds types that are likely to be asked for next, up to this many.
TYPES_PER_ANSWER = 48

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


def find_type(layouts: Layouts, name: str, scope: int | None = None) -> int | None:
    found = type_called(name, None if scope is None else layouts.types[scope])
    return None if found is None else layouts.number(found)


def _named_value(layouts: Layouts, value: gdb.Value) -> Spec:
    named: Spec = {"type": layouts.number(value.type)}
    code = plain(value.type).code
    if code not in REFERENCES and (address := address_of(value)) is not None:
        return {**named, "address": str(address)}
    if code in REFERENCES:
        return _named_value(layouts, value.referenced_value())
    return {**named, "constant": repr(float(value)) if code == gdb.TYPE_CODE_FLT else str(int(value))}


def find_value(layouts: Layouts, name: str, scope: int | None = None) -> Spec | None:
    value = value_called(name, None if scope is None else layouts.types[scope])
    with suppress(gdb.error):
        return None if value is None else _named_value(layouts, value)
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
