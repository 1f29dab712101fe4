"""The questions of a walk. Each answer carries the layouts that the server has not seen yet."""
from __future__ import annotations

import functools
import time
from typing import Any, Callable

import gdb

from ..agent import operation
from ..inspection import noting_writes
from ..selection import selected
from . import memory, printer_files, printers, printing, rust, scopes, screening, symbols, syntax
from .global_variables import Globals
from .guards import evaluate, limited, reason_of, side_effects
from .layouts import Layouts
from .members import address_of, ancestry, plain
from .places import Place, static_member
from .scalars import target_order
from .settings import setting
from .view import View, failed_place

# `pointer@count` and its like are copied by GDB, which by default refuses more than 64 KiB.
MAX_VALUE_BYTES = 2**27
BATCH_SECONDS = 0.05
PAGE_SECONDS = 0.1
# Unwinding further, as after a stack overflow, can outlast a walk.
SHALLOW_FRAMES = 1000

_tables: dict[tuple[int, bool], Layouts] = {}
_views: dict[int, View] = {}
_globals: dict[tuple[Any, ...], Globals] = {}


def view_operation(function: Callable[..., Any]) -> Callable[..., Any]:
    """An operation that runs in a view's frame and takes the view as its first argument.

    Without `allowCalls` it can neither call the program nor write to its memory.
    """

    @functools.wraps(function)
    def run(view: int, opening: dict[str, Any] | None = None, **arguments: Any) -> dict[str, Any]:
        if opening:
            _open(view, opening)
        state = _views[view]
        with selected(state.thread, state.frame), side_effects(state.allow_calls), noting_writes() as writes:
            if opening:
                printer_files.load_for_selected_frame()
            answer = function(state, **arguments)
            return {"answer": answer, "layouts": state.layouts.take(), "wrote": bool(writes)}

    return operation(run)


def _open(number: int, options: dict[str, Any]) -> None:
    """Also forgets the views that the server has closed, and layouts of earlier symbols."""
    for closed in _views.keys() - set(options["open"]):
        del _views[closed]
    key = (options["symbols"], options["raw"])
    for stale in [one for one in _tables if one[0] < key[0]]:
        del _tables[stale]
    if key not in _tables:
        _tables[key] = Layouts(options["raw"])
    _views[number] = View(_tables[key], options)
    if options["frame"] > SHALLOW_FRAMES:
        with selected(options["threadId"], 0):
            limited(options["seconds"], lambda: _unwind(options["frame"]))


def _unwind(levels: int) -> None:
    """GDB keeps the frames that it has found, so selecting one of them afterwards is quick."""
    frame = gdb.newest_frame()
    while frame is not None and frame.level() < levels:
        frame = frame.older()


def _with_target(view: View, roots: list[Place]) -> dict[str, Any]:
    siblings = (thread.global_num for thread in gdb.selected_inferior().threads())
    return {
        "roots": roots,
        "pointerSize": gdb.selected_frame().architecture().integer_type(8).pointer().sizeof,
        "little": target_order() == "little",
        "otherProcess": view.thread != view.stopped_thread and view.stopped_thread not in siblings,
    }


def _key(symbol: gdb.Symbol, value: gdb.Value) -> str:
    """The address tells apart the calls of a recursive function."""
    try:
        address = None if plain(value.type).code == gdb.TYPE_CODE_REF else address_of(value)
    except gdb.error:
        address = None
    return f"{symbol.name} {symbol.line} {address}"


def _variable_root(view: View, symbol: gdb.Symbol, flags: int) -> Place:
    try:
        value = symbol.value(gdb.selected_frame())
        root = {**view.place(value, declared=True), "key": _key(symbol, value)}
    except (gdb.error, TypeError) as error:
        root = {**failed_place(error, symbol.type), "key": symbol.name}
    return {**root, "name": symbol.name, "flags": flags}


def _globals_of(view: View) -> Globals:
    own = gdb.selected_frame().find_sal().symtab
    key = (view.symbols, own and own.objfile, own and own.static_block().start)
    if key not in _globals:
        _globals.clear()
        _globals[key] = Globals(own)
    return _globals[key]


@view_operation
def scope_roots(view: View, scope: str, first: int = 0, at_least: int | None = None) -> dict[str, Any]:
    """With `at_least`, gives only such further globals as are quickly found, and `more` if others follow."""
    if scope == "locals":
        variables = scopes.local_symbols(gdb.selected_frame())
        return _with_target(view, [_variable_root(view, *one) for one in variables])
    listing = _globals_of(view)
    roots: list[Place] = []
    pause = time.monotonic() + PAGE_SECONDS
    while variable := listing.at(first + len(roots)):
        if at_least and len(roots) >= at_least and time.monotonic() > pause:
            return {**_with_target(view, roots), "more": True}
        roots.append(_variable_root(view, *variable))
    return _with_target(view, roots)


