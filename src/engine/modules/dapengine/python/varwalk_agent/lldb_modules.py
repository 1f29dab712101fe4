"""Keeps LLDB's modules those that an attached process has mapped.

LLDB opens a module by its name, which after a rebuild or in another container leads to another file.
"""
from __future__ import annotations

import os
import re

import lldb

from .lldb_session import process, target

DELETED = " (deleted)"
MAPPING = re.compile(r"^(\w+)-(\w+) (\S+) (\w+) \S+ \d+ +(/.*)$", re.MULTILINE)

# Only an attached process is checked: a launched one has just opened the same files as LLDB.
attached = False
_checked: set[tuple[int, str]] = set()


def keep_program(debugger: lldb.SBDebugger, pid: int) -> None:
    """Before attaching. LLDB keeps the program that it was given only under the process's name for it."""
    name = os.readlink(f"/proc/{pid}/exe").removesuffix(DELETED)
    debugger.GetSelectedTarget().GetModuleAtIndex(0).SetPlatformFileSpec(lldb.SBFileSpec(name, False))


def name_of(module: lldb.SBModule) -> str | None:
    """Its path as the process knows it."""
    path: str | None = module.GetPlatformFileSpec().fullpath
    return path and re.sub(r"^/proc/\d+/root(?=/)", "", os.path.normpath(path))


def _mapped_code(pid: int) -> list[tuple[int, int, str]]:
    """For each file with code: the bounds of its first mapping, and its name."""
    with open(f"/proc/{pid}/maps", errors="surrogateescape") as maps:
        mappings = MAPPING.findall(maps.read())
    firsts: dict[str, tuple[int, int, str]] = {}
    found = []
    for start, end, permissions, offset, name in mappings:
        if int(offset, 16) == 0 and "x" not in permissions or name not in firsts:
            firsts[name] = (int(start, 16), int(end, 16), name)
        if "x" in permissions and firsts[name] not in found:
            found.append(firsts[name])
    return found


def _file_of(pid: int, start: int, end: int, name: str) -> str | None:
    """A path by which the mapped file can be read, if there is one."""
    paths = [f"/proc/{pid}/exe"] if os.readlink(f"/proc/{pid}/exe") == name else []
    if not name.endswith(DELETED):
        is_ours = os.readlink(f"/proc/{pid}/ns/mnt") == os.readlink("/proc/self/ns/mnt")
        paths.insert(0, name if is_ours else f"/proc/{pid}/root{name}")
    # Opening this one takes a privilege.
    paths.append(f"/proc/{pid}/map_files/{start:x}-{end:x}")
    return next((path for path in paths if os.path.exists(path) and os.access(path, os.R_OK)), None)


def _is_file(module: lldb.SBModule, path: str | None) -> bool:
    own = module.GetFileSpec().fullpath
    return bool(own and path and os.path.exists(own) and os.path.samefile(own, path))


def match_modules() -> list[str]:
    """Replaces each module that is not the mapped file. Gives a warning for each that cannot be read."""
    pid, warnings = process().GetProcessID(), []
    for start, end, name in _mapped_code(pid) if attached else []:
        path = name.removesuffix(DELETED)
        if (start, path) in _checked or process().ReadMemory(start, 4, lldb.SBError()) != b"\x7fELF":
            continue
        _checked.add((start, path))
        module, file = target().ResolveLoadAddress(start).GetModule(), _file_of(pid, start, end, name)
        if module.IsValid() and _is_file(module, file):
            continue
        if module.IsValid():
            target().ClearModuleLoadAddress(module)
            target().RemoveModule(module)
        module = target().AddModule(file, None, None) if file else lldb.SBModule()
        if module.IsValid():
            module.SetPlatformFileSpec(lldb.SBFileSpec(path, False))
            slide = start - module.GetObjectFileHeaderAddress().GetFileAddress()
            target().SetModuleLoadAddress(module, slide)
        else:
            warnings.append(
                f'"{path}" was replaced or deleted after the process loaded it, so its code has no symbols. '
                "Restart the process to debug that code."
            )
    return warnings
