"""Says where a gdb.Value is, or gives its bytes if it is not in memory."""
from __future__ import annotations

import re
from typing import Any, Iterator

import gdb

from . import memory
from .members import (
    INTEGERS,
    RECORDS,
    REFERENCES,
    SEQUENCES,
    address_of,
    is_static,
    placed_fields,
    plain,
    value_at,
)
from .scalars import byte_order, target_order

Place = dict[str, Any]

OPTIMISED_OUT = "optimised out"
_GONE = re.compile(rf"{OPTIMISED_OUT}$|optimized out|synthetic pointer|^value is not available")


def is_gone(error: BaseException) -> bool:
    """Whether GDB failed only because the program does not keep the value here."""
    return bool(_GONE.search(str(error)))


def parts_of(value: gdb.Value) -> Iterator[tuple[int, int, gdb.Value]]:
    """The members or elements of a value: position in bits, width if it is a bitfield, and value."""
    bare = plain(value.type)
    if bare.code in RECORDS:
        for field in placed_fields(bare):
            yield field.bitpos, field.bitsize, value[field]
    elif bare.code in SEQUENCES and bare.target().sizeof:
        low, high = bare.range()
        if bare.code == gdb.TYPE_CODE_STRING:
            value = value.cast(bare.target().array(low, high))
        for index in range(low, high + 1):
            yield 8 * (index - low) * bare.target().sizeof, 0, value[index]


class Image:
    """The bytes of a value in registers or in pieces, put together member by member."""

    def __init__(self, value: gdb.Value) -> None:
        self.data = bytearray(value.type.sizeof)
        self.holes: list[tuple[int, int]] = []
        self._add(value, 0, 0)

    def _add(self, value: gdb.Value, position: int, width: int) -> None:
        bare = plain(value.type)
        start = position // 8
        end = (position + width + 7) // 8 if width else start + bare.sizeof
        try:
            if bare.code in (*RECORDS, *SEQUENCES):
                for inner, inner_width, part in parts_of(value):
                    self._add(part, position + inner, inner_width)
            elif value.is_optimized_out:
                self.holes.append((start, end))
            elif width:
                self._add_bits(int(value), position % 8, width, start, end)
            else:
                self.data[start:end] = _bytes_of(value, bare)
        except gdb.error as error:
            if not is_gone(error):
                raise
            self.holes.append((start, end))

    def _add_bits(self, number: int, skip: int, width: int, start: int, end: int) -> None:
        self.data[start:end] = with_bits(bytes(self.data[start:end]), skip, width, number)


def with_bits(data: bytes, skip: int, width: int, number: int) -> bytes:
    """These bytes with a bitfield set. Big-endian targets count bits from the most significant."""
    order = target_order()
    shift = skip if order == "little" else 8 * len(data) - skip - width
    mask = ((1 << width) - 1) << shift
    return (int.from_bytes(data, order) & ~mask | (number << shift) & mask).to_bytes(len(data), order)


def _bytes_of(value: gdb.Value, bare: gdb.Type) -> bytes:
    size = bare.sizeof
    if bare.code in REFERENCES:
        address = address_of(value.referenced_value())
        if address is None:
            raise gdb.error(OPTIMISED_OUT)
        return address.to_bytes(size, target_order())
    if bare.code == gdb.TYPE_CODE_PTR and value.format_string(raw=True, format="x").endswith("pointer>"):
        raise gdb.error(OPTIMISED_OUT)
    if bare.code == gdb.TYPE_CODE_VOID or not size:
        return bytes(size)
    if bare.code in (*INTEGERS, gdb.TYPE_CODE_PTR) and size <= 8:
        return int(int(value) % 2 ** (8 * size)).to_bytes(size, byte_order(bare))
    byte = gdb.selected_inferior().architecture().integer_type(8, False)
    raw = value.cast(byte.array(size - 1))
    return bytes(int(raw[index]) for index in range(size))


def is_at(value: gdb.Value, address: int) -> bool:
    """Whether the value is what the memory at its address holds.

    GDB gives a bitfield the address of its word, and `p + 2` the address of `p`, and tells Python of neither.
    """
    bare = plain(value.type)
    if bare.code in INTEGERS and 0 < bare.sizeof <= 8:
        return int(value) == int(value_at(address, bare))
    if bare.code in INTEGERS or (bare.code == gdb.TYPE_CODE_PTR and not value.is_lazy):
        return _bytes_of(value, bare) == memory.read(address, bare.sizeof)
    return True


def part_at(value: gdb.Value, position: int, type_: gdb.Type) -> gdb.Value | None:
    """The part of a value that has this type and starts at this bit."""
    if position == 0 and plain(value.type) == plain(type_):
        return value
    for start, width, part in parts_of(value):
        if start <= position < start + max(width or 8 * part.type.sizeof, 1):
            if (found := part_at(part, position - start, type_)) is not None:
                return found
    return None


def static_member(type_: gdb.Type, index: int) -> gdb.Value:
    field = plain(type_).fields()[index]
    assert is_static(field)
    return value_at(0, plain(type_))[field.name]
