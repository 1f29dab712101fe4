"""The variables of a frame."""
from __future__ import annotations

from typing import Iterable, Iterator

import gdb

SHADOWED, ARGUMENT, STATIC = 2, 16, 32

_NO_VALUES = (gdb.SYMBOL_LOC_LABEL, gdb.SYMBOL_LOC_COMMON_BLOCK)


def _is_variable(symbol: gdb.Symbol) -> bool:
    if symbol.is_constant:
        # An enumerator is a constant too, and so is a variable that the compiler has folded.
        bare = symbol.type.strip_typedefs()
        return bare.code != gdb.TYPE_CODE_ENUM or all(field.name != symbol.name for field in bare.fields())
    if not (symbol.is_variable or symbol.is_argument) or symbol.type is None:
        return False
    # A label that was optimised out differs from a variable only by its type.
    return symbol.addr_class not in _NO_VALUES and symbol.type.name != "__CORE_ADDR"


def variables_in(block: Iterable[gdb.Symbol]) -> Iterator[gdb.Symbol]:
    return (symbol for symbol in block if symbol.name and _is_variable(symbol))


def _is_lost(symbol: gdb.Symbol) -> bool:
    return bool(symbol.addr_class == gdb.SYMBOL_LOC_OPTIMIZED_OUT)


def kept_copy(symbol: gdb.Symbol, block: gdb.Block) -> gdb.Symbol | None:
    """For another file's static that was optimised out: a copy of the same declaration that was not.

    A static in a header has a copy in each file, and GDB gives that of whichever file it has read last.
    """
    if not _is_lost(symbol):
        return None
    while block is not None and not block.is_global:
        if any(one.name == symbol.name for one in block):
            return None
        block = block.superblock
    declaration = (symbol.symtab.fullname(), symbol.line)
    copies = (one for one in gdb.lookup_static_symbols(symbol.name) if not _is_lost(one))
    return next((one for one in copies if (one.symtab.fullname(), one.line) == declaration), None)


def block_of(frame: gdb.Frame) -> gdb.Block | None:
    try:
        return frame.block()
    except RuntimeError:
        return None


def local_symbols(frame: gdb.Frame) -> list[tuple[gdb.Symbol, int]]:
    """Arguments, then locals from the outermost block inwards, each with its flags."""
    found: list[tuple[gdb.Symbol, int]] = []
    inner_names: set[str] = set()
    declarations: set[tuple[str, int]] = set()
    block = block_of(frame)
    while block is not None and not block.is_static and not block.is_global:
        level = []
        symbols = sorted(variables_in(block), key=lambda one: 0 if one.is_argument else one.line + 1)
        declarations.update((symbol.name, symbol.line) for symbol in symbols if not _is_lost(symbol))
        for symbol in reversed(symbols):
            # An inlined function also inherits, without a place, each variable of the function as written.
            if _is_lost(symbol) and (symbol.name, symbol.line) in declarations:
                continue
            declarations.add((symbol.name, symbol.line))
            flags = SHADOWED if symbol.name in inner_names else 0
            if symbol.is_argument:
                flags |= ARGUMENT
            elif symbol.addr_class == gdb.SYMBOL_LOC_STATIC:
                flags |= STATIC
            level.append((symbol, flags))
            inner_names.add(symbol.name)
        found[:0] = reversed(level)
        block = None if block.function else block.superblock
    return found
