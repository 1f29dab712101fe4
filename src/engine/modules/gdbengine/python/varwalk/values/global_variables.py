"""The program's globals and file statics, and those of the frame's own file, by name.

GDB lists no compilation units, so they are reached through the executable's data symbols. Reading all units
of a large program takes seconds, so each is read only when the list comes to a name that it defines.
"""
from __future__ import annotations

import re
from collections import Counter
from typing import Iterator, NamedTuple

import gdb

from .members import address_of
from .scopes import STATIC, variables_in

# With more data symbols than this, the variables that have none, such as folded constants, come last.
MAX_SORTED_AT_ONCE = 2000

_SYSTEM_SOURCES = re.compile(r"/usr/(include|lib)/|/rustc/")
_DATA_SYMBOL = re.compile(r"^\[ *\d+\] [bBdD] 0x\w+ (\S+) section \S+(?:  ?(\S.*?))?(?:  \S+)? *$", re.M)
_FORTRAN_MODULE_MEMBER = re.compile(r"^__(\w+)_MOD_")
_LINKER_SUFFIX = re.compile(r"\.lto_priv\.\d+$|@.*")


class Declaration(NamedTuple):
    """A static in a header is a variable of its own in each unit, at an address of its own."""

    name: str
    source: str
    line: int
    address: int


Variable = tuple[gdb.Symbol, int]


def _file_of(symtab: gdb.Symtab) -> str:
    try:
        return str(symtab.filename)
    except UnicodeDecodeError as error:
        return error.object.decode(errors="replace")


def _data_symbols(objfile: gdb.Objfile) -> Counter[str]:
    """How many there are of each name, as the source spells it."""
    escaped = re.sub(r"([\s'\"\\])", r"\\\1", objfile.filename)
    listing = gdb.execute(f"maint print msymbols -objfile {escaped}", to_string=True)
    return Counter(
        source if linkage.startswith("_Z") and source
        else _FORTRAN_MODULE_MEMBER.sub(r"\1::", _LINKER_SUFFIX.sub("", linkage))
        for linkage, source in _DATA_SYMBOL.findall(listing)
    )


def _has_storage(symbol: gdb.Symbol) -> bool:
    return symbol.addr_class in (gdb.SYMBOL_LOC_STATIC, gdb.SYMBOL_LOC_COMPUTED)


def _declaration(symbol: gdb.Symbol) -> Declaration:
    """Its address is 0 with no storage, and 1 if it is not fixed, as in a thread's own storage."""
    is_fixed = symbol.addr_class == gdb.SYMBOL_LOC_STATIC and not symbol.type.dynamic
    address = (is_fixed and address_of(symbol.value())) or int(_has_storage(symbol))
    return Declaration(symbol.name, _file_of(symbol.symtab), symbol.line, address)


class Globals:
    """The list, as far as it has been asked for. It holds while the program's symbols stay the same."""

    def __init__(self, own: gdb.Symtab | None) -> None:
        self._listed: list[Variable] = []
        self._units: set[tuple[str, int, int]] = set()
        self._found: dict[str, dict[Declaration, Variable]] = {}
        self._done: set[str] = set()
        self._counts: Counter[str] = Counter()
        program = gdb.current_progspace().filename
        self._objfiles = [one for one in gdb.objfiles() if one.filename == program]
        for objfile in self._objfiles:
            self._counts.update(_data_symbols(objfile))
        if own is not None:
            self._read(own)
        is_large = len(self._counts) > MAX_SORTED_AT_ONCE
        if not is_large:
            for name in self._counts:
                self._look_up(name)
        # The last one is listed next.
        self._names = sorted(self._counts if is_large else (), reverse=True)

    def at(self, position: int) -> Variable | None:
        while position >= len(self._listed) and self._names:
            self._look_up(self._names[-1])
            self._list(self._names.pop())
        if position >= len(self._listed):
            for name in sorted(self._found):
                self._list(name)
        return self._listed[position] if position < len(self._listed) else None

    def _list(self, name: str) -> None:
        """Of the copies of one declaration, those that were optimised out count only if all were."""
        found = self._found.pop(name, {})
        kept = {one[:3] for one in found if one.address}
        for one in sorted(found):
            if (one.address or one[:3] not in kept) and not _SYSTEM_SOURCES.match(one.source):
                self._listed.append(found[one])
        self._done.add(name)

    def _look_up(self, name: str) -> None:
        count = self._counts[name]
        if sum(1 for one in self._found.get(name, ()) if one.address) < count:
            for symbol in self._definitions(name, count):
                self._read(symbol.symtab)

    def _definitions(self, name: str, count: int) -> Iterator[gdb.Symbol]:
        for objfile in self._objfiles:
            symbols = [objfile.lookup_global_symbol(name) or objfile.lookup_static_symbol(name)]
            # GDB gives the first that it has already read, which may be a mere declaration. Asking for all
            # statics makes it read every unit that defines the name.
            if symbols[0] is not None and (count > 1 or not _has_storage(symbols[0])):
                symbols = [*gdb.lookup_static_symbols(name), objfile.lookup_global_symbol(name)]
            for symbol in (one for one in symbols if one is not None):
                if _has_storage(symbol) and objfile in (symbol.symtab.objfile, symbol.symtab.objfile.owner):
                    yield symbol

    def _read(self, unit: gdb.Symtab) -> None:
        statics = unit.static_block()
        key = (_file_of(unit), statics.start, statics.end)
        if key in self._units:
            return
        for block, flags in ((unit.global_block(), 0), (statics, STATIC)):
            for symbol in variables_in(block):
                place = symbol.addr_class
                if symbol.line and place != gdb.SYMBOL_LOC_UNRESOLVED and symbol.name not in self._done:
                    self._found.setdefault(symbol.name, {})[_declaration(symbol)] = (symbol, flags)
        self._units.add(key)
