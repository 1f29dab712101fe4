"""How GDB and drgn scripts read the values of test/programs/aged.cc, one element at a time."""
import time
from itertools import islice
from typing import Any, Callable, Iterator

Loop = Callable[[], Iterator[Any]]


def report(loop: Loop, elements: int) -> None:
    began = time.perf_counter()
    count = sum(1 for _ in islice(loop(), elements))
    print(f"read {count} in {1000 * (time.perf_counter() - began):.1f} ms")


def gdb_plain() -> Iterator[Any]:
    """As it is first written, with a read for each member."""
    import gdb

    link = gdb.parse_and_eval("scattered")
    while link:
        yield int(link["id"]), link["pad"].string()
        link = link["next"]


def gdb_scattered() -> Iterator[Any]:
    import gdb

    pointer = gdb.parse_and_eval("scattered")
    while pointer:
        link = pointer.dereference()
        # One read for the whole link, not one for each member.
        link.fetch_lazy()
        yield int(link["id"]), link["pad"].string()
        pointer = link["next"]


def gdb_book() -> Iterator[Any]:
    import gdb

    children = gdb.default_visualizer(gdb.parse_and_eval("book")).children()
    for (_, key), (_, order) in zip(children, children):
        order.fetch_lazy()
        owner = order["owner"]["_M_dataplus"]["_M_p"].string(length=int(order["owner"]["_M_string_length"]))
        lots = [int(lot) for _, lot in gdb.default_visualizer(order["lots"]).children()]
        yield int(key), int(order["id"]), float(order["price"]), owner, lots


def drgn_scattered(executable: str, core: str) -> Loop:
    import drgn

    program = drgn.Program()
    program.set_core_dump(core)
    program.load_debug_info([executable])

    def loop() -> Iterator[Any]:
        link = program["scattered"]
        while link:
            yield link.id.value_(), link.pad.string_()
            link = link.next.read_()

    return loop
