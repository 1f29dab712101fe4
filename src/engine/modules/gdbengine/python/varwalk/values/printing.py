"""Turns what a pretty printer says of a value into an answer."""
from __future__ import annotations

import re
from typing import Any

import gdb

from .guards import Overdue, limited
from .members import plain
from .places import Place
from .printers import PRINTER_FAULTS, Children, failure_of, printer_for
from .view import View, failed_place

PAGE_CHILDREN = 256
# A printer gets a share of the walk's remaining time to return in. GDB does nothing else meanwhile, hence the
# cap. Once it has failed to, it gets little for further values.
SHARE, MAX_SECONDS, LATER_SECONDS = 1 / 4, 5.0, 0.05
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


def _listing(view: View, printer: Any, hint: str | None, layout: int, seconds: float) -> Place | None:
    children = Children(printer, view.child_limit * (2 if hint == "map" else 1) or 1, seconds)
    if children.overdue:
        view.slow.add(layout)
    kept = children.kept
    if children.failure and not kept:
        return {"type": "", "error": children.failure}
    if hint not in ("array", "map"):
        if not kept and hasattr(printer, "to_string"):
            return None
        hint = "array" if kept and kept[0][0] == "[0]" else "struct"
    return {
        "kind": hint,
        "count": min(children.count, 2**53),
        "kept": len(kept),
        "ended": children.ended,
        "failure": children.failure,
        "page": page_of(view, kept, 0),
        "rest": view.hold(kept) if len(kept) > PAGE_CHILDREN else None,
    }


def printed(view: View, where: dict[str, Any], seconds_left: float) -> Place | None:
    """None if no printer takes this value."""
    layout = where["layout"]
    seconds = min(seconds_left * SHARE, LATER_SECONDS if layout in view.slow else MAX_SECONDS)
    try:
        value = view.locate(where)
        printer = limited(seconds, lambda: printer_for(value))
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
    except PRINTER_FAULTS as error:
        if isinstance(error, Overdue):
            view.slow.add(layout)
        return {"type": "", "error": failure_of(error)}
