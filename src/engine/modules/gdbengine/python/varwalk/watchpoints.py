"""Keeps GDB from tripping over watchpoints that it has accepted."""
from __future__ import annotations

import re
from contextlib import suppress

import gdb

from .agent import operation

# The dynamic loader calls this function before and after it changes the set of libraries (see link.h).
LOADER_HOOK = "_dl_debug_state"
LOADER_STATE = "*(int *)((char **)&_r_debug + 3)"
RT_DELETE = 2


@operation
def watchpoint_fits(number: int) -> bool:
    """GDB accepts more hardware watchpoints than there are registers, and finds out at each resume."""
    gdb.execute("set breakpoint always-inserted on")
    try:
        gdb.execute(f"enable {number}", to_string=True)
        return True
    except gdb.error as error:
        return "hardware" not in str(error)
    finally:
        gdb.execute("set breakpoint always-inserted off")


def _variables(point: gdb.Breakpoint, objfiles: list[gdb.Objfile]) -> list[gdb.Symbol]:
    """What a watchpoint may be naming in the libraries among `objfiles`."""
    found = (
        objfile.lookup_global_symbol(name) or objfile.lookup_static_symbol(name)
        for name in re.findall(r"(?<![\w.>])[A-Za-z_][\w:]*", point.expression or "")
        for objfile in objfiles
        if objfile.filename != gdb.current_progspace().filename
    )
    return [symbol for symbol in found if symbol]


def _count_readable(point: gdb.Breakpoint) -> int:
    count = 0
    for symbol in _variables(point, gdb.objfiles()):
        with suppress(gdb.error, TypeError):
            gdb.selected_inferior().read_memory(symbol.value().address, 1)
            count += 1
    return count


def _at_risk() -> list[gdb.Breakpoint]:
    software = [point for point in gdb.breakpoints() if point.type == gdb.BP_WATCHPOINT]
    return [point for point in software if _variables(point, gdb.objfiles())]


class _UnloadGuard(gdb.Breakpoint):
    """Disables software watchpoints on libraries' variables for as long as the loader is unmapping.

    GDB checks each enabled one just after it has dropped a library, and crashes on one that was deleted.
    """

    def __init__(self) -> None:
        super().__init__(LOADER_HOOK, internal=True)
        self.suspended: list[tuple[gdb.Breakpoint, int]] = []

    def stop(self) -> bool:
        # Where the loader has probes, GDB drops the library only after this call.
        for point, readable in self.suspended:
            if point.is_valid():
                point.enabled = _count_readable(point) >= readable
        self.suspended = []
        if gdb.parse_and_eval(LOADER_STATE) == RT_DELETE:
            self.suspended = [(point, _count_readable(point)) for point in _at_risk() if point.enabled]
        for point, _ in self.suspended:
            point.enabled = False
        return False


class _Libraries:
    """GDB crashes on a watchpoint whose variable has gone with its library, so that watchpoint goes too."""

    def __init__(self) -> None:
        self.guard: _UnloadGuard | None = None

    def on_free(self, event: gdb.FreeObjFileEvent) -> None:
        if gdb.selected_inferior().pid == 0:
            return
        for point in gdb.breakpoints():
            if _variables(point, [event.objfile]):
                point.delete()

    def on_point(self, point: gdb.Breakpoint) -> None:
        if point.type == gdb.BP_WATCHPOINT:
            gdb.post_event(self.place_guard)

    def place_guard(self) -> None:
        wanted = bool(_at_risk())
        if wanted and not self.guard:
            self.guard = _UnloadGuard()
        elif self.guard and not wanted:
            self.guard.delete()
            self.guard = None


def install() -> None:
    if hasattr(gdb.events, "free_objfile"):  # From GDB 13 on.
        libraries = _Libraries()
        gdb.events.free_objfile.connect(libraries.on_free)
        gdb.events.breakpoint_created.connect(libraries.on_point)
        gdb.events.breakpoint_deleted.connect(libraries.on_point)
