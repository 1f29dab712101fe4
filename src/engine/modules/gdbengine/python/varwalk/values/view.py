"""One walk's state inside GDB: its frame, its options, and the values that it refers to by handle."""
from __future__ import annotations

from typing import Any

import gdb

from .guards import reason_of
from .layouts import Layouts, name_of
from .members import RECORDS, REFERENCES, address_of, plain, value_at
from .places import OPTIMISED_OUT, Image, Place, is_bitfield, part_at


class View:
    def __init__(self, layouts: Layouts, options: dict[str, Any]) -> None:
        self.layouts = layouts
        self.allow_calls: bool = options["allowCalls"]
        self.writable: bool = options["writable"]
        self.child_limit: int = options["childLimit"]
        self.max_string: int = options["maxString"]
        self.held: list[Any] = []
        # Layouts whose printer has run out of time in this walk.
        self.slow: set[int] = set()
        self.thread: int = options["threadId"]
        self.stopped_thread: int = options["stoppedThread"]
        self.frame: int = options["frame"]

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
