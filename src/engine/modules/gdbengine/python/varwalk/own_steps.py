"""GDB's side of a step that keeps to the program's own code. control/own-steps.ts leads it."""
from __future__ import annotations

import re
from contextlib import ExitStack, suppress
from typing import Iterator, NamedTuple

import gdb

from .agent import operation
from .selection import selected
from .stops.machine import innermost_frames, stack_pointer
from .values.settings import setting

# GDB takes longer over each breakpoint the more it has. In a large program the nearest are trapped.
MAX_TRAPS = 1000
MAX_FILES = 200
# A function that other threads keep calling is given up, since each call costs them a stop.
MAX_STRAY_HITS = 50


class Entry(NamedTuple):
    """Where a step into an own function ends."""

    address: int
    function: str
    line: int


def _function_at(pc: int) -> gdb.Block | None:
    block = gdb.block_for_pc(pc)
    while block is not None and block.function is None:
        block = block.superblock
    return block


def _is_inlined(block: gdb.Block) -> bool:
    """A lambda's block is inside another function's too, but its code starts at a symbol of its own."""
    nested = block.superblock.superblock.superblock is not None
    symbol = gdb.execute(f"info symbol {block.start}", to_string=True) if nested else ""
    return re.search(r" \+ \d+ in section", symbol) is not None


def _entries_in(symtab: gdb.Symtab, own: set[str]) -> Iterator[Entry]:
    rows: dict[tuple[int, str], tuple[gdb.Block, list[int]]] = {}
    for row in symtab.linetable():
        with suppress(RuntimeError):
            block = _function_at(row.pc)
            if block is not None:
                rows.setdefault((block.start, block.function.name), (block, []))[1].append(row.pc)
    for block, addresses in rows.values():
        function = block.function
        if function.symtab.fullname() not in own:
            continue
        inlined = _is_inlined(block)
        start = block.start if inlined else int(function.value().address)
        # The first row is the prologue, before which the arguments are not in place.
        body = sorted(address for address in addresses if address >= start)[: 1 if inlined else 2]
        if body:
            yield Entry(body[-1], function.name, function.line)


class _OwnFunctions:
    """Reads the line tables of own files, one compilation unit at a time."""

    def __init__(self, files: list[str], version: int) -> None:
        self.files = set(files)
        self.version = version
        self.units: dict[tuple[str, int], list[Entry]] = {}
        self.everywhere: list[Entry] | None = None

    def in_unit_of(self, symtab: gdb.Symtab) -> list[Entry]:
        key = (symtab.objfile.filename, symtab.static_block().start)
        if key not in self.units:
            symbols = (one for block in (symtab.global_block(), symtab.static_block()) for one in block)
            symtabs = [symtab, *(one.symtab for one in symbols if one.is_function)]
            tables = {one.fullname(): one for one in symtabs if one.fullname() in self.files}
            self.units[key] = [entry for one in tables.values() for entry in _entries_in(one, self.files)]
        return self.units[key]

    def in_program(self) -> list[Entry]:
        if self.everywhere is None:
            for file in self.files:
                with suppress(gdb.error):
                    for place in gdb.decode_line(f'"{file}":1')[1] or ():
                        self.in_unit_of(place.symtab)
            self.everywhere = [entry for unit in self.units.values() for entry in unit]
        return self.everywhere

    def near(self, place: gdb.Symbol | None) -> tuple[list[Entry], bool]:
        """The entries to trap for a step in this function, and whether they are all that the program has."""
        entries = self.in_unit_of(place.symtab) if place else []
        entries = sorted(entries, key=lambda entry: abs(entry.line - place.line) if place else 0)
        small = len(self.files) <= MAX_FILES and len(entries) <= MAX_TRAPS
        unique = list(dict.fromkeys(entries + (self.in_program() if small else [])))
        return unique[:MAX_TRAPS], small and len(unique) <= MAX_TRAPS


