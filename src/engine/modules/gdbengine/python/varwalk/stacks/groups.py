"""Groups threads by stack. Names and lines, which cost the most, are looked up once for each group."""
from __future__ import annotations

from typing import Any, NamedTuple

import gdb

from .callers import Caller, caller_of

COMPLETE = (gdb.FRAME_UNWIND_NO_REASON, gdb.FRAME_UNWIND_OUTERMOST)
NOT_FUNCTIONS = {
    gdb.SIGTRAMP_FRAME: "<signal handler called>",
    gdb.DUMMY_FRAME: "<function called from gdb>",
}


class _Group(NamedTuple):
    described: dict[str, Any]
    caller: Caller | None


def _describe(level: int, frame: gdb.Frame) -> dict[str, Any]:
    address = frame.pc()
    described = {"level": level, "address": hex(address), "function": frame.name()}
    if frame.type() in NOT_FUNCTIONS:
        return {**described, "function": NOT_FUNCTIONS[frame.type()]}
    place = frame.find_sal()
    if place.symtab is None:
        described["library"] = gdb.current_progspace().solib_name(address)
    else:
        described.update(file=place.symtab.fullname(), line=place.line)
    return {key: value for key, value in described.items() if value is not None}


class Groups:
    def __init__(self, max_frames: int) -> None:
        self.max_frames = max_frames
        self.by_addresses: dict[tuple[object, ...], _Group] = {}

    def add(self, thread: gdb.InferiorThread) -> Caller | None:
        """Takes the selected thread. None if not even its innermost frame can be read."""
        frames: list[gdb.Frame] = []
        addresses: list[int] = []
        error = None
        try:
            frame = gdb.newest_frame()
            while frame is not None and len(frames) <= self.max_frames:
                addresses.append(frame.pc())
                frames.append(frame)
                frame = frame.older()
        except gdb.error as failure:
            error = str(failure)
        key = (thread.inferior.num, error, *addresses)
        group = self.by_addresses.get(key)
        if group is None:
            group = self.by_addresses[key] = self._new_group(frames, error)
        group.described["threads"].append(thread.global_num)
        return group.caller

    def _new_group(self, frames: list[gdb.Frame], error: str | None) -> _Group:
        more = len(frames) > self.max_frames
        listed = [_describe(level, frame) for level, frame in enumerate(frames[: self.max_frames])]
        described: dict[str, Any] = {"threads": [], "frames": listed, "more": more}
        if error is None and not more:
            reason = frames[-1].unwind_stop_reason()
            error = None if reason in COMPLETE else gdb.frame_stop_reason_string(reason)
        if error is not None:
            described["unwindError"] = error
        return _Group(described, caller_of(frames) if frames else None)

    def described(self) -> list[dict[str, Any]]:
        return [group.described for group in self.by_addresses.values()]
