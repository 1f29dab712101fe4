"""The values of one walk, as rows. Each language only says what a value is and how to get its children."""
from __future__ import annotations

import collections
import math
import sys
import time
from typing import Any, Callable, Iterable

from .calls import Json, Refusal, explain, operation

TRUNCATED, SHADOWED, BASE, ARGUMENT, STATIC = 1, 2, 8, 16, 32

# Children that are sent before they are asked for, since a round trip costs as much as dozens of rows.
AHEAD_ROWS = 1000
AHEAD_CHILDREN = 32
AHEAD_SECONDS = 0.03
# A page ends early after this long, so that other requests, such as a step, get their turn.
PAGE_SECONDS = 0.1

_identities: dict[str, int] = {}


class Node:
    """A value. It starts as a scalar with no text; the methods make it something else."""

    def __init__(self, name: str | int, type_name: str, flags: int = 0) -> None:
        self.row: Json = {
            "kind": "scalar", "name": name, "type": type_name, "valueType": "s", "value": "",
            "address": "0", "size": 0, "flags": flags, "childCount": 0, "identity": 0, "indirect": False,
        }
        self.children: Callable[[int, int], Iterable[Node]] = lambda start, end: ()
        self.assign: Callable[[str], None] | None = None

    def be(self, kind: str, value_type: str, value: Any) -> Node:
        self.row.update(kind=kind, valueType=value_type, value=value)
        return self

    def number(self, value_type: str, value: int | float) -> Node:
        if isinstance(value, float) and not math.isfinite(value):
            return self.be("scalar", "d", repr(value).replace("inf", "Infinity").replace("nan", "NaN"))
        return self.be("scalar", value_type, repr(value))

    def text(self, kind: str, text: str, limit: int) -> Node:
        if len(text) > limit:
            self.row["flags"] |= TRUNCATED
        return self.be(kind, "s", text[:limit])

    def octets(self, data: bytes, limit: int, as_text: bool = True) -> Node:
        """A string that is `data`, or begins with it if that is longer than `limit`."""
        cut = len(data) > limit
        if cut:
            self.row["flags"] |= TRUNCATED
        data = data[:limit]
        try:
            if as_text and b"\0" not in data:
                return self.be("string", "s", data.decode())
        except UnicodeDecodeError as error:
            if cut and error.reason == "unexpected end of data":
                return self.be("string", "s", data[:error.start].decode())
        return self.be("string", "ay", data.hex())

    def parent(self, kind: str, count: int, children: Callable[[int, int], Iterable[Node]]) -> Node:
        """`children` gives those from one position up to another."""
        self.row["childCount"] = count
        self.children = children
        return self.be(kind, "t", str(count)) if kind in ("array", "map") else self.be(kind, "()", None)

    def at(self, address: int, size: int, type_key: str) -> Node:
        identity = _identities.setdefault(type_key, len(_identities) + 1)
        self.row.update(address=hex(address), size=size, identity=identity)
        return self


def entry(position: int, *pair: Node) -> Node:
    return Node(position, "").parent("entry", 2, lambda start, end: pair[start:end])


class View:
    def __init__(self, arguments: Json) -> None:
        self.raw: bool = arguments["raw"]
        self.allow_calls: bool = arguments["allowCalls"]
        self.max_string: int = arguments["maxString"]
        self.child_limit: int = arguments["childLimit"]
        self.timeout_ms: int = arguments["timeoutMs"]
        self.nodes: list[Node] = []
        _views[arguments["view"]] = self

    def expressions(self, expressions: list[str], evaluate: Callable[[str], Node]) -> list[Json]:
        roots = []
        for expression in expressions:
            try:
                roots.append((evaluate(expression), {"key": expression}))
            except BaseException as error:
                failure = Node(expression, "").be("error", "s", explain(error))
                roots.append((failure, {"key": expression, "refusal": explain(error)}))
        return self.roots(roots)

    def roots(self, roots: list[tuple[Node, Json]]) -> list[Json]:
        rows = self.rows([node for node, _ in roots], False)
        return [{**about, "row": row} for (_, about), row in zip(roots, rows)]

    def rows(self, nodes: list[Node], pointers: bool, levels: int = sys.maxsize) -> list[Json]:
        """Their rows, with that many levels below them, breadth first, for as long as the allowance lasts."""
        rows = [self._row(node) for node in nodes]
        queue = collections.deque((node, row, levels) for node, row in zip(nodes, rows))
        seen = set()
        left, deadline = AHEAD_ROWS, time.monotonic() + AHEAD_SECONDS
        while queue and left > 0 and time.monotonic() < deadline:
            node, row, levels = queue.popleft()
            count = min(row["childCount"], AHEAD_CHILDREN, self.child_limit) if levels > 0 else 0
            key = (row["address"], row["identity"])
            if count == 0 or key in seen or (row["kind"] == "pointer" and not pointers):
                continue
            if row["address"] != "0":
                seen.add(key)
            try:
                children = list(node.children(0, count))
            except Exception:
                continue
            row["children"] = [self._row(child) for child in children]
            queue.extend((child, below, levels - 1) for child, below in zip(children, row["children"]))
            left -= count
        return rows

    def _row(self, node: Node) -> Json:
        self.nodes.append(node)
        return {**node.row, "handle": len(self.nodes) - 1}


_views: dict[int, View] = {}


@operation
def children(arguments: Json) -> list[Json]:
    """With `levels`, each child comes with that many below it. Without, it is a guess what will be wanted."""
    view, start, levels = _views[arguments["view"]], arguments["start"], arguments.get("levels")
    node, deadline = view.nodes[arguments["handle"]], time.monotonic() + PAGE_SECONDS
    nodes, rows = [], []
    try:
        for child in node.children(start, min(start + arguments["count"], node.row["childCount"])):
            nodes.append(child)
            if levels is not None:
                rows += view.rows([child], arguments["pointers"], levels)
            if time.monotonic() > deadline:
                break
    except Exception:
        # What could be read comes first. The next page will begin at the fault.
        if not nodes:
            raise
    return rows or view.rows(nodes, arguments["pointers"])


@operation
def assign(arguments: Json) -> None:
    node = _views[arguments["view"]].nodes[arguments["handle"]]
    if node.assign is None:
        raise Refusal("It is not a variable, a member or an element that can be changed.")
    node.assign(arguments["expression"])


@operation
def release(arguments: Json) -> None:
    view = _views.pop(arguments["view"], None)
    if view:
        # Nodes refer to their view, and the cycle would keep the program's objects until a collection.
        view.nodes.clear()
