"""The process inside LLDB: its stops, its stacks and its signals."""
from __future__ import annotations

import itertools
import re
import signal

import lldb

from . import lldb_handlers, lldb_modules
from .calls import Json, Refusal, operation, present
from .lldb_machine import PAGE
from .lldb_rests import held_back
from .lldb_session import (
    LEVELS, bare_name, complaint, path_of, process, source_map, stub_answer, target, text_of,
)

CATCHES = {"__cxa_throw": "throw", "__cxa_rethrow": "throw", "__cxa_begin_catch": "catch"}
# They do not stop the program at first, as in GDB.
ROUTINE_SIGNALS = ("SIGWINCH", "SIGCHLD", "SIGALRM", "SIGURG", "SIGIO", "SIGVTALRM", "SIGPROF")
MAX_ARGUMENT_TEXT = 200
FAULT_ADDRESS = re.compile(r"fault address[:=] ?(0x[0-9a-f]+)")
# How LD_PRELOAD, its kin and GLIBC_TUNABLES begin when they come from the launcher.
MASKED_VARIABLES = {b"\x01D_": b"L", b"\x01LI": b"G"}


def _unmask(args: list[str]) -> None:
    """Restores the first letters that were hidden from the launcher.

    The program stands at its first instruction, with argc, argv and the environment on top of the stack.
    """
    width, error = process().GetAddressByteSize(), lldb.SBError()
    argv = process().GetThreadAtIndex(0).GetFrameAtIndex(0).GetSP() + width
    for index, word in enumerate(args, 1):
        if word.startswith("-"):
            address = process().ReadPointerFromMemory(argv + index * width, error)
            if error.Fail() or process().ReadMemory(address, 1, error) != b"_":
                raise Refusal("Its arguments are not where they should be.")
            process().WriteMemory(address, b"-", error)
    for index in itertools.count(len(args) + 2):
        address = process().ReadPointerFromMemory(argv + index * width, error)
        if error.Fail() or not address:
            break
        letter = MASKED_VARIABLES.get(process().ReadMemory(address, 3, error))
        if letter:
            process().WriteMemory(address, letter, error)


def _check_core(program: lldb.SBModule) -> None:
    """A core holds the first page of each file that was mapped, and that page holds the file's build id."""
    build_id, found = bytes.fromhex((program.GetUUIDString() or "").replace("-", "")), False
    regions, region = process().GetMemoryRegions(), lldb.SBMemoryRegionInfo()
    for index in range(regions.GetSize()):
        regions.GetMemoryRegionAtIndex(index, region)
        page = process().ReadMemory(region.GetRegionBase(), PAGE, lldb.SBError()) or b""
        if page.startswith(b"\x7fELF") and region.GetName() != "[vdso]":
            if build_id in page:
                return
            found = True
    # A shorter id is a checksum that LLDB has made up for a file with none.
    if found and len(build_id) >= 8:
        raise Refusal("It does not match the program. Give the very build that wrote it.")


def _check_stub() -> None:
    """With gdbserver LLDB resumes one byte past each breakpoint, in the middle of an instruction."""
    if not re.search("triple|cputype", stub_answer("qHostInfo")):
        raise Refusal('LLDB needs "lldb-server gdbserver" there. Use gdbengine for GDB\'s own gdbserver.')


@operation
def prepare_target(arguments: Json) -> list[str]:
    if not process().IsValid() or process().GetState() != lldb.eStateStopped:
        raise Refusal("No stopped process came of it.")
    source_map[:] = arguments["sourceMap"]
    lldb_modules.attached = arguments["kind"] == "attach"
    warnings = lldb_modules.match_modules()
    program = target().GetModuleAtIndex(0)
    if arguments["kind"] == "launch":
        _unmask(arguments["args"])
    elif arguments["kind"] == "core":
        _check_core(program)
    elif arguments["kind"] == "remote":
        _check_stub()
    for name in ROUTINE_SIGNALS:
        _set_rule({"name": name, "stop": False, "pass": True})
    _set_rule({"name": "SIGINT", "stop": True, "pass": False})
    if not program.IsValid() or any(unit.GetNumLineEntries() for unit in program.compile_unit_iter()):
        return warnings
    lack = "has no debug information, so there are no lines or variables. Build it with -g."
    return [*warnings, f'"{lldb_modules.name_of(program)}" {lack}']


