"""The variables of a scope."""
from __future__ import annotations

import re
from typing import Iterable, Iterator

import gdb

SHADOWED, ARGUMENT, STATIC = 2, 16, 32

_NO_VALUES = (gdb.SYMBOL_LOC_LABEL, gdb.SYMBOL_LOC_COMMON_BLOCK)
_SYSTEM_SOURCES = re.compile(r"/usr/(include|lib)/|/rustc/")
_DATA_SYMBOL = re.compile(r"^\[ *\d+\] [bBdD] 0x\w+ (\S+) section \S+(?:  ?(\S.*?))?(?:  \S+)? *$", re.M)


def _is_variable(symbol: gdb.Symbol) -> bool:
    if symbol.is_constant:
        # An enumerator is a constant too, and so is a variable that the compiler has folded.
        bare = symbol.type.strip_typedefs()
        return bare.code != gdb.TYPE_CODE_ENUM or all(field.name != symbol.name for field in bare.fields())
    if not (symbol.is_variable or symbol.is_argument) or symbol.type is None:
        return False
    # A label that was optimised out differs from a variable only by its type.
    return symbol.addr_class not in _NO_VALUES and symbol.type.name != "__CORE_ADDR"


def _variables(block: Iterable[gdb.Symbol]) -> Iterator[gdb.Symbol]:
    return (symbol for symbol in block if symbol.name and _is_variable(symbol))


def _is_lost(symbol: gdb.Symbol) -> bool:
    return bool(symbol.addr_class == gdb.SYMBOL_LOC_OPTIMIZED_OUT)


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
        symbols = sorted(_variables(block), key=lambda one: 0 if one.is_argument else one.line + 1)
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


def _units_with_data(objfile: gdb.Objfile) -> Iterator[gdb.Symtab]:
    """GDB lists no compilation units, so they are reached through the file's data symbols."""
    listing = gdb.execute(f"maint print msymbols -objfile {_escaped(objfile.filename)}", to_string=True)
    for linkage_name, source_name in _DATA_SYMBOL.findall(listing):
        name = source_name if linkage_name.startswith("_Z") and source_name else linkage_name
        symbol = objfile.lookup_global_symbol(name) or objfile.lookup_static_symbol(name)
        if symbol is not None and symbol.symtab is not None:
            yield symbol.symtab


def _file_of(symtab: gdb.Symtab) -> str:
    try:
        return str(symtab.filename)
    except UnicodeDecodeError as error:
        return error.object.decode(errors="replace")


def _escaped(argument: str) -> str:
    return re.sub(r"([\s'\"\\])", r"\\\1", argument)


def global_symbols(frame: gdb.Frame) -> list[tuple[gdb.Symbol, int]]:
    """The program's globals and file statics, and those of the frame's own file, by name."""
    program = gdb.current_progspace().filename
    units = [unit for one in gdb.objfiles() if one.filename == program for unit in _units_with_data(one)]
    if (own := frame.find_sal().symtab) is not None:
        units.append(own)
    found: dict[tuple[str, str, int], tuple[gdb.Symbol, int]] = {}
    seen = set()
    for unit in units:
        statics = unit.static_block()
        if (key := (_file_of(unit), statics.start, statics.end)) in seen:
            continue
        seen.add(key)
        for block, flags in ((unit.global_block(), 0), (statics, STATIC)):
            for symbol in _variables(block):
                source = _file_of(symbol.symtab)
                is_declaration = symbol.addr_class == gdb.SYMBOL_LOC_UNRESOLVED
                if symbol.line and not is_declaration and not _SYSTEM_SOURCES.match(source):
                    found[symbol.name, source, symbol.line] = (symbol, flags)
    return [found[key] for key in sorted(found)]
