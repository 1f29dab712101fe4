"""GDB's part in expressions whose lookups in containers the server works out: see values/lookups."""
from __future__ import annotations

from contextlib import suppress
from itertools import count
from typing import Any

import gdb

from ..agent import operation
from . import type_info
from .layouts import Layouts
from .members import find, plain
from .operations import view_operation
from .scalars import target_order
from .settings import language
from .view import View

# The convenience variables are used in turn, so that their number stays bounded.
VARIABLES = 4096

_numbers = count()
_site_layouts: dict[int, Layouts] = {}


@view_operation
def frame_language(_view: View) -> str:
    return language()


@view_operation
def bind_result(view: View, result: dict[str, Any]) -> str:
    """Keeps a lookup's result, and gives an expression for it. What is in memory stays assignable."""
    name = f"_varwalk_found{next(_numbers) % VARIABLES}"
    if "text" in result:
        text = bytes.fromhex(result["text"]) + b"\0"
        character = view.layouts.types[type_info.basic_type(view.layouts, "char")]
        value = gdb.Value(text, character.array(len(text) - 1))
    elif "address" in result:
        value = gdb.Value(int(result["address"])).cast(view.layouts.types[result["type"]].pointer())
    else:
        value = gdb.Value(bytes.fromhex(result["bytes"]), view.layouts.types[result["type"]])
        if language() == "c" and value.type.code == gdb.TYPE_CODE_BOOL:
            value = value.cast(gdb.lookup_type("int"))
    gdb.set_convenience_variable(name, value)
    return f"(*${name})" if "address" in result else f"(${name})"


def _type_at(block: gdb.Block, name: str) -> gdb.Type | None:
    """Of a variable, or of a member of `this`."""
    symbol, is_member = gdb.lookup_symbol(name, block)
    if is_member:
        this = gdb.lookup_symbol("this", block)[0]
        member = this and find(plain(this.type).target(), name)
        return member.type if member else None
    return symbol.type if symbol and symbol.addr_class != gdb.SYMBOL_LOC_TYPEDEF else None


def _layouts_for(symbols: int) -> Layouts:
    if symbols not in _site_layouts:
        _site_layouts.clear()
        _site_layouts[symbols] = Layouts(True)
    return _site_layouts[symbols]


@operation
def describe_site(symbols: int, address: str, names: list[str]) -> dict[str, Any] | None:
    """The types of the names that are in scope at an address. None if there is no debug information."""
    block = None
    with suppress(RuntimeError):
        block = gdb.block_for_pc(int(address, 16))
    if block is None:
        return None
    layouts = _layouts_for(symbols)
    symtab = gdb.find_pc_line(int(address, 16)).symtab
    return {
        "pointerSize": gdb.selected_inferior().architecture().integer_type(8).pointer().sizeof,
        "little": target_order() == "little",
        "isRust": bool(symtab and "rustc" in (symtab.producer or "")),
        "names": [[name, layouts.number(type_)] for name in names if (type_ := _type_at(block, name))],
    }


@operation
def site_question(symbols: int, question: str, about: dict[str, Any]) -> Any:
    return type_info.QUESTIONS[question](_layouts_for(symbols), **about)


class _Test(gdb.Function):
    """$_varwalk_test(ID): the condition of that breakpoint, with its lookups worked out by the server."""

    def __init__(self) -> None:
        super().__init__("_varwalk_test")
        self.answer: dict[str, str] = {}

    def invoke(self, number: gdb.Value) -> bool:
        self.answer = {"expression": "0"}
        # A negative id asks for the condition. The server calls `answer_test` before it lets the hit go.
        gdb.parse_and_eval(f"$_varwalk_hit({-int(number)})")
        try:
            if "error" in self.answer:
                raise gdb.error(self.answer["error"])
            return bool(gdb.parse_and_eval(self.answer["expression"]))
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


_test = _Test()


@operation
def answer_test(answer: dict[str, str]) -> None:
    _test.answer = answer


@operation
def test_frame() -> int:
    return int(gdb.selected_frame().level())
