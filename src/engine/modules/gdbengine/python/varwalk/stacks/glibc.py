"""The layouts of glibc's locks on x86-64. They need no debug information, and each is checked before use."""
from __future__ import annotations

import struct
from typing import NamedTuple

from .callers import Caller
from .futexes import WAIT_BITSET, FutexWait, read, read_number

MAX_TID = 1 << 22
# A `pthread_t` points to a record that starts with its own address, and has the kernel's id here.
TID_OFFSET = 0x2D0

MUTEX = struct.Struct("<IIIII")
RECURSIVE, ROBUST, INHERITS, PROTECTS = 1, 16, 32, 64
# Those, the other types, "shared between processes" and the two flags of lock elision.
KIND_BITS = 3 | ROBUST | INHERITS | PROTECTS | 128 | 256 | 512
CEILING_BITS = 0xFFF80000
CONTENDED = 2
# The word of a robust or priority-inheriting mutex is its owner's id and two flags.
WAITERS, TID_BITS = 0x80000000, 0x3FFFFFFF

RWLOCK = struct.Struct("<I20xI")
PHASE_FUTEX, WRITERS_FUTEX = 8, 12
WRITE_LOCKED = 3
# Where a condition variable has its two futex words: before glibc 2.41, and since.
SIGNALS_OFFSETS = (40, 32)
BARRIER_FUTEX = 4
# The frames of glibc's waiting functions take less of the stack than this.
LIBC_STACK = 512


class Lock(NamedTuple):
    kind: str
    address: int
    # As the owner itself knows it, which in a container is not the id that GDB sees.
    owner_tid: int | None = None


def tid_of(thread: int) -> int | None:
    """The kernel id in a `pthread_t`. None if it is not one."""
    return read_number(thread + TID_OFFSET, 4) if read_number(thread, 8) == thread else None


def held_mutex(address: int, expected: int | None) -> Lock | None:
    """None unless a held mutex lies there, of a kind whose waiters expect that value."""
    data = read(address, MUTEX.size)
    if data is None:
        return None
    word, count, owner, users, kind = MUTEX.unpack(data)
    if kind & INHERITS:
        fits, owner = expected is None, word & TID_BITS
    elif expected is None:
        fits = False
    elif kind & ROBUST:
        fits, owner = expected & WAITERS != 0, word & TID_BITS
    else:
        ceiling = CEILING_BITS if kind & PROTECTS else 0
        counts = kind & PROTECTS or kind & 3 == RECURSIVE
        fits = expected & ~ceiling == CONTENDED and word & ~ceiling in (1, 2) and (counts or count == 0)
    is_held = fits and not kind & ~KIND_BITS and users > 0 and 0 < owner <= MAX_TID
    return Lock("mutex", address, owner) if is_held else None


def _rwlock(wait: FutexWait, writes: bool) -> Lock:
    """The value that a waiter expects tells which of the lock's three words it sleeps on."""
    if writes:
        offset = WRITERS_FUTEX if wait.expected == 3 else PHASE_FUTEX
    else:
        offset = PHASE_FUTEX if wait.expected == 3 else 0
    address = wait.address - offset
    data = read(address, RWLOCK.size)
    state, writer = (0, 0) if data is None else RWLOCK.unpack(data)
    is_written = wait.expected == 3 and state & WRITE_LOCKED == WRITE_LOCKED and 0 < writer <= MAX_TID
    return Lock("rwlock", address, writer if is_written else None)


def _condition(wait: FutexWait) -> Lock:
    """Distributions backport the newer layout, so the waiter's own pointer to the variable decides."""
    stack = read(wait.stack_pointer, LIBC_STACK // 2) or b""
    starts = [(wait.address & ~7) - offset for offset in SIGNALS_OFFSETS]
    seen = [start for start in starts if start > 0 and start.to_bytes(8, "little") in stack]
    return Lock("condition", seen[0] if len(seen) == 1 else wait.address)


def is_parked(wait: FutexWait, caller: Caller) -> bool:
    """The kernel refuses to wait for a priority-inheriting mutex that can never come free.

    glibc then has the thread sleep for ever on a word of its own stack, and forgets the mutex.
    """
    own_stack = min(caller.libc_bytes or LIBC_STACK, LIBC_STACK)
    in_mutex = caller.is_glibc and (caller.function == "mutex" or caller.is_nameless)
    on_own_stack = 0 <= wait.address - wait.stack_pointer < own_stack
    return in_mutex and on_own_stack and wait.expected == 0 and not wait.timed


def lock_of(wait: FutexWait, caller: Caller) -> Lock:
    """What a futex call of glibc's own waits for."""
    function = caller.function
    if function in ("read lock", "write lock"):
        return _rwlock(wait, function == "write lock")
    if function == "barrier":
        return Lock("barrier", wait.address - BARRIER_FUTEX)
    if function == "semaphore":
        return Lock("semaphore", wait.address)
    if function == "condition" and wait.command == WAIT_BITSET:
        return _condition(wait)
    if function == "join" or caller.is_nameless:
        thread = wait.address - TID_OFFSET
        if wait.expected and tid_of(thread) == wait.expected:
            return Lock("join", thread, wait.expected)
    # A thread that a condition variable has woken waits here too, to get its mutex back.
    mutex = held_mutex(wait.address, wait.expected) if function or caller.is_nameless else None
    return mutex or Lock("mutex" if function == "mutex" else "futex", wait.address)
