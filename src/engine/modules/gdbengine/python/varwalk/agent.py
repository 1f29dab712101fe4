"""Serves the server's questions over descriptor 3. agent.ts describes the frames."""
from __future__ import annotations

import json
import signal
import socket
import struct
from contextlib import contextmanager
from typing import Any, Callable, Iterator, NamedTuple, TypeVar

import gdb

HEADER = struct.Struct("<II")
INTERRUPTIONS = {signal.SIGINT, signal.SIGALRM}

Operation = TypeVar("Operation", bound=Callable[..., Any])


class WithBytes(NamedTuple):
    """What an operation returns to send raw bytes beside its JSON result."""

    result: Any
    data: bytes


_operations: dict[str, Callable[..., Any]] = {}


def operation(function: Operation) -> Operation:
    """Lets the server call this function by its name, with keyword arguments."""
    _operations[function.__name__] = function
    return function


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Half a frame would put the two sides out of step for good."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTIONS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Link:
    def __init__(self) -> None:
        self.pipe = socket.socket(fileno=3)
        self.pipe.setblocking(True)
        self.last_id = 0

    def send(self, message: dict[str, Any], data: bytes = b"") -> None:
        text = json.dumps(message, separators=(",", ":"), allow_nan=False).encode()
        frame = b"".join((HEADER.pack(len(text), len(data)), text, data))
        with _uninterrupted():
            self.pipe.sendall(frame)

    def read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            piece = self.pipe.recv(size - len(data), socket.MSG_WAITALL)
            if not piece:
                raise gdb.GdbError("The varwalk server has gone.")
            data += piece
        return data

    def serve_one(self) -> bool:
        """Answers the next question. False if it was the order to release a held program."""
        with _uninterrupted():
            message = json.loads(self.read(HEADER.unpack(self.read(HEADER.size))[0]))
            if "release" in message:
                return False
            number = self.last_id = message["id"]
        try:
            answer = _operations[message["operation"]](**message["args"])
            result, data = answer if isinstance(answer, WithBytes) else (answer, b"")
            self.send({"id": number, "result": result}, data)
        except BaseException as error:
            name = type(error).__name__
            self.send({"id": number, "error": str(error) or name, "exception": name})
            if isinstance(error, KeyboardInterrupt):
                raise
        return True


class _Serve(gdb.MICommand):
    """-varwalk-serve ID: answers the questions up to that one, unless a hit has already."""

    def __init__(self, link: _Link) -> None:
        super().__init__("-varwalk-serve")
        self.link = link

    def invoke(self, argv: list[str]) -> None:
        while self.link.last_id < int(argv[0]):
            self.link.serve_one()


class _Hit(gdb.Function):
    """$_varwalk_hit(ID): holds the program while the server looks at it, then lets it go on.

    It is a breakpoint's condition and is always false, so GDB reports no stop and a step that is in
    progress carries on.
    """

    def __init__(self, link: _Link) -> None:
        super().__init__("_varwalk_hit")
        self.link = link
        self.holding = False

    def invoke(self, number: gdb.Value) -> bool:
        if self.holding:
            return False
        self.holding = True
        try:
            self.link.send({"hit": int(number), "thread": gdb.selected_thread().global_num})
            while self.serve_through_interrupts():
                pass
        finally:
            self.holding = False
        return False

    def serve_through_interrupts(self) -> bool:
        try:
            return self.link.serve_one()
        except KeyboardInterrupt:
            return True


def install() -> None:
    link = _Link()
    _Serve(link)
    _Hit(link)