@operation
def step_instruction(arguments: Json) -> None:
    error = lldb.SBError()
    process().GetThreadByID(arguments["threadId"]).StepInstruction(arguments["over"], error)
    if error.Fail():
        raise Refusal(complaint(error))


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
        fault = FAULT_ADDRESS.search(detail) if name in ("SIGSEGV", "SIGBUS") else None
        description = detail or signal.strsignal(data[0])
        return present(reason="signal", signal=name, description=description, faultAddress=fault and fault[1])
    if reason in (lldb.eStopReasonException, lldb.eStopReasonWatchpoint, lldb.eStopReasonInstrumentation):
        return {"reason": "exception", "description": thread.GetStopDescription(1000)}
    return None


@operation
def causes(_: Json) -> list[Json]:
    asked = ((thread, _cause(thread)) for thread in process())
    found = [{**cause, "threadId": thread.GetThreadID()} for thread, cause in asked if cause]
    old = held_back([cause["threadId"] for cause in found])
    new = [cause for cause in found if cause["threadId"] not in old]
    lldb_handlers.forget_other_places()
    for cause in new:
        if cause["reason"] == "breakpoint":
            cause.update(lldb_handlers.judge_hit(process().GetThreadByID(cause["threadId"])))
    # A step into an inlined function runs no thread.
    return new or [cause for cause in found if cause["reason"] == "step"]


@operation
def pause(_: Json) -> Json:
    """lldb-dap's own waits for the stop. If a breakpoint's is first, it hangs and loses the threads."""
    process().SendAsyncInterrupt()
    return {}


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_ARGUMENT_TEXT else f"{text[:MAX_ARGUMENT_TEXT]}..."


def _stack_frame(thread: lldb.SBThread, frame: lldb.SBFrame) -> Json:
    line = frame.GetLineEntry()
    file = path_of(line.GetFileSpec()) if line.GetLine() else None
    in_program = frame.GetModule() == target().GetModuleAtIndex(0)
    args = [
        {"name": value.GetName() or "", "value": _shortened(text_of(value, 0))}
        for value in frame.GetVariables(True, False, False, True, lldb.eNoDynamicValues)
    ]
    return present(
        id=thread.GetThreadID() * LEVELS + frame.GetFrameID(),
        name=bare_name(frame.GetDisplayFunctionName()) or "",
        source={"path": file} if file else None,
        line=line.GetLine() if file else 0,
        instructionPointerReference=hex(frame.GetPC()),
        library=None if file and in_program else lldb_modules.name_of(frame.GetModule()),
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


def _set_rule(rule: Json) -> None:
    table = process().GetUnixSignals()
    number = table.GetSignalNumberFromName(rule["name"])
    table.SetShouldStop(number, rule["stop"])
    table.SetShouldNotify(number, rule["stop"])
    table.SetShouldSuppress(number, not rule["pass"])


@operation
def signals(arguments: Json) -> list[Json]:
    if "change" in arguments:
        _set_rule(arguments["change"])
    table, rules = process().GetUnixSignals(), []
    for number in map(table.GetSignalAtIndex, range(table.GetNumSignals())):
        name = table.GetSignalAsCString(number)
        if re.fullmatch(r"SIG[A-Z0-9]+", name):
            rules.append({
                "name": name,
                "stop": table.GetShouldStop(number),
                "pass": not table.GetShouldSuppress(number),
                "description": (signal.strsignal(number) if number < signal.NSIG else None) or name,
            })
    return rules
