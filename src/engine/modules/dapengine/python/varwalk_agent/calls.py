"""Calls arrive as JSON in hexadecimal, and are answered as JSON in base64. Neither needs quoting."""
from __future__ import annotations

import base64
import json
from typing import Any, Callable, Dict, TypeVar

Json = Dict[str, Any]
Operation = TypeVar("Operation", bound=Callable[..., Any])

_operations: dict[str, Callable[[Json], Any]] = {}


class Refusal(Exception):
    """The user's mistake, in words."""


def operation(function: Operation) -> Operation:
    """Offers a function, which takes the call's arguments, under its name in camel case."""
    first, *rest = function.__name__.split("_")
    _operations[first + "".join(word.title() for word in rest)] = function
    return function


def explain(error: BaseException) -> str:
    return str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"


def answer(call_hex: str) -> str:
    call = json.loads(bytes.fromhex(call_hex))
    try:
        text = json.dumps({"result": _operations[call["operation"]](call["arguments"])})
    except BaseException as error:  # An expression may raise SystemExit, which must not end the program.
        text = json.dumps({"error": explain(error)})
    return f"varwalk:{base64.b64encode(text.encode()).decode()}:end"


def present(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}
