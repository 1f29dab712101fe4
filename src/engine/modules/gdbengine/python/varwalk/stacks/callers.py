"""What a stack's innermost frames say about the code that made a system call."""
from __future__ import annotations

import os
import re
from itertools import takewhile
from typing import NamedTuple

import gdb

# A waiting function is never further than this from its system call, inlined frames included.
DEPTH = 12
GLIBC = re.compile(r"lib(c\.so\.6|pthread\.so\.0|(c|pthread)-[\d.]+\.so)$")
# Which alias GDB shows depends on whether libc has debug information: `___pthread_x`, `__GI___pthread_x`.
ALIAS_PREFIX = re.compile(r"^(__GI)?_*")
GLIBC_FUNCTIONS = {
    "mutex": re.compile(r"pthread_mutex_(cond_|timed|clock)?lock|mtx_(timed)?lock"),
    "read lock": re.compile(r"pthread_rwlock_(timed|clock)?rdlock"),
    "write lock": re.compile(r"pthread_rwlock_(timed|clock)?wrlock"),
    "join": re.compile(r"pthread_(timed|clock)?join|thrd_join"),
    "condition": re.compile(r"pthread_cond_(timed|clock)?wait|cnd_(timed)?wait"),
    "semaphore": re.compile(r"(new_)?sem_(timed|clock)?wait"),
    "barrier": re.compile(r"pthread_barrier_wait"),
}
RUST_FUNCTIONS = {
    "mutex": re.compile(r"std::.*::Mutex::lock_contended"),
    "rwlock": re.compile(r"std::.*::RwLock::(read|write)_contended"),
    "condition": re.compile(r"std::.*::Condvar::wait"),
}
SLEEP = re.compile(r"poll|sleep")


class Caller(NamedTuple):
    # A key of GLIBC_FUNCTIONS or, if the call is not glibc's, of RUST_FUNCTIONS.
    function: str | None = None
    # The call is glibc's own, so what it waits on has one of glibc's layouts.
    is_glibc: bool = False
    # Stripped of its symbols, libc shows no name for a function that hands over to an internal one.
    is_nameless: bool = False
    # How much of the stack libc's frames take, where that is known.
    libc_bytes: int | None = None
    is_sleep: bool = False


def _in_glibc(frame: gdb.Frame) -> bool:
    library = gdb.current_progspace().solib_name(frame.pc())
    return library is not None and GLIBC.match(os.path.basename(library)) is not None


def _first_match(names: list[str], functions: dict[str, re.Pattern[str]]) -> str | None:
    return next((key for name in names for key, pattern in functions.items() if pattern.match(name)), None)


def caller_of(stack: list[gdb.Frame]) -> Caller:
    # Below a signal handler lies a call that was interrupted, and is not the one being made.
    frames = list(takewhile(lambda frame: frame.type() != gdb.SIGTRAMP_FRAME, stack[:DEPTH]))
    names = [ALIAS_PREFIX.sub("", frame.name() or "") for frame in frames]
    if not names or SLEEP.search(names[0]):
        return Caller(is_sleep=True)
    if names[0] == "syscall":
        return Caller(_first_match(names, RUST_FUNCTIONS))
    count = len(list(takewhile(_in_glibc, frames)))
    if count == 0:
        # In a static program only the names tell libc's code from the rest.
        is_static = gdb.current_progspace().solib_name(frames[0].pc()) is None
        function = _first_match(names, GLIBC_FUNCTIONS) if is_static else None
        return Caller(function, is_glibc=function is not None)
    size = None
    if count < len(frames):
        size = int(frames[count].read_register("sp")) - int(frames[0].read_register("sp"))
    return Caller(_first_match(names[:count], GLIBC_FUNCTIONS), True, not any(names[:count]), size)
