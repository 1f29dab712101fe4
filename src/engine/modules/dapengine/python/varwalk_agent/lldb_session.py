"""LLDB's target and frames, and expressions in them."""
from __future__ import annotations

import os
import re

import lldb

from .calls import Json, Refusal, operation, present

# A frame's id is its thread's id times this, plus its level.
LEVELS = 2 ** 24

debugger: lldb.SBDebugger = None
source_map: list[tuple[str, str]] = []


def target() -> lldb.SBTarget:
    return debugger.GetSelectedTarget()


def process() -> lldb.SBProcess:
    return target().GetProcess()


def stub_answer(packet: str) -> str:
    """Sends a packet of GDB's remote protocol. A local process has a stub too; a core has none."""
    result = lldb.SBCommandReturnObject()
    debugger.GetCommandInterpreter().HandleCommand(f"process plugin packet send {packet}", result)
    output: str = result.GetOutput() or ""
    return output.partition("response: ")[2]


def frame_of(arguments: Json) -> lldb.SBFrame | None:
    if "frameId" not in arguments:
        return None
    thread, level = divmod(arguments["frameId"], LEVELS)
    frame = process().GetThreadByID(thread).GetFrameAtIndex(level)
    if not frame.IsValid():
        raise Refusal("The frame is gone.")
    return frame


def path_of(file: lldb.SBFileSpec) -> str | None:
    """LLDB applies the source map to the files of frames, but not to those of addresses and units."""
    if not file.IsValid() or not file.fullpath:
        return None
    path: str = os.path.normpath(file.fullpath)
    for origin, place in source_map:
        origin, place = os.path.join(os.path.normpath(origin), ""), os.path.join(place, "")
        if path.startswith(origin) and not (path.startswith(place) and place.startswith(origin)):
            return place + path[len(origin):]
    return path


def bare_name(name: str | None) -> str | None:
    """A function's name without its parameters, or the return type that a template's has."""
    if not name or ")" not in name:
        return name
    depth, end = 0, len(name)
    for index in range(name.rindex(")"), -1, -1):
        depth += (name[index] in ")>") - (name[index] in "(<")
        if depth == 0 and end == len(name):
            end = index
            if "operator" in name:
                break
        elif depth == 0 and name[index] == " ":
            return name[index + 1:end]
    return name[:end] if name[end:end + 11] != "(anonymous " else name


def place_of(address: lldb.SBAddress) -> Json:
    line = address.GetLineEntry()
    name = address.GetFunction().GetDisplayName() or address.GetSymbol().GetDisplayName()
    source = {"file": path_of(line.GetFileSpec()), "line": line.GetLine()} if line.GetLine() else {}
    return present(function=bare_name(name), **source)


def complaint(error: lldb.SBError) -> str:
    lines = (error.GetCString() or "It has no value.").strip().splitlines()
    first = next((line for line in lines if "error: " in line), lines[0])
    return re.sub(r"^(error: )?(<user expression \d+>:\d+:\d+: )?", "", first)


def text_of(value: lldb.SBValue, depth: int = 2) -> str:
    """A short form: the value, its summary, or its first members."""
    parts = " ".join(filter(None, (value.GetValue(), value.GetSummary())))
    count = value.GetNumChildren(11) if not value.GetValue() and '"' not in parts else 0
    if count == 0 or depth == 0:
        return parts or ("{...}" if count else "")
    members = [value.GetChildAtIndex(index) for index in range(min(count, 10))]
    texts = [
        ("" if (member.GetName() or "[").startswith("[") else f"{member.GetName()} = ")
        + text_of(member, depth - 1)
        for member in members
    ]
    return "{" + ", ".join(texts + ["..."] * (count > 10)) + "}"


def _select(arguments: Json) -> None:
    frame = frame_of(arguments)
    if frame:
        process().SetSelectedThread(frame.GetThread())
        frame.GetThread().SetSelectedFrame(frame.GetFrameID())


@operation
def console(arguments: Json) -> Json:
    _select(arguments)
    output = ""
    for line in arguments["command"].splitlines():
        result = lldb.SBCommandReturnObject()
        debugger.GetCommandInterpreter().HandleCommand(line, result)
        if not result.Succeeded():
            raise Refusal((output + (result.GetError() or "It failed.")).strip())
        output += (result.GetOutput() or "") + (result.GetError() or "")
    frame = process().GetSelectedThread().GetSelectedFrame()
    if "frameId" not in arguments or not frame.IsValid():
        return {"output": output}
    return {"output": output, "threadId": frame.GetThread().GetThreadID(), "frame": frame.GetFrameID()}


@operation
def complete(arguments: Json) -> list[str]:
    _select(arguments)
    text = arguments["text"]
    line = text if arguments["console"] else f"expression -- {text}"
    found = lldb.SBStringList()
    debugger.GetCommandInterpreter().HandleCompletion(line, len(line.encode()), 0, -1, found)
    head = text[:text.rfind(" ") + 1]
    # The first is what they have in common.
    return [head + word for word in list(found)[1:] if (head + word).startswith(text)]
