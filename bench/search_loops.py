"""How a GDB script finds, in test/programs/aged.cc, what the benchmark's searches find."""
import time
from typing import Callable

import gdb


def report(loop: Callable[[], int]) -> None:
    began = time.perf_counter()
    count = loop()
    print(f"found {count} in {1000 * (time.perf_counter() - began):.1f} ms")


def scattered() -> int:
    count = 0
    pointer = gdb.parse_and_eval("scattered")
    while pointer:
        link = pointer.dereference()
        link.fetch_lazy()
        count += int(link["id"]) == 7777
        pointer = link["next"]
    return count


def book() -> int:
    children = gdb.default_visualizer(gdb.parse_and_eval("book")).children()
    return sum(float(order["price"]) == 3888.5 for _, (_, order) in zip(children, children))
