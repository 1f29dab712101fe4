"""Keeps expressions and pretty printers from changing the program or hanging GDB."""
from __future__ import annotations

import re
import signal
import sys
from contextlib import contextmanager
from types import FrameType
from typing import Any, Callable, Iterator

import gdb

# GDB swallows an Overdue in a printer that another printer has led to, so it is raised again and again.
REPEAT_SECONDS = 0.005

_QUOTED = re.compile(r"""  "(?:\\.|[^"\\])*"  |  '(?:\\.|[^'\\])*'  """, re.VERBOSE)
_WRITES = re.compile(r"\+\+|--|<<=|>>=|(?<![=!<>.])=(?!=)")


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


def limited(seconds: float, work: Callable[[], Any]) -> Any:
    """Runs Python code that may never return. Raises Overdue after that long."""
    before = signal.signal(signal.SIGALRM, _on_alarm)
    signal.setitimer(signal.ITIMER_REAL, max(seconds, 0.001), REPEAT_SECONDS)
    try:
        return _interruptible(work)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        sys.settrace(None)
        signal.signal(signal.SIGALRM, before or signal.SIG_IGN)


def _spelled(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "unlimited" if value is None else str(value)


@contextmanager
def setting(name: str, value: Any) -> Iterator[None]:
    before = gdb.parameter(name)
    if before == value:
        yield
        return
    try:
        gdb.execute(f"set {name} {_spelled(value)}", to_string=True)
        yield
    finally:
        gdb.execute(f"set {name} {_spelled(before)}", to_string=True)


@contextmanager
def side_effects(allowed: bool) -> Iterator[None]:
    if allowed:
        yield
        return
    with setting("may-call-functions", False), setting("may-write-memory", False):
        yield


def refuse_writes(expression: str) -> None:
    """GDB cannot forbid writes to the registers of a live program, so the operators are refused."""
    if _WRITES.search(_QUOTED.sub("", expression)):
        raise gdb.error("It would change the program. Set allowCalls to permit that.")


def reason_of(error: BaseException) -> str:
    """An exception as a user should read it."""
    text = str(error)
    if "may-call-functions" in text:
        return "It would call a function in the program. Set allowCalls to permit that."
    if text.startswith("Writing to memory is not allowed"):
        return "It would change the program. Set allowCalls to permit that."
    return text if isinstance(error, (gdb.error, gdb.GdbError)) else f"{type(error).__name__}: {text}"
