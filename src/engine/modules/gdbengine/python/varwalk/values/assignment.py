"""Assigns to a value, refusing what GDB would do by merely copying bytes of another type."""
from __future__ import annotations

from typing import Any

import gdb

from . import libstdcxx, memory, syntax
from .descriptors import is_computed, may_have_strides
from .guards import evaluate, reason_of
from .members import RECORDS, REFERENCES, SEQUENCES, address_of, find, plain, text_unit, value_at
from .operands import store
from .operations import view_operation
from .places import Image, parts_of, with_bits
from .scalars import target_order
from .settings import setting
from .view import View


def _text_of(source: gdb.Value, unit: int) -> bytes:
    """The characters of a string literal or array, without the NULs at the end."""
    bare = plain(source.type)
    if bare.code not in SEQUENCES or bare.target().sizeof != unit:
        raise gdb.error(f"It takes a string literal of {unit}-byte characters.")
    data = bytes(Image(source).data)
    while data.endswith(bytes(unit)):
        data = data[:-unit]
    return data


def _check_room(data: bytes, room: int, unit: int) -> None:
    if len(data) > room:
        raise gdb.error(f"There is room for {room // unit} characters, not {len(data) // unit}.")


def _write_text(address: int | None, data: bytes, room: int, unit: int) -> None:
    if address is None:
        raise gdb.error("The text is not in memory.")
    _check_room(data, room, unit)
    gdb.selected_inferior().write_memory(address, data)


def _assign_string(target: gdb.Value, source: gdb.Value) -> None:
    """In place, since growing a std::string would take the program's allocator."""
    form, address = libstdcxx.string_form(target.type), address_of(target)
    if address is None:
        raise gdb.error("The text is not in memory.")
    unit = form["unit"]
    word = gdb.selected_inferior().architecture().integer_type(8 * target.type.pointer().sizeof, False)
    pointer, length, capacity = (value_at(address + form[at], word) for at in ("data", "length", "capacity"))
    is_local = int(pointer) == address + form["local"]["offset"]
    data = _text_of(source, unit)
    _write_text(int(pointer), data, unit * (form["local"]["capacity"] if is_local else int(capacity)), unit)
    gdb.selected_inferior().write_memory(int(pointer) + len(data), bytes(unit))
    store(length, gdb.Value(len(data) // unit))


def _assign_array(target: gdb.Value, source: gdb.Value) -> None:
    bare = plain(target.type)
    if unit := text_unit(bare):
        is_fortran = (bare.target().name or "").startswith("character")
        pad = (ord(" ") if is_fortran else 0).to_bytes(unit, target_order())
        data = _text_of(source, unit)
        _write_text(address_of(target), data + pad * ((bare.sizeof - len(data)) // unit), bare.sizeof, unit)
        return
    if is_computed(bare) or may_have_strides(source.type):
        raise gdb.error("Its elements may not follow each other. Assign to them one by one.")
    slots = [part for _, _, part in parts_of(target)]
    values = [part for _, _, part in parts_of(source)]
    if plain(source.type).code != gdb.TYPE_CODE_ARRAY or len(values) != len(slots):
        raise gdb.error(f"It takes an array of {len(slots)} elements, such as {{1, 2}} for two.")
    for slot, value in zip(slots, values):
        _assign(slot, value)


def _assign(target: gdb.Value, source: gdb.Value) -> None:
    bare, given = plain(target.type), plain(source.type)
    template = libstdcxx.template_of(bare) if bare.code in RECORDS else ""
    if template == "basic_string" and (find(bare, "_M_local_buf") or libstdcxx.size_of(bare) > bare.sizeof):
        _assign_string(target, source)
    elif bare.code in SEQUENCES:
        _assign_array(target, source)
    elif is_computed(bare):
        raise gdb.error("Some of its parts lie elsewhere, so its bytes are not copied. Assign to its parts.")
    elif template not in ("", "pair", "array") or (bare.name or "").startswith("alloc::"):
        raise gdb.error("A library type may own memory, so its bytes are not copied. Assign to its parts.")
    elif (bare.code in RECORDS or given.code in RECORDS) and bare != given:
        raise gdb.error(f"A value of type {source.type} does not fit the type {target.type}.")
    elif given.code in SEQUENCES and bare.code != gdb.TYPE_CODE_PTR:
        raise gdb.error(f"An array or string does not fit the type {target.type}.")
    else:
        store(target, source)


def _assign_bits(view: View, where: dict[str, Any], bits: list[int], source: gdb.Value) -> None:
    skip, width = bits
    type_ = plain(view.layouts.types[where["layout"]])
    number = int(source.cast(type_))
    low = -(1 << (width - 1)) if type_.is_signed and type_.code != gdb.TYPE_CODE_BOOL else 0
    if not low <= number < low + (1 << width):
        raise gdb.error(f"{number} does not fit: these {width} bits hold {low} to {low + (1 << width) - 1}.")
    if "address" not in where:
        store(view.locate(where), source)
        return
    address = int(where["address"])
    data = memory.read(address, (skip + width + 7) // 8)
    if data is None:
        raise gdb.error(f"Cannot access memory at address {address:#x}")
    gdb.selected_inferior().write_memory(address, with_bits(data, skip, width, number))


def _source(view: View, expression: str) -> gdb.Value:
    source = evaluate(expression, syntax.parse(expression), view.allow_calls)
    if plain(source.type).code in REFERENCES:
        source = source.referenced_value()
    source.fetch_lazy()
    return source


@view_operation
def text_to_assign(view: View, unit: int, capacity: int, expression: str) -> dict[str, str]:
    """The `bytes` of a string literal, in hexadecimal, or a `refusal` if it is none or does not fit."""
    try:
        data = _text_of(_source(view, expression), unit)
        _check_room(data, unit * capacity, unit)
    except gdb.error as error:
        return {"refusal": reason_of(error)}
    return {"bytes": data.hex()}


@view_operation
def write_text(_view: View, address: str, unit: int, text: str) -> str | None:
    """Writes the bytes that are given in hexadecimal, and a NUL. Returns why not, if it cannot be done."""
    try:
        with setting("may-write-memory", True):
            gdb.selected_inferior().write_memory(int(address), bytes.fromhex(text) + bytes(unit))
    except gdb.error as error:
        return reason_of(error)
    return None


@view_operation
def assign_value(view: View, where: dict[str, Any], bits: list[int] | None, expression: str) -> str | None:
    """Returns why not, if it cannot be done."""
    if where.get("handle") in view.results:
        return "It is the result of a computation, and is kept nowhere in the program."
    try:
        source = _source(view, expression)
        with setting("may-write-memory", True):
            if bits:
                _assign_bits(view, where, bits, source)
            else:
                _assign(view.locate(where), source)
    except gdb.error as error:
        return reason_of(error)
    return None
