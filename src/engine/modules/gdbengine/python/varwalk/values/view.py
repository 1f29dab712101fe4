"""One walk's state inside GDB: its frame, its options, and the values that it refers to by handle."""
from __future__ import annotations

from functools import cached_property
from typing import Any

import gdb

from . import descriptors
from .guards import reason_of, registers
from .layouts import Layouts, name_of
from .members import RECORDS, REFERENCES, address_of, is_static, plain, value_at
from .places import OPTIMISED_OUT, Image, Place, is_at, is_gone, part_at


class View:
    def __init__(self, layouts: Layouts, options: dict[str, Any]) -> None:
        self.layouts = layouts
        self.symbols: int = options["symbols"]
        self.allow_calls: bool = options["allowCalls"]
        self.notes: bool = options.get("notes", False)
        self.writable: bool = options["writable"]
        self.child_limit: int = options["childLimit"]
        self.max_string: int = options["maxString"]
        self.held: list[Any] = []
        # The handles of values that GDB would assign to, though they are only results.
        self.results: set[int] = set()
        # By layout and address held: the last such pointer, or None once all are known to print alike.
        self.pointer_printouts: dict[tuple[int, int], tuple[Place | None, Place | None]] = {}
        # Layouts whose printer has run out of time in this walk.
        self.slow: set[int] = set()
        self.thread: int = options["threadId"]
        self.stopped_thread: int = options["stoppedThread"]
        self.frame: int = options["frame"]

    @cached_property
    def registers(self) -> list[gdb.Value]:
        """As they were before the walk's first printer ran."""
        return registers()

    def hold(self, thing: Any) -> int:
        self.held.append(thing)
        return len(self.held) - 1

    def place(self, value: gdb.Value, declared: bool = False) -> Place:
        """`declared` is for a variable, which is no bitfield and has exactly its declared type."""
        try:
            if plain(value.type).code in REFERENCES:
                if address_of(value) is None and value.is_optimized_out:
                    raise gdb.error(OPTIMISED_OUT)
                value, declared = value.referenced_value(), False
            return self._place(value, declared)
        except (gdb.error, ValueError, OverflowError) as error:
            return failed_place(error, value.type)

    def result(self, value: gdb.Value) -> Place:
        """For a value that was computed, whatever place GDB says that it has."""
        place = self._copy(value)
        self.results.add(place["handle"])
        return place

    def _place(self, value: gdb.Value, declared: bool) -> Place:
        bare = plain(value.type)
        address = address_of(value)
        if address is None:
            return self._copy(value)
        if not declared and not is_at(value, address):
            return self.result(value) if bare.code == gdb.TYPE_CODE_PTR else self._copy(value)
        if bare.code in RECORDS and descriptors.is_computed(bare):
            fields = (field for field in bare.fields() if not is_static(field))
            members = [{**self.place(value[field]), "name": field.name or ""} for field in fields]
            return {"type": name_of(value.type), "address": str(address), "members": members}
        if descriptors.may_have_strides(bare) and (strided := self._strided(value, address)):
            return strided
        place: Place = {"layout": self.layouts.need(value.type), "address": str(address)}
        if bare.code in RECORDS and not declared:
            place["mayBeDerived"] = True
        if self.writable:
            place["handle"] = self.hold(value)
        return place

    def _strided(self, value: gdb.Value, address: int) -> Place | None:
        """None for an array that its layout describes."""
        if absence := descriptors.absence_of(value):
            return {"type": name_of(value.type), "unavailable": absence}
        shape = descriptors.shape_of(value, address)
        if descriptors.is_contiguous(shape) and not value.type.dynamic:
            return None
        if any(abs(one.stride) < shape.element.sizeof for one in shape.dimensions if one.length > 1):
            return self.text_of(value)
        return {
            "address": str(shape.first),
            "element": self.layouts.need(shape.element),
            "dimensions": [{**one._asdict(), "type": name_of(one.type)} for one in shape.dimensions],
        }

    def _copy(self, value: gdb.Value) -> Place:
        image = Image(value)
        if image.holes and sum(end - start for start, end in image.holes) >= len(image.data):
            if plain(value.type).code not in RECORDS or not any(image.data):
                value.fetch_lazy()
                raise gdb.error(OPTIMISED_OUT)
        layout = self.layouts.need(value.type)
        return {"layout": layout, "bytes": image.data.hex(), "holes": image.holes, "handle": self.hold(value)}

    def text_of(self, value: gdb.Value) -> Place:
        """GDB's own text, for a value whose layout is not understood. It is cut only by the walk's budget."""
        room = self.max_string + 1
        text = value.format_string(raw=True, max_elements=room, repeat_threshold=0)
        return {"type": name_of(value.type), "text": text[:room], "isString": False}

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
    name = "" if type_ is None else name_of(type_)
    if is_gone(error):
        return {"type": name, "unavailable": OPTIMISED_OUT}
    return {"type": name, "error": reason_of(error)}
