"""The process inside LLDB: its stops, its stacks and its signals."""
from __future__ import annotations

import re
import signal

import lldb

from .calls import Json, Refusal, operation, present
from .lldb_session import LEVELS, bare_name, path_of, process, target, text_of

CATCHES = {"__cxa_throw": "throw", "__cxa_rethrow": "throw", "__cxa_begin_catch": "catch"}
MAX_ARGUMENT_TEXT = 200


def _restore_dashes(args: list[str]) -> None:
    """The program stands at its first instruction, with argc and argv on top of the stack."""
    width = process().GetAddressByteSize()
    argv = process().GetThreadAtIndex(0).GetFrameAtIndex(0).GetSP() + width
    for index, word in enumerate(args, 1):
        if word.startswith("-"):
            error = lldb.SBError()
            address = process().ReadPointerFromMemory(argv + index * width, error)
            if error.Fail() or process().ReadMemory(address, 1, error) != b"_":
                raise Refusal("Its arguments are not where they should be.")
            process().WriteMemory(address, b"-", error)


@operation
def prepare_target(arguments: Json) -> list[str]:
    if not process().IsValid() or process().GetState() != lldb.eStateStopped:
        raise Refusal("No stopped process came of it.")
    _restore_dashes(arguments["args"])
    program = target().GetModuleAtIndex(0)
    if not program.IsValid() or program.GetNumCompileUnits() > 0:
        return []
    name = path_of(program.GetFileSpec())
    return [f'"{name}" has no debug information, so there are no lines or variables. Build it with -g.']


def _cause(thread: lldb.SBThread) -> Json | None:
    reason = thread.GetStopReason()
    data = [thread.GetStopReasonDataAtIndex(index) for index in range(thread.GetStopReasonDataCount())]
    if reason == lldb.eStopReasonBreakpoint:
        caught = CATCHES.get(thread.GetFrameAtIndex(0).GetFunctionName())
        return present(reason="breakpoint", ids=data[::2], caught=caught)
    if reason in (lldb.eStopReasonPlanComplete, lldb.eStopReasonTrace):
        result = thread.GetStopReturnValue()
        return present(reason="step", returnValue=text_of(result) if result.IsValid() else None)
    if reason == lldb.eStopReasonSignal and data[0]:
        name = process().GetUnixSignals().GetSignalAsCString(data[0])
        detail = re.sub(r"^signal \w+:? ?", "", thread.GetStopDescription(1000))
        return present(reason="signal", signal=name, description=detail or signal.strsignal(data[0]))
    if reason in (lldb.eStopReasonException, lldb.eStopReasonWatchpoint, lldb.eStopReasonInstrumentation):
        return {"reason": "exception", "description": thread.GetStopDescription(1000)}
    return None


@operation
def causes(_: Json) -> list[Json]:
    found = ((thread, _cause(thread)) for thread in process())
    return [{**cause, "threadId": thread.GetThreadID()} for thread, cause in found if cause]


def _stack_frame(thread: lldb.SBThread, frame: lldb.SBFrame) -> Json:
    line = frame.GetLineEntry()
    file = path_of(line.GetFileSpec()) if line.GetLine() else None
    args = [
        {"name": value.GetName() or "", "value": text_of(value, 0)[:MAX_ARGUMENT_TEXT]}
        for value in frame.GetVariables(True, False, False, True, lldb.eNoDynamicValues)
    ]
    return present(
        id=thread.GetThreadID() * LEVELS + frame.GetFrameID(),
        name=bare_name(frame.GetDisplayFunctionName()) or "",
        source={"path": file} if file else None,
        line=line.GetLine() if file else 0,
        instructionPointerReference=hex(frame.GetPC()),
        library=None if file else path_of(frame.GetModule().GetFileSpec()),
        args=args,
    )


@operation
def stack_trace(arguments: Json) -> Json:
    """With no `levels` it only counts."""
    thread = process().GetThreadByID(arguments["threadId"])
    if "levels" not in arguments:
        return {"stackFrames": [], "totalFrames": thread.GetNumFrames()}
    frames = []
    for level in range(arguments["startFrame"], min(arguments["startFrame"] + arguments["levels"], LEVELS)):
        frame = thread.GetFrameAtIndex(level)
        if not frame.IsValid():
            break
        frames.append(_stack_frame(thread, frame))
    return {"stackFrames": frames}


@operation
def signals(arguments: Json) -> list[Json]:
    table = process().GetUnixSignals()
    change = arguments.get("change")
    if change:
        number = table.GetSignalNumberFromName(change["name"])
        table.SetShouldStop(number, change["stop"])
        table.SetShouldNotify(number, change["stop"])
        table.SetShouldSuppress(number, not change["pass"])
    rules = []
    for number in table.get_unix_signals_list():
        name = table.GetSignalAsCString(number)
        if re.fullmatch(r"SIG[A-Z0-9]+", name):
            rules.append({
                "name": name,
                "stop": table.GetShouldStop(number),
                "pass": not table.GetShouldSuppress(number),
                "description": (signal.strsignal(number) if number < signal.NSIG else None) or name,
            })
    return rules
