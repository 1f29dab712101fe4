"""Follows the links of libstdc++'s node containers. LLDB's formatters start anew for every element."""
from __future__ import annotations

from typing import Callable, Iterator

import lldb

from .calls import Refusal
from .lldb_session import process, target

# Gives an element by its position.
Element = Callable[[int], "lldb.SBValue"]

FORWARD_HEAD = "._M_impl._M_head._M_next"
MAX_COUNTED = 100_000
# The member that points to the first node, and whether the nodes form a tree.
FIRST_NODES = (
    ("._M_t._M_impl._M_header._M_left", True),
    ("._M_impl._M_node._M_next", False),
    (FORWARD_HEAD, False),
)
PARENT, LEFT, RIGHT = 1, 2, 3
MAX_TREE_HEIGHT = 128
DAMAGED = "The container is damaged: its links end before its length, or go round."


def value_at(address: int, type_: lldb.SBType) -> lldb.SBValue:
    """A value with no parent, since LLDB goes through all of a value's ancestors at each use of it."""
    name = f"(*({type_.GetName()} *){address:#x})"
    return target().CreateValueFromAddress(name, lldb.SBAddress(address, target()), type_)


def _link(node: int, word: int) -> int:
    error = lldb.SBError()
    found: int = process().ReadPointerFromMemory(node + word * target().GetAddressByteSize(), error)
    if error.Fail():
        raise Refusal(DAMAGED)
    return found


def _next_in_tree(node: int) -> int:
    right = _link(node, RIGHT)
    node = right or node
    for _ in range(MAX_TREE_HEIGHT):
        other = _link(node, LEFT if right else PARENT)
        if right and not other:
            return node
        if not right and _link(other, RIGHT) != node:
            return other
        node = other
    raise Refusal(DAMAGED)


def hashed_elements(value: lldb.SBValue) -> tuple[int, Element] | None:
    """The length and the elements of an unordered container, which LLDB 19 may take for empty."""
    table = value.GetNonSyntheticValue().GetChildMemberWithName("_M_h")
    first = table.GetValueForExpressionPath("._M_before_begin._M_nxt")
    type_ = table.GetType().GetCanonicalType().GetTemplateArgumentType(1)
    if not first.IsValid() or not type_.IsValid():
        return None
    offset = max(target().GetAddressByteSize(), type_.GetByteAlign())
    count: int = table.GetChildMemberWithName("_M_element_count").GetValueAsUnsigned()
    return count, _elements(first.GetValueAsUnsigned(), False, offset, type_)


def linked_elements(value: lldb.SBValue) -> Element | None:
    """Those of a tree or a list. The formatter is asked only for the first, to learn its type."""
    for path, is_tree in FIRST_NODES:
        start = value.GetNonSyntheticValue().GetValueForExpressionPath(path)
        if start.IsValid():
            sample, first = value.GetChildAtIndex(0), start.GetValueAsUnsigned()
            offset = sample.GetLoadAddress() - first
            return _elements(first, is_tree, offset, sample.GetType()) if 0 < offset <= 256 else None
    return None


def list_length(value: lldb.SBValue) -> tuple[int, bool] | None:
    """A list's length, and whether that is all of it: its formatter stops at 256. None for anything else."""
    size = value.GetNonSyntheticValue().GetValueForExpressionPath("._M_impl._M_node._M_size")
    head = value.GetNonSyntheticValue().GetValueForExpressionPath(FORWARD_HEAD)
    if not head.IsValid():
        return (size.GetValueAsUnsigned(), True) if size.IsValid() else None
    node = head.GetValueAsUnsigned()
    seen: set[int] = set()
    while node and len(seen) < MAX_COUNTED:
        if node in seen:
            raise Refusal(DAMAGED)
        seen.add(node)
        node = _link(node, 0)
    return len(seen), node == 0


def _elements(first: int, is_tree: bool, offset: int, type_: lldb.SBType) -> Element:
    def nodes() -> Iterator[int]:
        node, seen = first, set()
        while node and node not in seen:
            seen.add(node)
            yield node
            node = _next_in_tree(node) if is_tree else _link(node, 0)

    known: list[int] = []
    rest = nodes()

    def element(position: int) -> lldb.SBValue:
        while len(known) <= position:
            node = next(rest, None)
            if node is None:
                raise Refusal(DAMAGED)
            known.append(node)
        return value_at(known[position] + offset, type_)

    return element
