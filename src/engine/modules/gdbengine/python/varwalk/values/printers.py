"""Finds and runs pretty printers, none of which is trusted to succeed or to return."""
from __future__ import annotations

import re
import time
from typing import Any, Iterable

import gdb

from . import erased_types, printer_files
from .guards import Overdue, limited, reason_of, side_effects
from .members import RECORDS, plain, value_at

_LIBRARY_NAMESPACES = ("std::", "__gnu_", "alloc::", "core::")
_LACKS_TYPES = re.compile(r"no member|No (struct )?type named|No symbol|not found|incomplete|unknown type")
PROBE_SECONDS = 0.5
ROUND_SECONDS = 0.02
COUNTING_SECONDS = 0.5
PRINTER_FAULTS = (Exception, SystemExit, Overdue)


def _is_library(lookup: Any) -> bool:
    is_gdbs_own = getattr(lookup, "name", "") == "builtin" or lookup is erased_types.lookup
    return is_gdbs_own or printer_files.is_libstdcxx(lookup) or printer_files.is_rust(lookup)


def first_match(lookups: Iterable[Any], value: gdb.Value) -> Any:
    return next((printer for lookup in lookups if (printer := lookup(value)) is not None), None)


def _probe(type_: gdb.Type) -> gdb.Value:
    """Nothing can be read at address 0, so a lookup that depends on the value raises.

    To make a value of a type that holds a Rust enum, GDB itself would have to read there.
    """
    return gdb.Value(bytes(type_.sizeof), type_) if type_.dynamic and type_.sizeof else value_at(0, type_)


def lookups_in_order() -> list[Any]:
    """The user's printers come before the libraries'."""
    return sorted([erased_types.lookup, *printer_files.registered()], key=_is_library)


class Finder:
    """Tells which types have a printer. Only their values cost a question each."""

    def __init__(self) -> None:
        self._users = [lookup for lookup in printer_files.registered() if not _is_library(lookup)]
        self._seconds = PROBE_SECONDS

    def may_print(self, type_: gdb.Type, libraries: bool) -> bool:
        bare = plain(type_)
        lookups = self._users
        if libraries and is_of_library(bare):
            if not any(map(printer_files.is_rust, printer_files.registered())):
                printer_files.load_libstdcxx()
            lookups = lookups_in_order()
        if not lookups or bare.code in (gdb.TYPE_CODE_VOID, gdb.TYPE_CODE_FUNC):
            return False
        try:
            with side_effects(False):
                return limited(self._seconds, lambda: first_match(lookups, _probe(type_))) is not None
        except Overdue:
            self._seconds = PROBE_SECONDS / 20
            return True
        except Exception:
            return True


class Children:
    """As many of a printer's children as the time allows."""

    def __init__(self, printer: Any, wanted: int, seconds: float) -> None:
        self.kept: list[tuple[str, Any]] = []
        # Children beyond those wanted are only counted.
        self.count = 0
        self.ended = False
        self.error: BaseException | None = None
        self.overdue = False
        self._wanted = wanted
        try:
            self._gather(printer, seconds)
        except PRINTER_FAULTS as error:
            self.overdue = isinstance(error, Overdue)
            self.error = error

    def _gather(self, printer: Any, seconds: float) -> None:
        give_up = time.monotonic() + 2 * seconds
        self._source = limited(seconds, lambda: iter(printer.children()))
        while not self.ended and self.count < self._wanted and time.monotonic() < give_up:
            limited(seconds, self._round)
        if not self.ended and hasattr(printer, "num_children"):
            stated = limited(seconds, printer.num_children)
            if stated is not None and stated >= self.count >= self._wanted:
                self.count, self.ended = int(stated), True
        give_up = min(give_up, time.monotonic() + min(COUNTING_SECONDS, seconds / 2))
        while not self.ended and time.monotonic() < give_up:
            limited(seconds, self._round)
        self.overdue = not self.ended

    def _round(self) -> None:
        pause = time.monotonic() + ROUND_SECONDS
        for name, child in self._source:
            if self.count < self._wanted:
                self.kept.append((str(name), child))
            self.count += 1
            if self.count == self._wanted or time.monotonic() > pause:
                return
        self.ended = True


def is_of_library(type_: gdb.Type) -> bool:
    bare = plain(type_)
    return bare.code in RECORDS and (bare.name or "").startswith(_LIBRARY_NAMESPACES)


def failure_of(error: BaseException) -> str:
    if isinstance(error, Overdue):
        return "The pretty printer did not return in time."
    reason = reason_of(error)
    return reason if isinstance(error, gdb.MemoryError) else f"The pretty printer failed: {reason}"


def remedy_for(error: BaseException) -> str:
    if _LACKS_TYPES.search(str(error)):
        return "Install the library's debug information, or with clang build with -fstandalone-debug."
    return "" if "allowCalls" in reason_of(error) else "Mend the printer, or walk with raw."
