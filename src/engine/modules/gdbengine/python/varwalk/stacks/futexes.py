"""Reads, from a stopped thread's registers, the futex call that it is blocked in. For Linux on x86-64."""
from __future__ import annotations

from typing import NamedTuple

import gdb

FUTEX = 202
# A wait with a time limit becomes this call once it has been interrupted, and keeps its arguments.
RESTART_SYSCALL = 219
SYSCALL_INSTRUCTION = b"\x0f\x05"
# What the kernel leaves as the result of a call that it will make again, or (ENOSYS) has yet to make.
UNFINISHED = (-512, -513, -514, -516, -38)
FLAGS = 128 | 256
WAIT, WAIT_BITSET = 0, 9
LOCK_PI, LOCK_PI2 = 6, 13
WORD = (1 << 32) - 1
ADDRESS = (1 << 64) - 1


class FutexWait(NamedTuple):
    address: int
    command: int
    # The thread sleeps for as long as the word holds this. None for a priority-inheriting lock.
    expected: int | None
    timed: bool
    stack_pointer: int


def is_supported(inferior: gdb.Inferior) -> bool:
    return bool(inferior.architecture().name() == "i386:x86-64")


def register(frame: gdb.Frame, name: str) -> int:
    """Signed. 0 for a register that the target does not have, as some remote stubs do not."""
    try:
        return int(frame.read_register(name))
    except (gdb.error, ValueError):
        return 0


def read(address: int, size: int) -> bytes | None:
    try:
        return bytes(gdb.selected_inferior().read_memory(address & ADDRESS, size))
    except gdb.error:
        return None


def read_number(address: int, size: int) -> int | None:
    data = read(address, size)
    return None if data is None else int.from_bytes(data, "little")


def futex_wait(frame: gdb.Frame) -> FutexWait | None:
    result = register(frame, "rax")
    if result in UNFINISHED:
        call = register(frame, "orig_rax")
    elif result in (FUTEX, RESTART_SYSCALL) and read(frame.pc(), 2) == SYSCALL_INSTRUCTION:
        # Stopped just as the kernel had set it back to repeat the call.
        call = result
    else:
        return None
    if call not in (FUTEX, RESTART_SYSCALL):
        return None
    command = register(frame, "rsi") & WORD & ~FLAGS
    timed = register(frame, "r10") != 0
    if command not in (WAIT, WAIT_BITSET, LOCK_PI, LOCK_PI2) or (call == RESTART_SYSCALL and not timed):
        return None
    expected = register(frame, "rdx") & WORD if command in (WAIT, WAIT_BITSET) else None
    return FutexWait(register(frame, "rdi") & ADDRESS, command, expected, timed, register(frame, "rsp"))
