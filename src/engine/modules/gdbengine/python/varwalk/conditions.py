"""Checks that go before a point's condition: an exception's type, and that the condition does not assign."""
from __future__ import annotations

import re

import gdb

from .agent import operation
from .stops.exceptions import is_of_type
from .values.settings import setting

_ASSIGNS = re.compile(r"^ *Operation: (BINOP_ASSIGN|UNOP_(PRE|POST)(IN|DE)CREMENT)", re.MULTILINE)


def _assigns(expression: str) -> bool:
    """Asks GDB's own parse, with macros expanded. To forbid writes would forbid calls, which need them."""
    # In a branch that is not taken it is only parsed. GDB could not work out the type of a lookup.
    in_c = re.search(r'currently c(\+\+)?"|is "c(\+\+)?"', gdb.execute("show language", to_string=True))
    text = f"0 ? ({expression}) : 0" if in_c else expression
    parse = f"with debug expression 1 -- whatis {text}".replace("\n", " ")
    return _ASSIGNS.search(gdb.execute(parse, to_string=True)) is not None


class _Guard:
    def __init__(self, exception_type: str | None, read_only: str | None) -> None:
        self.exception_type = exception_type
        self.read_only = read_only
        # A macro can mean something else at each location.
        self.cleared: set[int] = set()

    def allows(self) -> bool:
        if self.exception_type is not None and not is_of_type(self.exception_type):
            return False
        location = gdb.selected_frame().pc()
        if self.read_only is not None and location not in self.cleared:
            with setting("may-call-functions", False):
                if _assigns(self.read_only):
                    raise gdb.GdbError("The condition would assign. To compare, write ==.")
            self.cleared.add(location)
        return True


_guards: list[_Guard] = []


@operation
def make_guard(exception_type: str | None = None, read_only: str | None = None) -> int:
    """Gives its number."""
    _guards.append(_Guard(exception_type, read_only))
    return len(_guards) - 1


class _Allows(gdb.Function):
    """$_varwalk_allows(NUMBER): whether that guard lets the rest of the condition be evaluated."""

    def invoke(self, number: gdb.Value) -> bool:
        try:
            return _guards[int(number)].allows()
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None


def install() -> None:
    _Allows("_varwalk_allows")
