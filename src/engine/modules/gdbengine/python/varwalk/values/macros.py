"""Expands the program's macros in an expression, as GDB's parser would at some place in the code."""
from __future__ import annotations

import re
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import ContextManager, Iterator

import gdb

from .syntax import one_line

_DEFINITION = re.compile(r"^(?:#define (\w+)(.*)|-D(\w+)=(.*))$", re.M)
_WORD = re.compile(r"[A-Za-z_]\w*", re.ASCII)
# Put after each `$` for the while, since `macro expand` would take the `pc` of `$pc` for a macro.
_SHIELD = "$_varwalk_shield_"
# What the compiler's own headers expand to, and no debugger knows.
_BUILT_IN = {"__null": "nullptr", "__builtin_offsetof": "offsetof"}
_WORD_OR_LITERAL = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$]+""")


def expanded(text: str) -> str:
    """By the line of the selected frame's program counter. Text that cannot be expanded is given back."""
    line = one_line(text).strip()
    try:
        output = gdb.execute(f"macro expand {line.replace('$', _SHIELD)}", to_string=True)
    except (gdb.error, ValueError):
        return text
    result = output.partition(": ")[2].strip().replace(_SHIELD, "$")
    if result == line:
        return text
    return _WORD_OR_LITERAL.sub(lambda word: _BUILT_IN.get(word[0], word[0]), result)


@lru_cache(maxsize=16)
def _definitions(_symbols: int, address: int) -> dict[str, str]:
    """What follows the name in the `#define` of each macro that is in scope at an address."""
    listing = ""
    with suppress(gdb.error, UnicodeError):
        listing = gdb.execute(f"info macros *{address:#x}", to_string=True)
    return {name or given: rest or f" {value}" for name, rest, given, value in _DEFINITION.findall(listing)}


@contextmanager
def _lent(definitions: dict[str, str]) -> Iterator[None]:
    """Defines macros as a user of the console would. Those come before the program's."""
    users = re.findall(r"^macro define (\w+)", gdb.execute("macro list", to_string=True), re.M)
    names = definitions.keys() - {*users, "__VA_ARGS__"}
    try:
        for name in names:
            gdb.execute(f"macro define {name}{definitions[name]}", to_string=True)
        yield
    finally:
        for name in names:
            gdb.execute(f"macro undef {name}", to_string=True)


def unexpanded(text: str) -> ContextManager[None]:
    """For the while, each word of the text stands for itself."""
    return _lent({word: f" {word}" for word in _WORD.findall(text)})


def expanded_at(text: str, symbols: int, address: int) -> str:
    """GDB expands only in the selected frame's scope, so it is lent the macros of the other."""
    definitions = _definitions(symbols, address)
    words = list(dict.fromkeys(_WORD.findall(text)))
    if not any(word in definitions for word in words):
        return text
    for word in words:
        words.extend(set(_WORD.findall(definitions.get(word, ""))).difference(words))
    with suppress(gdb.error), _lent({word: definitions.get(word, f" {word}") for word in words}):
        return expanded(text)
    return text


def expanded_in_frame(text: str, symbols: int) -> str:
    """A caller's program counter may be on a line after the call, where other macros are defined."""
    frame = gdb.selected_frame()
    line, address = frame.find_sal().line, frame.pc()
    is_past_call = gdb.find_pc_line(address).line != line and gdb.find_pc_line(address - 1).line == line
    if is_past_call and _definitions(symbols, address - 1):
        return expanded_at(text, symbols, address - 1)
    return expanded(text)


def shielded(text: str, symbols: int) -> str | None:
    """Quotes the words of an expanded text that GDB would expand again, since their macros name themselves.

    None if that does not help, as for a word of one letter, which would become a character.
    """

    def quoted(match: re.Match[str]) -> str:
        word = match[0]
        is_macro = len(word) > 1 and _WORD.fullmatch(word) and expanded_in_frame(word, symbols) != word
        return f"'{word}'" if is_macro else word

    result = _WORD_OR_LITERAL.sub(quoted, text)
    return result if expanded_in_frame(result, symbols) == result else None
