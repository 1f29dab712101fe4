"""Printers for `std::function` and `std::exception_ptr`, whose content's type only a symbol tells."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, Iterator

import gdb

from .libstdcxx import template_of
from .members import address_of, bases, find, member, plain, value_at
from .symbols import static_ranges, symbol_at

_CALL_TARGET = re.compile(r"\b(?:callq?|bl|jal|brasl)\s.*?(0x[0-9a-f]+)")
# How many words before a thrown object its type_info is noted, in the ABIs of 64 and 32 bits and on ARM.
_HEADER_WORDS = (14, 20, 30)
_MANGLED = re.compile(r"\*?([\w$]+)", re.ASCII)
_WITH_MESSAGE = re.compile(
    r"std::(__\w+::)?((runtime|range|overflow|underflow|logic|domain|length|system)_error"
    r"|invalid_argument|out_of_range)"
)
_LIBCXX_FUNCTION = re.compile(r"std::__\w+::function<")
# Places in the vtable of the object in which libc++ wraps a function's target.
_CLONE_SLOT, _CALL_SLOT = 2, 6


class Damaged(Exception):
    """The value cannot be one that the library made."""


def _function_at(address: int) -> gdb.Block | None:
    block = gdb.block_for_pc(address)
    if block is None or block.is_static or block.is_global:
        return None
    while not block.superblock.is_static:
        block = block.superblock
    return block


def _callee(caller: gdb.Block | None, name: str) -> gdb.Block | None:
    code = gdb.selected_frame().architecture().disassemble(caller.start, caller.end - 1) if caller else []
    calls = (_CALL_TARGET.search(instruction["asm"]) for instruction in code)
    callees = (_function_at(int(call[1], 16)) for call in calls if call)
    return next((one for one in callees if one is not None and name in one.function.name), None)


def _target_by_calls(invoker: gdb.Block) -> tuple[gdb.Type, bool] | None:
    """Unoptimised code fetches the target, or a pointer to it, by a call whose return type tells which."""
    getter = _callee(invoker, "::_M_get_pointer")
    access = _callee(getter, "::_M_access<")
    if getter is None or access is None:
        return None
    target = plain(getter.function.type.target()).target()
    return target, plain(plain(access.function.type.target()).target()) == plain(target)


def _target_by_name(invoker: gdb.Block) -> tuple[gdb.Type, bool] | None:
    """Not for lambdas, since all those of one function and signature have the same name."""
    name = invoker.function.name.rpartition("::_M_invoke")[0]
    with suppress(gdb.error, RuntimeError, StopIteration):
        if "lambda" not in name:
            handler = gdb.lookup_type(name, invoker)
            is_local = value_at(0, next(bases(handler)).type)["__stored_locally"]
            return handler.template_argument(1), bool(is_local)
    return None


def _invoker_name(address: int) -> str:
    """Its symbol, or in a stripped library its address."""
    if name := symbol_at(address):
        return name
    if any(start <= address < end for start, end in static_ranges()):
        return hex(address)
    raise Damaged("its invoker is no function")


class _Function:
    def __init__(self, value: gdb.Value) -> None:
        self.value = value

    def children(self) -> Iterator[tuple[str, Any]]:
        if not int(self.value["_M_manager"]):
            return
        address = int(self.value["_M_invoker"])
        invoker, storage = _function_at(address), address_of(self.value["_M_functor"])
        found = invoker and storage and (_target_by_calls(invoker) or _target_by_name(invoker))
        if found and storage:
            target, is_local = found
            place = storage if is_local else int(value_at(storage, target.pointer()))
            yield "target", value_at(place, target)
        else:
            yield "invoker", _invoker_name(address)


class _LibcxxFunction:
    def __init__(self, value: gdb.Value) -> None:
        self.wrapper = value["__f_"]["__f_"]

    def _method(self, slot: int) -> int:
        word = gdb.lookup_type("void").pointer()
        try:
            return int(value_at(int(value_at(int(self.wrapper), word)) + slot * word.sizeof, word))
        except gdb.MemoryError:
            raise Damaged("its target cannot be read") from None

    def _target(self) -> gdb.Value | None:
        """The wrapper's class is that of `this` in its method `__clone`, which no two classes can share."""
        clone = _function_at(self._method(_CLONE_SLOT))
        with suppress(gdb.error, RuntimeError, LookupError):
            if clone is not None and "::__clone" in clone.function.name:
                wrapper = plain(plain(clone.function.type.fields()[0].type).target())
                place = int(self.wrapper) + member(wrapper, "__f_", "__func_").offset
                return value_at(place, wrapper.template_argument(0))
        return None

    def children(self) -> Iterator[tuple[str, Any]]:
        if not int(self.wrapper):
            return
        if (target := self._target()) is not None:
            yield "target", target
        else:
            yield "invoker", _invoker_name(self._method(_CALL_SLOT))


def _name_by_symbol(type_info: int) -> str | None:
    found = re.fullmatch(r"typeinfo for ([^@]+)(@.*)?", symbol_at(type_info) or "")
    return found[1] if found else None


def _name_by_content(type_info: int) -> str | None:
    """Where it has no symbol, a type_info still has the mangled name, after its vtable pointer."""
    text = gdb.lookup_type("char").pointer()
    mangled = _MANGLED.fullmatch(value_at(type_info + text.sizeof, text).string("latin-1"))
    symbol = mangled and gdb.execute(f"demangle -l c++ _ZTS{mangled[1]}", to_string=True)
    return symbol.removeprefix("typeinfo name for ").strip() if symbol else None


def _thrown_type(address: int, word: gdb.Type) -> str:
    for name_of in (_name_by_symbol, _name_by_content):
        for words in _HEADER_WORDS:
            with suppress(gdb.error):
                if name := name_of(int(value_at(address - words * word.sizeof, word))):
                    return name
    raise Damaged("nothing was thrown there")


class _ExceptionPointer:
    def __init__(self, pointer: gdb.Value) -> None:
        self.pointer = pointer

    def children(self) -> Iterator[tuple[str, Any]]:
        address, word = int(self.pointer), self.pointer.type.strip_typedefs()
        if not address:
            return
        name = _thrown_type(address, word)
        try:
            yield "thrown", value_at(address, gdb.lookup_type(name))
        except gdb.error:
            # The library threw it, and the program's debug information does not have the type.
            yield "type", name
            if _WITH_MESSAGE.fullmatch(name):
                yield "what", value_at(address + word.sizeof, gdb.lookup_type("char").pointer())


def lookup(value: gdb.Value) -> Any:
    template = template_of(value.type)
    if template == "function" and find(value.type, "_M_invoker"):
        return _Function(value)
    if template == "__exception_ptr::exception_ptr" and find(value.type, "_M_exception_object"):
        return _ExceptionPointer(value["_M_exception_object"])
    if template == "exception_ptr" and find(value.type, "__ptr_"):
        return _ExceptionPointer(value["__ptr_"])
    if _LIBCXX_FUNCTION.match(plain(value.type).name or "") and find(value.type, "__f_.__f_"):
        return _LibcxxFunction(value)
    return None
