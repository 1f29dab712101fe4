"""GDB's part in expressions whose lookups in containers the server works out: see values/lookups."""
from __future__ import annotations

from contextlib import nullcontext, suppress
from itertools import count
from typing import Any

import gdb

from ..agent import operation
from ..inspection import evaluate_text
from ..selection import selected
from . import macros, screening, type_info
from .layouts import Layouts
from .members import find, plain
from .operations import roots_of, view_operation
from .scalars import target_order
from .settings import language
from .view import View

# The convenience variables are used in turn, so that their number stays bounded.
VARIABLES = 4096
# The server computes lengths and literals in C's types.
_RUST_NAMES = {
    "int": "i32",
    "long": "i64",
    "unsigned int": "usize",
    "unsigned long": "usize",
    "double": "f64",
}

_numbers = count()
_site_layouts: dict[int, Layouts] = {}


@operation
def evaluate_plain(expression: str, thread: int, frame: int | None = None) -> dict[str, Any] | None:
    """None, with nothing evaluated, if it may have a lookup."""
    with selected(thread, frame):
        return evaluate_text(expression) if screening.is_plain(expression) else None


@view_operation
def lookup_roots(view: View, expression: str, expand: bool) -> dict[str, Any]:
    """The expression as the compiler would see it, and the places of the variables in it."""
    spoken = language()
    if spoken not in screening.LANGUAGES:
        return roots_of(view, [])
    text = macros.expanded_in_frame(expression, view.symbols) if expand and spoken != "rust" else expression
    again = text != expression and macros.expanded_in_frame(text, view.symbols) != text
    with macros.unexpanded(text) if again else nullcontext():
        roots = roots_of(view, screening.names_in(text))
    return {**roots, "typed": {"language": spoken, "text": text, "expandsAgain": again}}


@view_operation
def shield_macros(view: View, expression: str) -> str | None:
    return macros.shielded(expression, view.symbols)


@view_operation
def run_part(_view: View, expression: str, is_test: bool) -> bool:
    """Evaluates a part of an expression for its effects, and with `is_test` for its truth."""
    value = gdb.parse_and_eval(expression)
    return is_test and bool(value)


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
        elif language() == "rust" and value.type.name in _RUST_NAMES:
            value = value.cast(gdb.lookup_type(_RUST_NAMES[value.type.name]))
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
def describe_site(symbols: int, address: str, condition: str) -> dict[str, Any] | None:
    """A condition as the compiler would see it at an address, and the types of the variables in it.

    None if there is no debug information.
    """
    block = None
    with suppress(RuntimeError):
        block = gdb.block_for_pc(int(address, 16))
    if block is None:
        return None
    layouts = _layouts_for(symbols)
    symtab = gdb.find_pc_line(int(address, 16)).symtab
    text = macros.expanded_at(condition, symbols, int(address, 16))
    names = screening.names_in(text)
    return {
        "text": text,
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
