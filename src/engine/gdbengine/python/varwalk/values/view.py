"""One walk's state inside GDB: its frame, its options, and the values that it refers to by handle."""
from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator

import gdb

from .guards import reason_of
from .layouts import Layouts, name_of
from .members import RECORDS, REFERENCES, address_of, plain, value_at
from .places import OPTIMISED_OUT, Image, Place, is_bitfield, part_at


class NoSuchThread(Exception):
    pass


class NoSuchFrame(Exception):
    pass


def _frame_at(level: int) -> gdb.Frame:
    frame = gdb.newest_frame()
    for reached in range(level):
        frame = frame.older()
        if frame is None:
            raise NoSuchFrame(f"There is no frame {level}: the thread's frames are 0 to {reached}.")
    return frame


class View:
    def __init__(self, layouts: Layouts, options: dict[str, Any]) -> None:
        self.layouts = layouts
        self.allow_calls: bool = options["allowCalls"]
        self.writable: bool = options["writable"]
        self.child_limit: int = options["childLimit"]
        self.max_string: int = options["maxString"]
        self.held: list[Any] = []
        # Layouts whose printer has run out of time in this walk. It gets little for further values.
        self.slow: set[int] = set()
        self._thread: int = options["threadId"]
        self._level: int = options["frame"]
        self._frame: gdb.Frame | None = None

    @contextmanager
    def selected(self) -> Iterator[gdb.Frame]:
        """Selects the walk's thread and frame, and then whatever was selected before."""
        thread_before = gdb.selected_thread()
        frame_before = gdb.selected_frame()
        try:
            if thread_before.global_num != self._thread:
                self._find_thread().switch()
            if self._frame is None or not self._frame.is_valid():
                self._frame = _frame_at(self._level)
            self._frame.select()
            yield self._frame
        finally:
            if thread_before.is_valid() and gdb.selected_thread() != thread_before:
                thread_before.switch()
            if frame_before.is_valid():
                frame_before.select()

    def _find_thread(self) -> gdb.InferiorThread:
        for inferior in gdb.inferiors():
            for thread in inferior.threads():
                if thread.global_num == self._thread:
                    return thread
        raise NoSuchThread(f"There is no thread {self._thread}.")

    def hold(self, thing: Any) -> int:
        self.held.append(thing)
        return len(self.held) - 1

    def place(self, value: gdb.Value, declared: bool = False) -> Place:
        """`declared` is for a variable, which is no bitfield and has exactly its declared type."""
        try:
            if plain(value.type).code in REFERENCES:
                if value.address is None and value.is_optimized_out:
                    raise gdb.error(OPTIMISED_OUT)
                value, declared = value.referenced_value(), False
            return self._place(value, declared)
        except (gdb.error, ValueError, OverflowError) as error:
            return failed_place(error, value.type)

    def _place(self, value: gdb.Value, declared: bool) -> Place:
        place: Place = {"layout": self.layouts.need(value.type)}
        code = plain(value.type).code
        address = address_of(value)
        if address is not None and (declared or not is_bitfield(value, address)):
            place["address"] = str(address)
            if code in RECORDS and not declared:
                place["mayBeDerived"] = True
            if self.writable:
                place["handle"] = self.hold(value)
            return place
        image = Image(value)
        if image.holes and sum(end - start for start, end in image.holes) >= len(image.data):
            if code not in RECORDS or not any(image.data):
                value.fetch_lazy()
                raise gdb.error(OPTIMISED_OUT)
        place.update(bytes=image.data.hex(), holes=image.holes, unread=image.unread, handle=self.hold(value))
        return place

    def locate(self, where: dict[str, Any]) -> gdb.Value:
        """The value that a Locator of the server's names."""
        type_ = self.layouts.types[where["layout"]]
        if "address" in where:
            return value_at(int(where["address"]), type_)
        whole = self.held[where["handle"]]
        found = whole if "bit" not in where else part_at(whole, where["bit"], type_)
        if found is None:
            raise gdb.error("GDB cannot reach this part of a value that is not in memory.")
        return found


def failed_place(error: BaseException, type_: gdb.Type | None = None) -> Place:
    reason = reason_of(error)
    gone = any(words in reason for words in (OPTIMISED_OUT, "optimized out", "not available", "synthetic"))
    name = "" if type_ is None else name_of(type_)
    return {"type": name, "unavailable": OPTIMISED_OUT} if gone else {"type": name, "error": reason}
