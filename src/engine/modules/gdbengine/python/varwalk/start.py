"""Sets the agent up in a new GDB."""
from __future__ import annotations

import ctypes
import os
from contextlib import suppress

from . import (
    agent,
    arguments,
    completion,
    conditions,
    console,
    inspection,
    libraries,
    own_steps,
    processes,
    read_ahead,
    stacks,
    stops,
    values,
    watchpoints,
)

__all__ = [
    "arguments",
    "completion",
    "inspection",
    "libraries",
    "own_steps",
    "processes",
    "stacks",
    "start",
    "stops",
]

PR_SET_CHILD_SUBREAPER = 36


def start(printers: list[str]) -> None:
    # A daemon that the program leaves behind then stays GDB's descendant, and is ended with the session.
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    # GDB passes whatever it has inherited on to the program.
    for descriptor in map(int, os.listdir("/proc/self/fd")):
        with suppress(OSError):
            os.set_inheritable(descriptor, descriptor <= 2)
    agent.install()
    conditions.install()
    console.install()
    read_ahead.install()
    watchpoints.install()
    values.install(printers)
