"""Completes expressions.

GDB's own completer reads the debug information of every symbol that matches, and cannot be interrupted.
For a short word that is nearly all of it, so short words are completed from the frame's scopes alone.
"""
from __future__ import annotations

import re
from typing import Iterator

import gdb

from .agent import operation
from .selection import selected
from .values import syntax
from .values.guards import evaluate, side_effects

SHORTEST_GLOBAL_WORD = 3
MAX_OWNER = 1000

_WORD = re.compile(r"[\w:]*")
# Written backwards, like the text that it is matched against: names, members and plain subscripts.
_OWNER = re.compile(r"(?:\.|>-)((?:[\w:$.]|>-|\]\w+\[)*)")


def _members(kind: gdb.Type) -> Iterator[str]:
    kind = kind.strip_typedefs()
    if kind.code in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        yield from _members(kind.target())
    elif kind.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
        for field in kind.fields():
            if field.is_base_class or not field.name:
                yield from _members(field.type)
            elif not field.artificial:
                yield field.name


def _in_scope() -> Iterator[str]:
    block = gdb.selected_frame().block()
    while block is not None:
        yield from (symbol.name.split("(")[0] for symbol in block)
        block = block.superblock


def _candidates(before: str, word: str) -> Iterator[str]:
    owner = _OWNER.match(before[::-1][:MAX_OWNER])
    if owner:
        # Typing must not change the program, as a macro or an index such as `[i++]` would.
        expression = owner.group(1)[::-1]
        with side_effects(False):
            value = evaluate(expression, syntax.parse(expression), allowed=False)
        yield from _members(value.type)
        return
    if len(word) >= SHORTEST_GLOBAL_WORD:
        for line in gdb.execute(f"complete print {word}", to_string=True).splitlines():
            if "***" not in line:
                yield line.partition(" ")[2].split("(")[0]
    yield from _in_scope()


@operation
def complete_expression(
    text: str, limit: int, thread: int | None = None, frame: int | None = None
) -> list[str]:
    ending = _WORD.match(text[::-1])
    start = len(text) - (ending.end() if ending else 0)
    before, word = text[:start], text[start:]
    names = set()
    with selected(thread, frame):
        try:
            for name in _candidates(before, word):
                names.add(name)
        except RuntimeError:
            pass  # There is no such variable, or no frame. What was found until then stands.
    return [before + name for name in sorted(names) if name.startswith(word)][:limit]
