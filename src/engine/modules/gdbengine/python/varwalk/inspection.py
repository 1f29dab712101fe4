"""Operations that read and write the stopped program: expressions, registers and memory."""
from __future__ import annotations

import base64
from contextlib import contextmanager
from typing import Any, Iterator

import gdb

from .agent import WithBytes, operation
from .selection import selected
from .values.layouts import name_of
from .values.printer_files import load_for_selected_frame as load_printers

ADDRESS_SPACE = 1 << 64
MAX_TEXT = 1 << 20


@contextmanager
def noting_writes() -> Iterator[list[Any]]:
    writes: list[Any] = []
    note = writes.append
    registries = (gdb.events.inferior_call, gdb.events.memory_changed, gdb.events.register_changed)
    for registry in registries:
        registry.connect(note)
    try:
        yield writes
    finally:
        for registry in registries:
            registry.disconnect(note)


@operation
def evaluate_text(expression: str, thread: int | None = None, frame: int | None = None) -> dict[str, Any]:
    with selected(thread, frame), noting_writes() as writes:
        load_printers()
        value = gdb.parse_and_eval(expression)
        value.fetch_lazy()
        text = "void" if value.type.code == gdb.TYPE_CODE_VOID else str(value)
        # GDB marks its own cuts in the same way.
        kept = text if len(text) <= MAX_TEXT else f"{text[:MAX_TEXT]}..."
        return {"value": kept, "type": name_of(value.type), "wrote": bool(writes)}


def _bits(value: gdb.Value) -> str:
    """A register's every bit, in hex digits. A vector is a union of views; its last is of integers."""
    kind = value.type.strip_typedefs()
    if kind.code == gdb.TYPE_CODE_UNION:
        return _bits(value[kind.fields()[-1]])
    if kind.code == gdb.TYPE_CODE_ARRAY:
        return "".join(_bits(value[index]) for index in range(kind.range()[1], -1, -1))
    return str(value.format_string(format="z")).replace("0x", "", 1)


@operation
def read_registers(thread: int, frame: int, group: str) -> list[dict[str, str]]:
    with selected(thread, frame):
        here = gdb.selected_frame()
        registers = []
        for register in here.architecture().registers(group):
            value = here.read_register(register)
            natural = str(value)
            bits = natural if natural.startswith("<") else "0x" + (_bits(value).lstrip("0") or "0")
            registers.append({"name": register.name, "value": bits, "natural": natural})
        return registers


@operation
def read_readable(address: str, length: int) -> WithBytes:
    """The bytes up to the first that cannot be read."""
    inferior = gdb.selected_inferior()
    start = int(address, 16)
    end = min(start + length, ADDRESS_SPACE)
    pieces = []
    step = length
    while start < end:
        size = min(step, end - start)
        try:
            pieces.append(bytes(inferior.read_memory(start, size)))
            start += size
        except gdb.MemoryError:
            if size == 1:
                break
            step = size // 2
    return WithBytes(None, b"".join(pieces))


@operation
def write_bytes(address: str, data: str) -> None:
    gdb.selected_inferior().write_memory(int(address, 16), base64.b64decode(data))
