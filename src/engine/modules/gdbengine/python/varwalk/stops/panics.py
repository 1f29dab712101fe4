"""Rust's panics.

The standard library ships with little or no description of its types, and orders their fields differently in
each release. What stays is that `panic_with_hook` is handed a `&mut dyn PanicPayload` that points into its
caller's frame, and that the payload is a `&str` or holds a `String`.
"""
from __future__ import annotations

import codecs
from contextlib import suppress

import gdb

from . import machine

HOOK_RUNNER = r"^std::panicking::(rust_)?panic_with_hook"
MAX_FRAME_WORDS = 256
# `panic_any` takes a value of any type, which is in the name of its frame.
NOT_TEXT = r"^std::panicking::begin_panic<(?!(&str|alloc::string::String)>)"


class PanicPoint(gdb.Breakpoint):
    """Stops when the panic's message has been printed, before anything is unwound."""

    def __init__(self) -> None:
        super().__init__(function="rust_panic", internal=True)

    def stop(self) -> bool:
        # `resume_unwind` comes here too, carrying on a panic that has been told of already.
        return machine.frame_named("without_hook|resume_unwind") is None


def _words_held_by(frame: gdb.Frame, end: int) -> list[int]:
    """Its registers, and the stack up to `end`."""
    start = machine.stack_pointer(frame)
    held = machine.words(start, min((end - start) // machine.word_size(), MAX_FRAME_WORDS))
    for register in frame.architecture().registers("general"):
        with suppress(gdb.error):
            held.insert(0, machine.unsigned(frame.read_register(register)))
    return held


def _payload_size(table: int) -> int | None:
    """In words, if this is the address of a payload's vtable: drop, size, alignment, then methods."""
    with suppress(gdb.error):
        _, size, _, method = machine.words(table, 4)
        if 0 < size <= 4 * machine.word_size() and "Payload" in machine.symbol_at(method):
            return size // machine.word_size()
    return None


def _text_in(payload: list[int], stack: int) -> str | None:
    """Besides a pointer, a length and perhaps a capacity, it may hold a pointer to arguments on the stack."""
    if len(payload) == 4:
        payload.remove(min(payload, key=lambda word: abs(word - stack)))
    *sizes, address = sorted(payload)
    if not sizes or sizes[-1] >= 1 << 32:
        return None
    with suppress(gdb.error, UnicodeError):
        data = machine.read(address, min(sizes[0], machine.MAX_TEXT + 1))
        return codecs.getincrementaldecoder("utf-8")().decode(data) and machine.shown(data)
    return None


def _message(runner: gdb.Frame) -> str | None:
    owner = machine.caller_of(runner)
    start, end = machine.stack_pointer(owner), machine.stack_pointer(machine.caller_of(owner))
    held = _words_held_by(runner, start)
    size = next(filter(None, map(_payload_size, held)), None)
    if size is None or machine.frame_named(NOT_TEXT):
        return None
    texts = {_text_in(machine.words(word, size), start) for word in held if start <= word < end} - {None, ""}
    return texts.pop() if len(texts) == 1 else None


def panic_in_progress() -> dict[str, str] | None:
    runner = machine.frame_named(HOOK_RUNNER)
    if runner is None:
        return {"type": "panic"} if machine.frame_named(r"\brust_panic$") else None
    with suppress(gdb.error):
        message = _message(runner)
        if message is not None:
            return {"type": "panic", "message": message}
    return {"type": "panic"}