def _expression_root(view: View, expression: str) -> Place:
    try:
        tree = syntax.parse(expression)
        value = evaluate(expression, tree, view.allow_calls)
        # A pointer that is really in memory has not been read yet.
        is_read = plain(value.type).code == gdb.TYPE_CODE_PTR and not value.is_lazy
        if is_read and (value.address is not None or syntax.is_arithmetic(tree)):
            return {**view.result(value), "key": f"={expression}"}
    except (gdb.error, UnicodeError) as error:
        place = failed_place(error)
        is_refused = "error" in place and not isinstance(error, gdb.MemoryError)
        return {**place, "key": expression, **({"refusal": reason_of(error)} if is_refused else {})}
    block = scopes.block_of(gdb.selected_frame())
    is_name = expression.isidentifier() and syntax.is_variable(tree)
    symbol = gdb.lookup_symbol(expression, block)[0] if block and is_name else None
    if symbol and (copy := scopes.kept_copy(symbol, block)):
        value = copy.value(gdb.selected_frame())
        return {**view.place(value, declared=True), "key": _key(copy, value), "isOtherCopy": True}
    key = _key(symbol, value) if symbol else f"={expression}"
    return {**view.place(value, declared=symbol is not None), "key": key}


def roots_of(view: View, expressions: list[str]) -> dict[str, Any]:
    with setting("max-value-size", MAX_VALUE_BYTES):
        roots = [{**_expression_root(view, one), "name": one} for one in expressions]
    return _with_target(view, roots)


@view_operation
def expression_roots(view: View, expressions: list[str]) -> dict[str, Any]:
    return roots_of(view, expressions)


@view_operation
def plain_roots(view: View, expressions: list[str]) -> dict[str, Any]:
    """Leaves out those that may have a lookup. If they may have effects, whose order matters, all or none."""
    plain_ones = [one for one in expressions if screening.is_plain(one)]
    return roots_of(view, [] if view.allow_calls and plain_ones != expressions else plain_ones)


@view_operation
def send_layout(view: View, layout: int) -> None:
    view.layouts.send(layout)


@view_operation
def dynamic_type(view: View, where: dict[str, Any]) -> dict[str, int] | None:
    """The class of the whole object that this one is a part of, and how far before it that starts."""
    value = view.locate(where)
    try:
        whole = plain(value.dynamic_type)
        name = plain(value.type).name
        if whole.name == name or all(base.name != name for base in ancestry(whole)):
            return None
    except gdb.error:
        return None
    size = whole.pointer().sizeof

    def word(address: int, signed: bool) -> int:
        return int.from_bytes(memory.read(address, size) or b"", target_order(), signed=signed)

    # The Itanium C++ ABI keeps the offset to the top two words before the vtable's first function.
    shift = word(word(int(where["address"]), False) - 2 * size, True)
    return {"layout": view.layouts.need(whole), "shift": shift}


@view_operation
def concrete_type(view: View, where: dict[str, Any]) -> int | None:
    found = rust.concrete_type(view.locate(where))
    return None if found is None else view.layouts.need(found)


@view_operation
def static_ranges(_view: View) -> list[list[int]]:
    return symbols.static_ranges()


@view_operation
def symbol_at(_view: View, address: str) -> str | None:
    return symbols.symbol_at(int(address))


@view_operation
def thread_with(_view: View, tid: int) -> int | None:
    return next((one.global_num for one in gdb.selected_inferior().threads() if one.ptid[1] == tid), None)


@view_operation
def virtual_base_offset(view: View, where: dict[str, Any], index: int) -> int:
    value = view.locate(where)
    start, base = address_of(value), address_of(value[plain(value.type).fields()[index]])
    if start is None or base is None:
        raise gdb.error("The virtual base is not in memory.")
    return base - start


@view_operation
def static_place(view: View, layout: int, index: int) -> Place:
    type_ = view.layouts.types[layout]
    try:
        return view.place(static_member(type_, index), declared=True)
    except gdb.error as error:
        return failed_place(error, plain(type_).fields()[index].type)


@view_operation
def resolved_place(view: View, where: dict[str, Any]) -> Place:
    """For a type whose layout depends on the frame or on the value."""
    return view.place(view.locate(where), declared=True)


@view_operation
def active_variant(view: View, where: dict[str, Any]) -> str | None:
    variants = rust.variants_of(plain(view.locate(where).type)) or []
    return variants[0].name if len(variants) == 1 else None


@view_operation
def formatted(view: View, where: dict[str, Any]) -> Place:
    return view.text_of(view.locate(where))


@view_operation
def print_values(view: View, values: list[dict[str, Any]], seconds: float) -> list[Place | None]:
    """Answers for the first value, and for as many of the others as are quickly done."""
    answers = []
    pause = time.monotonic() + BATCH_SECONDS
    lookups = printers.lookups_in_order()
    for where in values:
        answers.append(printing.printed(view, where, seconds, lookups))
        if time.monotonic() > pause:
            break
    return answers


@view_operation
def printed_children(view: View, handle: int, first: int) -> list[Place]:
    return printing.page_of(view, view.held[handle], first)
