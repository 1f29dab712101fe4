"""Tells a signal handler's return to a breakpoint from a new hit of it.

A signal that waits while the program is stopped is taken before the instruction at the breakpoint. Its
handler returns to that instruction, and LLDB reports the breakpoint again.
"""
from __future__ import annotations

from typing import Tuple

import lldb

from . import lldb_session
from .calls import Json, operation
from .lldb_machine import bytes_of
from .lldb_rests import thread_status
from .lldb_session import process, target

# A thread, its program counter and its stack pointer.
Place = Tuple[int, int, int]

# A step over one of these may never end.
SYSTEM_CALLS = ("syscall", "sysenter", "int", "svc", "ecall", "sc")
# Below a handler lie its trampoline and the code that it has interrupted. Inlined frames may come between.
HANDLER_FRAMES = 4

# Where threads stood when they were seen to enter a handler.
_interrupted: set[Place] = set()
# The registers of each thread that stands at a breakpoint and has handlers.
_registers: dict[Place, bytes] = {}


def _place(frame: lldb.SBFrame) -> Place:
    return frame.GetThread().GetThreadID(), frame.GetPC(), frame.GetSP()


def _handles_passed_signals(thread: lldb.SBThread) -> bool:
    caught = int(thread_status(thread.GetThreadID()).get("SigCgt", "0"), 16)
    table = process().GetUnixSignals()
    # 32 and 33 are the C library's own, and every program with threads has handlers for them.
    numbers = (bit + 1 for bit in range(caught.bit_length()) if caught >> bit & 1 and bit + 1 not in (32, 33))
    return any(not table.GetShouldSuppress(number) for number in numbers)


def judge_hit(thread: lldb.SBThread) -> Json:
    """For a thread at a breakpoint: whether a handler has returned there, or at least may have."""
    frame = thread.GetFrameAtIndex(0)
    place = _place(frame)
    before = _registers.pop(place, None)
    if _handles_passed_signals(thread):
        general = frame.GetRegisters().GetValueAtIndex(0)
        _registers[place] = b"".join(bytes_of(register.GetData()) for register in general)
    returned = place in _interrupted
    _interrupted.discard(place)
    return {"returned": returned, "unmoved": before is not None and before == _registers.get(place)}


def forget_other_places() -> None:
    """At each stop: a thread that has moved on may come back with the same registers."""
    for place in list(_registers):
        if _place(process().GetThreadByID(place[0]).GetFrameAtIndex(0)) != place:
            del _registers[place]


def _step(thread: lldb.SBThread) -> None:
    """Returns when it is done. The adapter hears nothing of it."""
    lldb_session.debugger.SetAsync(False)
    try:
        thread.StepInstruction(False)
    finally:
        lldb_session.debugger.SetAsync(True)


@operation
def leave_breakpoints(_: Json) -> Json:
    while _registers:
        place = _registers.popitem()[0]
        thread = process().GetThreadByID(place[0])
        frame = thread.GetFrameAtIndex(0)
        instruction = target().ReadInstructions(frame.GetPCAddress(), 1).GetInstructionAtIndex(0)
        if _place(frame) != place or instruction.GetMnemonic(target()) in SYSTEM_CALLS:
            continue
        _step(thread)
        if process().GetState() == lldb.eStateExited:
            return {"event": "exited", "exitCode": process().GetExitStatus()}
        if place in (_place(thread.GetFrameAtIndex(level)) for level in range(HANDLER_FRAMES)):
            _interrupted.add(place)
        if thread.GetStopReason() not in (lldb.eStopReasonPlanComplete, lldb.eStopReasonTrace):
            return {"event": "stopped"}
    return {}
