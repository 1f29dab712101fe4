"""Evaluates a Python expression so that it cannot change the program.

An attribute, an index or an operator can run any of the program's code, so that is stopped as it is entered.
Built-in types that change when they are only read are checked beforehand.
"""
from __future__ import annotations

import ast
import collections
import gc
import sys
from types import CodeType, FrameType
from typing import Any

from .calls import Refusal

ACTIONS = (ast.Call, ast.NamedExpr, ast.Await, ast.Yield, ast.YieldFrom, ast.comprehension)
REMEDY = 'Set "allowCalls" to permit that.'


class _Entered(BaseException):
    """Not an Exception, which the code in between might swallow."""


def acts(tree: ast.AST) -> bool:
    return any(isinstance(node, ACTIONS) for node in ast.walk(tree))


def _is_iterator(value: Any) -> bool:
    classes = vars(type)["__mro__"].__get__(type(value))
    return any("__next__" in vars(type)["__dict__"].__get__(cls) for cls in classes)


def _unspent(value: Any) -> Any:
    if _is_iterator(value):
        raise Refusal(f"It would use up an iterator. {REMEDY}")
    return value


class _Items:
    """Stands in for whatever is indexed."""

    def __init__(self, container: Any) -> None:
        self.container = container

    def __getitem__(self, key: Any) -> Any:
        container = self.container
        if issubclass(type(container), collections.defaultdict) and not dict.__contains__(container, key):
            raise Refusal(f"It would add a key to a defaultdict. {REMEDY}")
        return container[key]


class _Checks(ast.NodeTransformer):
    """Passes what is indexed, searched, unpacked or combined through the checks above."""

    def visit(self, node: ast.AST) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node, ast.Subscript):
            node.value = _through("__varwalk_items", node.value)
        elif isinstance(node, ast.Starred):
            node.value = _through("__varwalk_unspent", node.value)
        elif isinstance(node, ast.BinOp):
            node.left, node.right = (_through("__varwalk_unspent", one) for one in (node.left, node.right))
        elif isinstance(node, ast.Compare):
            node.comparators = [
                _through("__varwalk_unspent", one) if isinstance(operator, (ast.In, ast.NotIn)) else one
                for operator, one in zip(node.ops, node.comparators)
            ]
        return node


def _through(name: str, operand: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), [operand], [])


def _run(code: CodeType, names: dict[str, Any]) -> Any:
    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and frame.f_code is not code and frame.f_globals is not globals():
            raise _Entered(frame.f_code.co_name)

    profiler = sys.getprofile()
    sys.setprofile(watch)
    try:
        return eval(code, names)
    finally:
        sys.setprofile(profiler)


def evaluate_harmlessly(tree: ast.Expression, names: dict[str, Any]) -> Any:
    if acts(tree):
        raise Refusal(f"It calls, iterates or assigns. {REMEDY}")
    ast.fix_missing_locations(_Checks().visit(tree))
    code = compile(tree, "<expression>", "eval")
    names = {**names, "__varwalk_items": _Items, "__varwalk_unspent": _unspent}
    # A collection could run a `__del__`, which would be taken for the expression's doing.
    collecting = gc.isenabled()
    gc.disable()
    try:
        # The program is stopped inside a trace function, where Python calls no profiler unless told to.
        return sys.call_tracing(_run, (code, names))
    except _Entered as entered:
        raise Refusal(f'It would run the program\'s "{entered}". {REMEDY}') from None
    finally:
        if collecting:
            gc.enable()
