"""Turns what a pretty printer says of a value into an answer."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, Callable, cast

import gdb

from .erased_types import Damaged
from .guards import Overdue, limited, refuse_changes
from .members import plain
from .places import Place
from .printers import PRINTER_FAULTS, Children, failure_of, first_match, is_of_library, remedy_for
from .view import View, failed_place

PAGE_CHILDREN = 256
# A printer gets a share of the walk's remaining time to return in. GDB does nothing else meanwhile, hence the
# cap. Once it has failed to, it gets little for further values.
SHARE, MAX_SECONDS, LATER_SECONDS = 1 / 4, 5.0, 0.05
NOTE_SECONDS, NOTE_LENGTH = 0.25, 1001
# How printers end a text that they have cut themselves.
_CUT_MARK = re.compile(r"(\.\.\.|…|[(<\[]truncated[)>\]])\s*$")


def _is_lazy_string(thing: Any) -> bool:
    return type(thing).__name__ == "LazyString"


def place_of(view: View, thing: Any) -> Place:
    """A printer may yield a gdb.Value, a lazy string, or a plain Python value."""
    try:
        if isinstance(thing, str):
            return {"text": thing[: view.max_string + 1]}
        if _is_lazy_string(thing):
            unit = plain(plain(thing.type).target()).sizeof
            return {"characters": str(thing.address), "length": min(thing.length, 2**53), "unit": unit}
        return view.place(thing if isinstance(thing, gdb.Value) else gdb.Value(thing))
    except Exception as error:
        return failed_place(error)


def page_of(view: View, children: list[tuple[str, Any]], first: int) -> list[Place]:
    return [{**place_of(view, child), "name": name} for name, child in children[first:first + PAGE_CHILDREN]]


def _summary(printer: Any, seconds: float) -> str | None:
    """What a printer that has children says of the whole."""

    def text() -> str | None:
        said = printer.to_string()
        if _is_lazy_string(said):
            length = min(said.length, NOTE_LENGTH) if said.length >= 0 else -1
            said = gdb.Value(said.address).cast(plain(said.type).target().pointer()).string(length=length)
        return None if said is None else str(said)[:NOTE_LENGTH]

    with suppress(*PRINTER_FAULTS):
        return cast("str | None", limited(min(seconds, NOTE_SECONDS), text))
    return None


def _listing(view: View, printer: Any, hint: str | None, layout: int, seconds: float) -> Place | None:
    children = Children(printer, view.child_limit * (2 if hint == "map" else 1) or 1, seconds)
    if children.overdue:
        view.slow.add(layout)
    kept = children.kept
    if children.error and not kept:
        raise children.error
    if hint not in ("array", "map"):
        if not kept and hasattr(printer, "to_string"):
            return None
        hint = "array" if kept and kept[0][0] == "[0]" else "struct"
    return {
        "kind": hint,
        "count": min(children.count, 2**53),
        "kept": len(kept),
        "ended": children.ended,
        "failure": children.error and failure_of(children.error),
        "note": _summary(printer, seconds) if view.notes and layout not in view.slow else None,
        "page": page_of(view, kept, 0),
        "rest": view.hold(kept) if len(kept) > PAGE_CHILDREN else None,
    }


def _printout(view: View, value: gdb.Value, layout: int, seconds: float, lookups: list[Any]) -> Place | None:
    printer = limited(seconds, lambda: first_match(lookups, value))
    if printer is None:
        return None
    hint = limited(seconds, printer.display_hint) if hasattr(printer, "display_hint") else None
    has_children = hasattr(printer, "children")
    if has_children and hint != "string" and (listing := _listing(view, printer, hint, layout, seconds)):
        return listing
    summary = limited(seconds, printer.to_string) if hasattr(printer, "to_string") else None
    if summary is None:
        return {"kind": "struct", "count": 0, "kept": 0, "ended": True, "page": []}
    is_cut = isinstance(summary, str) and hint != "string" and bool(_CUT_MARK.search(summary[-32:]))
    return {**place_of(view, summary), "isString": hint == "string", "cut": is_cut}


def _recalled(view: View, where: dict[str, Any], print_: Callable[[gdb.Value], Place | None]) -> Place | None:
    """Many pointers hold the same address, null above all.

    Once two in different places have been given the same text, it does not depend on the place.
    """
    value = view.locate(where)
    if "address" not in where or view.allow_calls or plain(value.type).code != gdb.TYPE_CODE_PTR:
        return print_(value)
    key = (where["layout"], int(value))
    place, earlier = view.pointer_printouts.get(key, (where, None))
    if place is None:
        return earlier
    printout = print_(value)
    if printout and "text" in printout:
        view.pointer_printouts[key] = (None if printout == earlier and place != where else where, printout)
    return printout


def printed(view: View, where: dict[str, Any], seconds_left: float, lookups: list[Any]) -> Place | None:
    """None if no printer takes this value."""
    layout = where["layout"]
    seconds = min(seconds_left * SHARE, LATER_SECONDS if layout in view.slow else MAX_SECONDS)
    before = None if view.allow_calls else view.registers
    writes: list[Any] = []
    note = writes.append
    gdb.events.register_changed.connect(note)
    try:
        try:
            return _recalled(view, where, lambda value: _printout(view, value, layout, seconds, lookups))
        finally:
            gdb.events.register_changed.disconnect(note)
            if writes and before is not None:
                refuse_changes(before)
    except PRINTER_FAULTS as error:
        if isinstance(error, Overdue):
            view.slow.add(layout)
        if isinstance(error, Damaged):
            return {"type": "", "error": f"Not constructed, or damaged: {error}."}
        # A standard container whose pointers lead nowhere is damaged, and its printer is not at fault.
        if isinstance(error, gdb.MemoryError) and is_of_library(view.layouts.types[layout]):
            return {"type": "", "error": failure_of(error)}
        return {"failed": f"{failure_of(error).rstrip('.')}. {remedy_for(error)}".rstrip()}
