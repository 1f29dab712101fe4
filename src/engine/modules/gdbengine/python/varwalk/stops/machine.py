"""Reads words, text, symbols and frames where there is no debug information. All may raise gdb.error."""
from __future__ import annotations

import re
from typing import Iterator

import gdb

MAX_TEXT = 16384
MAX_FRAMES = 64
PAGE = 4096
# By how the architecture's name starts.
ARGUMENT_REGISTERS = {
    "i386:x86-64": ("rdi", "rsi"),
    "aarch64": ("x0", "x1"),
    "arm": ("r0", "r1"),
    "riscv": ("a0", "a1"),
    "powerpc": ("r3", "r4"),
    "s390": ("r2", "r3"),
}


def architecture() -> str:
    return str(gdb.newest_frame().architecture().name())


def word_size() -> int:
    return int(gdb.newest_frame().read_register("sp").type.sizeof)


def unsigned(value: gdb.Value) -> int:
    return int(value) % (1 << 8 * word_size())


def read(address: int, size: int) -> bytes:
    if not 0 <= address < (1 << 64) - size:
        raise gdb.MemoryError(f"Cannot access memory at address {address:#x}")
    return bytes(gdb.selected_inferior().read_memory(address, size))


def words(address: int, count: int) -> list[int]:
    kind = gdb.newest_frame().architecture().integer_type(8 * word_size(), False)
    value = gdb.Value(read(address, count * kind.sizeof), kind.array(count - 1))
    return [int(value[index]) for index in range(count)]


def word(address: int) -> int:
    return words(address, 1)[0]


def shown(data: bytes) -> str:
    """As text, with an ellipsis if it is cut."""
    return data[:MAX_TEXT].decode(errors="replace") + ("…" if len(data) > MAX_TEXT else "")


def text_at(address: int) -> str:
    """A string that ends in NUL."""
    data = b""
    while b"\0" not in data and len(data) <= MAX_TEXT:
        data += read(address + len(data), PAGE - (address + len(data)) % PAGE)
    return shown(data.partition(b"\0")[0])


def symbol_at(address: int) -> str:
    """The name of what holds this address; empty if none does."""
    listed = gdb.execute(f"info symbol {address:#x}", to_string=True)
    found = re.search(r"^(.*?)(?: \+ \d+)? in section ", listed, re.MULTILINE)
    return found.group(1) if found else ""


def pointer_named(name: str) -> int:
    """The value of a global pointer; 0 if the program has none of that name."""
    try:
        return word(unsigned(gdb.parse_and_eval(f"&{name}")))
    except gdb.error:
        return 0


def argument(index: int) -> int:
    """One of the first two arguments of the function that has just been entered."""
    frame = gdb.newest_frame()
    for start, registers in ARGUMENT_REGISTERS.items():
        if architecture().startswith(start):
            return unsigned(frame.read_register(registers[index]))
    # On 32-bit x86 they are at the top of the caller's stack.
    return word(stack_pointer(frame.older()) + index * word_size())


def stack_pointer(frame: gdb.Frame | None) -> int:
    if frame is None:
        raise gdb.error("The stack ends here.")
    return unsigned(frame.read_register("sp"))


def innermost_frames(count: int = MAX_FRAMES) -> Iterator[gdb.Frame]:
    frame: gdb.Frame | None = gdb.newest_frame()
    while frame is not None and frame.level() < count:
        yield frame
        try:
            frame = frame.older()
        except gdb.error:
            return


def frame_named(pattern: str) -> gdb.Frame | None:
    return next((frame for frame in innermost_frames() if re.search(pattern, frame.name() or "")), None)


def caller_of(frame: gdb.Frame | None) -> gdb.Frame | None:
    """The next frame that has a part of the stack to itself, which an inlined function has not."""
    while frame is not None and frame.type() == gdb.INLINE_FRAME:
        frame = frame.older()
    return frame and frame.older()
