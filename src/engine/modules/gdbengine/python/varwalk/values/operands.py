"""Applies GDB's operators to values that Python holds, for what Python's own interface cannot do."""
from __future__ import annotations

import gdb

from .settings import setting


class _Operand(gdb.Function):
    """$_varwalk_operand(N): a value that stays assignable, as it would not in a convenience variable."""

    def __init__(self) -> None:
        super().__init__("_varwalk_operand")
        self.values: tuple[gdb.Value, ...] = ()

    def invoke(self, index: gdb.Value) -> gdb.Value:
        return self.values[int(index)]


_operand = _Operand()


def apply(language: str, template: str, *values: gdb.Value) -> gdb.Value:
    """Evaluates the template, in which each `{}` stands for the next value."""
    _operand.values = values
    expression = template.format(*(f"$_varwalk_operand({index})" for index in range(len(values))))
    try:
        with setting("language", language):
            return gdb.parse_and_eval(expression)
    finally:
        _operand.values = ()


def store(target: gdb.Value, source: gdb.Value) -> None:
    apply("c++", "{} = {}", target, source)