class _Trap(gdb.Breakpoint):
    def __init__(self, entry: Entry, step: _Step) -> None:
        super().__init__(f"*{entry.address:#x}", internal=True)
        self.entry = entry
        self.step = step
        self.stray_hits = 0

    def stop(self) -> bool:
        if gdb.selected_thread().global_num == self.step.thread and not self.step.in_signal_handler():
            return True
        self.stray_hits += 1
        if self.stray_hits == MAX_STRAY_HITS:
            self.enabled = False
        return False


class _HandlerTrap(gdb.Breakpoint):
    """GDB loses a step that an exception ends, unless the unwinder has a probe. So a `catch` ends it here."""

    def __init__(self, address: int, thread: int, stack: int) -> None:
        super().__init__(f"*{address:#x}", internal=True)
        self.thread = thread
        self.stack = stack

    def stop(self) -> bool:
        return stack_pointer(gdb.newest_frame().older()) >= self.stack


class _Step:
    def __init__(self, thread: int, entering: bool, level: int) -> None:
        self.thread = thread
        with selected(thread, 0):
            self.origin = gdb.newest_frame() if level == 0 else None
            self.line = gdb.newest_frame().find_sal().line
            self.stack = stack_pointer(gdb.newest_frame())
            self.began_in_handler = False
            self.began_in_handler = self.in_signal_handler()
            self.handler_trap = None
            with setting("language", "c"), suppress(gdb.error):
                *_, goal = innermost_frames(level + 1)
                address = int(gdb.parse_and_eval("&__cxa_begin_catch"))
                self.handler_trap = _HandlerTrap(address, thread, stack_pointer(goal))
        self.traps: dict[int, _Trap] = {}
        self.settings = ExitStack()
        if entering:
            # GDB would step over a function that has no lines, and so over any call back from it.
            self.settings.enter_context(setting("step-mode", True))
            self.settings.enter_context(setting("print finish", False))

    def in_signal_handler(self) -> bool:
        kinds = (frame.type() for frame in innermost_frames())
        return not self.began_in_handler and gdb.SIGTRAMP_FRAME in kinds


class _Steps:
    current: _Step | None = None
    functions: _OwnFunctions | None = None


@operation
def function_files(thread: int, count: int) -> list[dict[str, str]]:
    """For each of the innermost frames: its address, and the file that defines its function if one does."""
    with selected(thread, 0):
        frames = [(frame.function(), frame.pc()) for frame in innermost_frames(count)]
        return [
            {"address": hex(pc), **({"file": one.symtab.fullname()} if one else {})} for one, pc in frames
        ]


@operation
def begin_own_step(thread: int, entering: bool, level: int) -> None:
    """`level` is the frame in which the step should end, unless it calls a function or returns."""
    end_own_step()
    _Steps.current = _Step(thread, entering, level)


@operation
def end_own_step() -> None:
    step, _Steps.current = _Steps.current, None
    if step is not None:
        step.settings.close()
        for trap in [*step.traps.values(), step.handler_trap]:
            if trap is not None and trap.is_valid():
                trap.delete()


def _current() -> _Step:
    if _Steps.current is None:
        raise gdb.GdbError("The step has ended.")
    return _Steps.current


@operation
def trap_own_functions(files: list[str], version: int) -> bool:
    """`files` are the own sources at that version of the symbols. False if some functions have no trap."""
    step = _current()
    if _Steps.functions is None or _Steps.functions.version != version:
        _Steps.functions = _OwnFunctions(files, version)
    functions = _Steps.functions
    with selected(step.thread, 0):
        callers = (frame.function() for frame in innermost_frames())
        own = next((one for one in callers if one and one.symtab.fullname() in functions.files), None)
        entries, whole = functions.near(own)
        for entry in entries:
            if entry.address not in step.traps:
                step.traps[entry.address] = _Trap(entry, step)
    return whole


@operation
def own_step_whereabouts() -> dict[str, bool]:
    step = _current()
    with selected(step.thread, 0):
        frame = gdb.newest_frame()
        trap = step.traps.get(frame.pc())
        shown = frame.function()
        return {
            "atOrigin": frame == step.origin and frame.find_sal().line == step.line,
            "belowOrigin": step.origin is not None and stack_pointer(frame) < step.stack,
            "beforeInlined": bool(trap and shown and shown.name != trap.entry.function),
        }
