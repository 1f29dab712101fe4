"""C++ exceptions, as the Itanium ABI lays them out in libstdc++ and libc++abi."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Iterator, NamedTuple

import gdb

from ..agent import operation
from ..values.settings import setting
from . import machine
from .dry_run import result_of

# An _Unwind_Exception starts with one of these, in 64 bits. The thrown object follows it.
GNU = int.from_bytes(b"GNUCC++\0", "big")
CLANG = int.from_bytes(b"CLNGC++\0", "big")
# Added for one that std::rethrow_exception made, which points to the object.
DEPENDENT = 1
UNWIND_BYTES = 32
TYPE_BEFORE_UNWIND = 80
# How far before its _Unwind_Exception each runtime's header starts, and has a dependent's pointer.
HEADER_BYTES = {GNU: 80, CLANG: 96}
PRIMARY_BEFORE_UNWIND = {GNU: 80, CLANG: 88}

CATCHPOINT_FUNCTIONS = ("__cxa_throw", "__cxa_begin_catch")
TERMINATING = r"^(std::terminate|__cxa_(re)?throw|__(cxa|clang)_call_terminate)|terminate_handler"
MAX_THREAD_LOCAL_BLOCKS = 256
MAX_THREAD_LOCAL_WORDS = 8192
# Of glibc's `struct pthread`.
DESCRIPTOR_WORDS = 200
# In a vtable, `what` follows the two destructors.
WHAT_SLOT = 2


class Thrown(NamedTuple):
    address: int
    type_info: int


def _unwinding(unwind: int) -> Thrown | None:
    """The exception that has this _Unwind_Exception; None if it is not one of C++."""
    mark = machine.word(unwind)
    if mark in HEADER_BYTES:
        return Thrown(unwind + UNWIND_BYTES, machine.word(unwind - TYPE_BEFORE_UNWIND))
    if mark - DEPENDENT in HEADER_BYTES:
        return _unwinding(machine.word(unwind - PRIMARY_BEFORE_UNWIND[mark - DEPENDENT]) - UNWIND_BYTES)
    return None


def _at_catchpoint() -> Thrown | None:
    """GDB stops at the runtime's probes, or where it has none at the start of its functions."""
    with suppress(gdb.error):
        return Thrown(*(machine.unsigned(gdb.parse_and_eval(f"$_probe_arg{index}")) for index in (0, 1)))
    if "begin_catch" in (gdb.newest_frame().name() or ""):
        return _unwinding(machine.argument(0))
    return Thrown(machine.argument(0), machine.argument(1))


def _thread_local_words() -> Iterator[int]:
    """The runtime's variable has no symbol, so the thread's storage is found through glibc's table of it."""
    frame = gdb.newest_frame()
    on_arm = machine.architecture().startswith("aarch64")
    try:
        thread = machine.unsigned(frame.read_register("tpidr" if on_arm else "fs_base"))
    except ValueError:
        return
    table = machine.word(thread if on_arm else thread + 8)
    blocks = machine.words(table + 16, 2 * min(machine.word(table - 16), MAX_THREAD_LOCAL_BLOCKS))[::2]
    for block in blocks:
        # Blocks lie one after another. For the last, enough is read to hold a runtime's whole block.
        room = min((other - block for other in [*blocks, thread] if other > block), default=0) // 8
        with suppress(gdb.error):
            yield from machine.words(block, room if 0 < room <= MAX_THREAD_LOCAL_WORDS else 8)
    # A runtime that is built without thread-local variables uses pthread_setspecific, whose values lie here.
    for specific in machine.words(thread - DESCRIPTOR_WORDS * 8 if on_arm else thread, DESCRIPTOR_WORDS):
        with suppress(gdb.error):
            yield machine.word(specific)


def _being_handled() -> Thrown | None:
    for header in _thread_local_words():
        for runtime, size in HEADER_BYTES.items():
            with suppress(gdb.error):
                if header >= machine.PAGE and machine.word(header + size) in (runtime, runtime + DEPENDENT):
                    return _unwinding(header + size)
    return None


def _type_name(type_info: int) -> str:
    mangled = machine.text_at(machine.word(type_info + machine.word_size())).lstrip("*")
    if not re.fullmatch(r"[\w$.]+", mangled):
        raise gdb.error("That is not a type's name.")
    return str(gdb.execute(f"demangle -l c++ -- _ZTS{mangled}", to_string=True)).strip().partition(" for ")[2]


def _standard_part(address: int, type_info: int) -> int | None:
    """The address of the object's std::exception, if it derives from that."""
    if _type_name(type_info) == "std::exception":
        return address
    size = machine.word_size()
    kind = machine.symbol_at(machine.word(type_info))
    if "__si_class_type_info" in kind:
        return _standard_part(address, machine.word(type_info + 2 * size))
    if "__vmi_class_type_info" not in kind:
        return None
    count = int(gdb.parse_and_eval(f"*(unsigned int *){type_info + 2 * size + 4:#x}"))
    for index in range(count):
        base, flags = machine.words(type_info + 2 * size + 8 + 2 * size * index, 2)
        offset = _signed(flags) >> 8
        if flags & 1:  # A virtual base: the vtable has its offset.
            offset = _signed(machine.word(machine.word(address) + offset))
        found = _standard_part(address + offset, base)
        if found is not None:
            return found
    return None


def _signed(word: int) -> int:
    bits = 8 * machine.word_size()
    return word - (word >> bits - 1 << bits)


def _message(thrown: Thrown, name: str) -> str | None:
    if re.fullmatch(r"char( const)?\*|std::string|std::__cxx11::basic_string<char,.*>", name):
        return machine.text_at(machine.word(thrown.address))
    part = _standard_part(*thrown)
    if part is None:
        return None
    text = result_of(machine.word(machine.word(part) + WHAT_SLOT * machine.word_size()), part)
    return None if text is None else machine.text_at(text)


def _described(thrown: Thrown | None) -> dict[str, str] | None:
    if thrown is None:
        return None
    found = {"type": _type_name(thrown.type_info)}
    with suppress(gdb.error, RecursionError):
        message = _message(thrown, found["type"])
        if message is not None:
            found["message"] = message
    return found


def at_catchpoint() -> dict[str, str] | None:
    return _described(_at_catchpoint())


def uncaught() -> dict[str, str] | None:
    """Before it terminates the program, the runtime makes the exception the one being handled."""
    return _described(_being_handled()) if machine.frame_named(TERMINATING) else None


def _spelling(name: str) -> str:
    """One for all ways to write a type: typedefs resolved, without inline namespaces, spaces or `const`."""
    with suppress(gdb.error, RuntimeError):
        name = str(gdb.lookup_type(name).strip_typedefs())
    name = re.sub(r"\b(__cxx11|__1)::|\(anonymous namespace\)::|^ *::|\[abi:\w+\]", "", name)
    name = re.sub(r"\b(const|class|struct)\b|\s", "", name)
    return name.replace("std::basic_string<char,std::char_traits<char>,std::allocator<char>>", "std::string")


def is_of_type(name: str) -> bool:
    """At a catchpoint: whether the exception has exactly this type."""
    with setting("language", "c++"):
        thrown = _at_catchpoint()
        return thrown is not None and _spelling(_type_name(thrown.type_info)) == _spelling(name)


@operation
def is_known_type(name: str) -> bool:
    """The standard library's types are taken on trust, since it is not loaded before the program runs."""
    bare = re.sub(r"\bconst\b|\*", "", name).strip()
    with setting("language", "c++"), suppress(gdb.error, RuntimeError):
        return bare.startswith("std::") or gdb.lookup_type(bare) is not None
    return False
