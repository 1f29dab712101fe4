"""Values whose layout is worked out as the program runs: Fortran's array descriptors, C's variable-length
arrays, and records that hold such things. The type alone does not say where their parts are, so GDB is asked.
"""
from __future__ import annotations

import re
from typing import Iterator, NamedTuple

import gdb

from . import rust
from .members import RECORDS, address_of, is_flexible, is_static, plain, text_unit, value_at
from .settings import language, setting

_AGGREGATES = (*RECORDS, gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_STRING)
# In these, the elements of an array always follow each other.
_CONTIGUOUS_LANGUAGES = ("c", "c++", "rust", "objective-c", "opencl", "go", "asm", "minimal", "unknown")


class Dimension(NamedTuple):
    """One level of an array. `type` is that of the array at this level, and `stride` is in bytes."""

    type: gdb.Type
    low: int
    length: int
    stride: int


class Shape(NamedTuple):
    """`first` is the address of the first element, and the outermost dimension comes first."""

    first: int
    element: gdb.Type
    dimensions: list[Dimension]


def _is_dynamic(type_: gdb.Type) -> bool:
    return plain(type_).code in _AGGREGATES and bool(type_.dynamic)


def is_computed(type_: gdb.Type) -> bool:
    """GDB also calls a type dynamic for a Rust enum or a flexible array in it, which layouts describe."""
    bare = plain(type_)
    if not _is_dynamic(bare) or is_flexible(bare):
        return False
    if bare.code not in RECORDS:
        parts = [bare.target()]
    elif rust.variants_of(bare) is None:
        parts = [field.type for field in bare.fields() if not is_static(field)]
    else:
        return False
    causes = list(filter(_is_dynamic, parts))
    # A record of one field with no such cause is a Rust enum of one variant.
    return any(map(is_computed, causes)) if causes else bare.code not in RECORDS or len(parts) > 1


def _is_array(type_: gdb.Type) -> bool:
    bare = plain(type_)
    return bare.code == gdb.TYPE_CODE_ARRAY and not text_unit(bare)


def may_have_strides(type_: gdb.Type) -> bool:
    if not _is_array(type_):
        return False
    frame = gdb.selected_frame()
    written_in = frame.language() if hasattr(frame, "language") else language()
    return written_in not in _CONTIGUOUS_LANGUAGES or is_computed(type_)


def absence_of(value: gdb.Value) -> str | None:
    """Why an array has no elements to show, if it is not simply empty."""
    if value.type.sizeof:
        return None
    text = str(value)
    if text.startswith("<not "):
        return text.strip("<>")
    return "its length is not known: walk its elements one by one" if text.startswith("<error") else None


def _stride(array: gdb.Value, low: int) -> int:
    first, second = (address_of(array[index]) or 0 for index in (low, low + 1))
    # GDB keeps some strides as unsigned numbers of bits, which loses the top three bits of a negative one.
    half = 2 ** (min(61, 8 * array.address.type.sizeof) - 1)
    return int((second - first + half) % (2 * half) - half)


def shape_of(value: gdb.Value, address: int) -> Shape:
    """Python is told no strides, so they are measured between the addresses of neighbouring elements."""
    # Only for Fortran, GDB moves the address of an array that runs backwards to its lowest element.
    is_lowest = language() == "fortran"
    # Indexing a value that has been fetched would look outside its bytes.
    array = value if value.is_lazy else value_at(address, value.type)
    element, dimensions = value.type, []
    # In C, GDB indexes by pointer arithmetic, which ignores strides.
    with setting("language", "fortran"):
        while _is_array(element):
            low, high = plain(element).range()
            length = max(0, high - low + 1)
            inner = plain(element).target()
            stride = _stride(array, low) if length > 1 and inner.sizeof else inner.sizeof
            dimensions.append(Dimension(element, low, length, stride))
            if stride < 0 and is_lowest:
                address -= stride * (length - 1)
            element = inner
            if length and _is_array(element):
                array = array[low]
    return Shape(address, element, dimensions)


def is_contiguous(shape: Shape) -> bool:
    size = shape.element.sizeof
    for dimension in reversed(shape.dimensions):
        if dimension.stride != size or dimension.type.sizeof != size * dimension.length:
            return False
        size *= dimension.length
    return True


def _subscripted(expression: str) -> Iterator[str]:
    """What stands before each opening parenthesis of a Fortran expression, such as `a` and `a(1)%b`."""
    starts = [0]
    for token in re.finditer(r"""'[^']*'|"[^"]*"|::|[^\w%$\s]""", expression):
        if token[0] == "(":
            yield expression[starts[-1]:token.start()]
            starts.append(token.end())
        elif token[0] == ")" and len(starts) > 1:
            starts.pop()
        elif token[0] != "::":
            starts[-1] = token.end()


def refuse_backward_subscripts(expression: str) -> None:
    """GDB 13 prints an array that runs backwards rightly, but takes its elements from other places."""
    for name in _subscripted(expression):
        try:
            array = gdb.parse_and_eval(name) if name.strip() else None
        except gdb.error:
            continue  # An intrinsic, such as `size`.
        if array is not None and _is_array(array.type) and (address := address_of(array)):
            if any(dimension.stride < 0 for dimension in shape_of(array, address).dimensions):
                raise gdb.error(f"GDB cannot index {name.strip()}, which runs backwards. Walk all of it.")
