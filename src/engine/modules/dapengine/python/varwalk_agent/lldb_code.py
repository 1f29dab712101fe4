"""The program's code inside LLDB: breakpoints, files, functions and libraries."""
from __future__ import annotations

import os
import re
from typing import Callable

import lldb

from .calls import Json, Refusal, operation, present
from .lldb_modules import match_modules, name_of
from .lldb_session import bare_name, path_of, place_of, process, target

# By the request that made them, then by their place.
_breakpoints: dict[str, dict[tuple[str, str | None], lldb.SBBreakpoint]] = {}


def _at_function(name: str, file: str | None) -> lldb.SBBreakpoint:
    files = lldb.SBFileSpecList()
    if file:
        files.Append(lldb.SBFileSpec(file, False))
    return target().BreakpointCreateByName(name, lldb.eFunctionNameTypeAuto, lldb.SBFileSpecList(), files)


def _at_address(address: str, _: str | None = None) -> lldb.SBBreakpoint:
    return target().BreakpointCreateByAddress(int(address, 16))


def _replace(arguments: Json, field: str, make: Callable[[str, str | None], lldb.SBBreakpoint]) -> Json:
    old = _breakpoints.get(field, {})
    new = _breakpoints[field] = {}
    for wanted in arguments["breakpoints"]:
        key = (wanted[field], wanted.get("file"))
        new[key] = old.pop(key) if key in old else make(*key)
        new[key].SetCondition(wanted.get("condition", ""))
    for unwanted in old.values():
        target().BreakpointDelete(unwanted.GetID())
    return {"breakpoints": [{"id": one.GetID(), "verified": True} for one in new.values()]}


@operation
def set_function_breakpoints(arguments: Json) -> Json:
    return _replace(arguments, "name", _at_function)


@operation
def set_instruction_breakpoints(arguments: Json) -> Json:
    return _replace(arguments, "instructionReference", _at_address)


def _locations(point: lldb.SBBreakpoint) -> list[Json]:
    addresses = [(one.GetAddress(), one.GetLoadAddress()) for one in point]
    return [
        present(address=None if loaded == lldb.LLDB_INVALID_ADDRESS else hex(loaded), **place_of(address))
        for address, loaded in addresses
    ]


@operation
def locations(arguments: Json) -> list[list[Json]]:
    return [_locations(target().FindBreakpointByID(number)) for number in arguments["ids"]]


@operation
def source_path(arguments: Json) -> str:
    file: str = arguments["file"]
    name = os.path.basename(os.path.realpath(file))
    if "line" not in arguments or target().FindCompileUnits(lldb.SBFileSpec(file, False)).GetSize():
        return file
    probe = target().BreakpointCreateByLocation(name, arguments["line"])
    named: list[str] = [one["file"] for one in _locations(probe) if "file" in one]
    target().BreakpointDelete(probe.GetID())
    same = [path for path in named if os.path.realpath(path) == os.path.realpath(file)]
    return file if file in same or not same else same[0]


@operation
def jump(arguments: Json) -> None:
    if "address" in arguments:
        probe = _at_address(arguments["address"])
    elif "function" in arguments:
        probe = _at_function(arguments["function"], arguments.get("file"))
    else:
        probe = target().BreakpointCreateByLocation(arguments["file"], arguments["line"])
    found = [one["address"] for one in _locations(probe) if "address" in one]
    target().BreakpointDelete(probe.GetID())
    frame = process().GetThreadByID(arguments["threadId"]).GetFrameAtIndex(0)
    if not found or not frame.SetPC(int(found[0], 16)):
        raise Refusal("There is no code there.")


@operation
def loaded_sources(_: Json) -> Json:
    paths: dict[str | None, None] = {}
    for module in target().module_iter():
        units = list(module.compile_unit_iter())
        paths.update((path_of(unit.GetFileSpec()), None) for unit in units)
        for unit in units:
            files = (unit.GetSupportFileAtIndex(index) for index in range(unit.GetNumSupportFiles()))
            paths.update((path_of(file), None) for file in files)
    return {"sources": [{"path": path} for path in paths if path and "<built-in>" not in path]}


@operation
def functions(arguments: Json) -> list[Json]:
    query = arguments["query"]
    pattern = re.sub(r"[][.*+?^$(){}|\\]", r"\\\g<0>", query) or "."
    matches = {}
    for found in target().FindGlobalFunctions(pattern, 0, lldb.eMatchTypeRegex):
        function = found.GetFunction()
        name = bare_name(function.GetDisplayName())
        if name and query in name:
            start = function.GetStartAddress()
            place = {key: value for key, value in place_of(start).items() if key != "function"}
            matches[function.GetDisplayName(), place.get("file")] = {
                "name": name, "signature": function.GetDisplayName(), **place,
            }
    return sorted(matches.values(), key=lambda match: bool(match["name"] != query))[:arguments["limit"]]


@operation
def libraries(_: Json) -> list[Json]:
    match_modules()
    found = []
    for module in list(target().module_iter())[1:]:
        address = module.FindSection(".text").GetLoadAddress(target())
        path = name_of(module)
        if address != lldb.LLDB_INVALID_ADDRESS and path and path.startswith("/"):
            found.append({"path": path, "address": hex(address), "symbols": module.GetNumSymbols() > 0})
    return found
