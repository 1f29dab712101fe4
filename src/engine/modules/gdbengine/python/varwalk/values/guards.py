"""Keeps expressions and pretty printers from changing the program or hanging GDB."""
from __future__ import annotations

import signal
import sys
from contextlib import contextmanager
from types import FrameType
from typing import Any, Callable, Iterator

import gdb

from . import descriptors, syntax
from .operands import store
from .settings import language, setting

# GDB swallows an Overdue in a printer that another printer has led to, so it is raised again and again.
REPEAT_SECONDS = 0.005

WOULD_CHANGE = "It would change the program. Set allowCalls to permit that."


class Overdue(BaseException):
    """The time ran out. Not an Exception, so that printers do not catch it by accident."""


def _interruptible(work: Callable[[], Any]) -> Any:
    return work()


def _raise_at_next_line(_frame: FrameType, event: str, _argument: Any) -> Any:
    if event == "line":
        raise Overdue()
    return _raise_at_next_line


def _on_alarm(_number: int, frame: FrameType | None) -> None:
    # Raising only below _interruptible keeps the clean-up in `limited` safe from a second alarm.
    below = []
    while frame is not None and frame.f_code is not _interruptible.__code__:
        below.append(frame)
        frame = frame.f_back
    if frame is None:
        return
    # A printer that catches this with a bare `except` gets another inside its handler.
    for inner in below:
        inner.f_trace = _raise_at_next_line
    sys.settrace(lambda *_: None)
    raise Overdue()


signal.signal(signal.SIGALRM, _on_alarm)


def limited(seconds: float, work: Callable[[], Any]) -> Any:
    """Runs Python code that may never return. Raises Overdue after that long."""
    signal.setitimer(signal.ITIMER_REAL, max(seconds, 0.001), REPEAT_SECONDS)
    try:
        return _interruptible(work)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        sys.settrace(None)


@contextmanager
def side_effects(allowed: bool) -> Iterator[None]:
    if allowed:
        yield
        return
    with setting("may-call-functions", False), setting("may-write-memory", False):
        yield


def registers() -> list[gdb.Value]:
    frame = gdb.newest_frame()
    values = [frame.read_register(register) for register in frame.architecture().registers("save")]
    return [value for value in values if not value.is_optimized_out]


def _differ(one: gdb.Value, other: gdb.Value) -> bool:
    try:
        if one.type.code == gdb.TYPE_CODE_FLT:
            return bool(one.format_string(format="z") != other.format_string(format="z"))
        return bool(one != other)
    except gdb.error:
        return False  # The target does not give this register.


def refuse_changes(before: list[gdb.Value]) -> None:
    """GDB 13 cannot forbid writes to the registers of a live program, so they are undone and then refused."""
    changed = [(now, then) for now, then in zip(registers(), before) if _differ(now, then)]
    for now, then in changed:
        store(now, then)
    if changed:
        raise gdb.error(WOULD_CHANGE)


def evaluate(expression: str, tree: syntax.Node, allowed: bool) -> gdb.Value:
    """Call it within `side_effects`, which covers memory and calls. `tree` is the expression's parse."""
    if not allowed and syntax.assigns(tree):
        raise gdb.error(WOULD_CHANGE)
    functions = [] if allowed else list(syntax.convenience_functions(tree))
    if reserved := next((name for name in functions if name.startswith("$_")), None):
        raise gdb.error(f"{reserved} does more than compute a value. Set allowCalls to permit that.")
    before = registers() if functions or (not allowed and syntax.may_assign(tree)) else None
    try:
        if language() == "fortran":
            with side_effects(False):
                descriptors.refuse_backward_subscripts(expression)
        return gdb.parse_and_eval(syntax.one_line(expression))
    finally:
        if before is not None:
            refuse_changes(before)


def reason_of(error: BaseException) -> str:
    """An exception as a user should read it."""
    text = str(error)
    if "may-call-functions" in text:
        return "It would call a function in the program. Set allowCalls to permit that."
    if "Writing to memory is not allowed" in text:
        return WOULD_CHANGE
    return text if isinstance(error, (gdb.error, gdb.GdbError)) else f"{type(error).__name__}: {text}"
