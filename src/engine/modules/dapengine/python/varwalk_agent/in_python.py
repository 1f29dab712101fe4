"""The agent inside a Python program. debugpy runs it in the stopped thread, above the program's frames."""
from __future__ import annotations

import ast
import contextlib
import io
import os
import reprlib
import socket
import sys
from types import FrameType
from typing import Any, Iterator

from _pydevd_bundle import pydevd_constants, pydevd_save_locals, pydevd_timeout
from _pydevd_bundle._debug_adapter.pydevd_base_schema import BaseSchema

from .calls import Json, Refusal, answer, operation  # noqa: F401
from .python_guard import acts, evaluate_harmlessly
from .python_values import Reader, is_special, type_name
from .views import ARGUMENT

CONSOLE_TIMEOUT_MS = 10_000
DEBUGGER_PACKAGES = ("debugpy", "pydev", "_pydev", "_varwalk")
CO_VARARGS, CO_VARKEYWORDS = 4, 8


# debugpy writes a message in two pieces, and each answer would wait 40 ms for the first to be acknowledged.
with contextlib.suppress(AttributeError, OSError):
    pydevd_constants.get_global_debugger().writer.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def _frame_of(arguments: Json) -> FrameType:
    if arguments["hosted"]:
        wanted = BaseSchema._translate_id_from_dap(arguments["frameId"])
        found = (one for top in sys._current_frames().values() for one in _stack(top) if id(one) == wanted)
    else:
        # debugpy evaluates in a copy of the frame's names. The frame itself is an argument further out.
        callers = _stack(sys._getframe())
        found = (one.f_locals["frame"] for one in callers if one.f_code.co_name == "evaluate_expression")
    for frame in found:
        return frame
    raise Refusal("The frame is gone, or this version of debugpy is not understood.")


class Place:
    """The frame that a call is about."""

    def __init__(self, arguments: Json) -> None:
        self.frame = _frame_of(arguments)

    def names(self) -> dict[str, Any]:
        return {**self.frame.f_globals, **self.frame.f_locals}

    def bind(self, name: str, value: Any) -> None:
        local = name in self.frame.f_locals or name not in self.frame.f_globals
        (self.frame.f_locals if local else self.frame.f_globals)[name] = value
        pydevd_save_locals.save_locals(self.frame)

    def run(self, code: Any, timeout_ms: int) -> Any:
        names = self.names()
        before = dict(names)
        try:
            with _deadline(timeout_ms):
                return eval(code, names)
        finally:
            for name, value in names.items():
                if name != "__builtins__" and (name not in before or before[name] is not value):
                    self.bind(name, value)

    def evaluate(self, expression: str, timeout_ms: int, may_act: bool) -> Any:
        tree = ast.parse(expression.strip(), mode="eval")
        if may_act:
            return self.run(compile(tree, "<expression>", "eval"), timeout_ms)
        with _deadline(timeout_ms):
            return evaluate_harmlessly(tree, self.names())


@contextlib.contextmanager
def _deadline(timeout_ms: int) -> Iterator[None]:
    tracker = pydevd_constants.get_global_debugger().timeout_tracker
    interrupt = pydevd_timeout.create_interrupt_this_thread_callback()
    try:
        with tracker.call_on_timeout(timeout_ms / 1000, interrupt):
            yield
    except KeyboardInterrupt:
        raise Refusal(f"It was abandoned after {timeout_ms} ms.") from None


@operation
def evaluate_text(arguments: Json) -> Json:
    """An assignment is a statement in Python, so one is taken too. It gives no value."""
    place, text = Place(arguments), arguments["expression"].strip()
    tree = ast.parse(text)
    if len(tree.body) == 1 and isinstance(tree.body[0], (ast.Assign, ast.AugAssign)):
        place.run(compile(tree, "<expression>", "exec"), arguments["timeoutMs"])
        return {"value": "", "wrote": True}
    value = place.evaluate(text, arguments["timeoutMs"], True)
    short = reprlib.Repr()
    short.maxstring = short.maxother = short.maxlong = 10_000
    short.maxlist = short.maxtuple = short.maxdict = short.maxset = short.maxdeque = 100
    with _deadline(arguments["timeoutMs"]):
        return {"value": short.repr(value), "type": type_name(value), "wrote": acts(tree)}


@operation
def holds(arguments: Json) -> bool:
    nodes = ast.walk(ast.parse(arguments["condition"].strip(), mode="eval"))
    if arguments["readOnly"] and any(isinstance(node, ast.NamedExpr) for node in nodes):
        raise Refusal('It assigns. To compare, write "==".')
    return bool(Place(arguments).evaluate(arguments["condition"], arguments["timeoutMs"], True))


@operation
def console(arguments: Json) -> Json:
    code = compile(ast.Interactive(ast.parse(arguments["command"]).body), "<console>", "single")
    with contextlib.redirect_stdout(io.StringIO()) as output:
        Place(arguments).run(code, CONSOLE_TIMEOUT_MS)
    return {"output": output.getvalue()}


@operation
def loaded_sources(_: Json) -> Json:
    """The files of the modules that have been imported; those of the standard library come last."""
    paths = []
    for name, module in list(sys.modules.items()):
        if type(module) is type(sys) and not name.startswith(DEBUGGER_PACKAGES):
            path = vars(module).get("__file__")
            if type(path) is str and path.endswith(".py"):
                paths.append(os.path.abspath(path))
    library = os.path.dirname(os.__file__)
    return {"sources": [{"path": path} for path in sorted(paths, key=lambda path: path.startswith(library))]}


@operation
def roots(arguments: Json) -> list[Json]:
    place = Place(arguments)
    reader = Reader(arguments, lambda text: place.evaluate(text, arguments["timeoutMs"], reader.allow_calls))

    def variable(name: str, value: Any, flags: int = 0) -> Any:
        return reader.node(value, name, flags, lambda new: place.bind(name, new))

    def evaluated(text: str) -> Any:
        node = reader.node(reader.evaluate(text), text)
        node.assign = lambda new: _assign(place, text, reader.evaluate(new), reader.timeout_ms)
        return node

    if "expressions" in arguments:
        return reader.expressions(arguments["expressions"], evaluated)
    code, local = place.frame.f_code, arguments["scope"] == "locals"
    count = code.co_argcount + code.co_kwonlyargcount
    count += bool(code.co_flags & CO_VARARGS) + bool(code.co_flags & CO_VARKEYWORDS)
    parameters = code.co_varnames[:count] if local else ()
    names = dict(place.frame.f_locals if local else place.frame.f_globals)
    return reader.roots([
        (variable(name, value, ARGUMENT if name in parameters else 0), {"key": name})
        for name, value in names.items() if type(name) is str and not is_special(name)
    ])


def _assign(place: Place, target: str, value: Any, timeout_ms: int) -> None:
    tree = ast.parse(target.strip(), mode="eval").body
    if isinstance(tree, ast.Name):
        place.bind(tree.id, value)
    elif isinstance(tree, (ast.Attribute, ast.Subscript)):
        with _deadline(timeout_ms):
            exec(f"{ast.unparse(tree)} = __value", {**place.names(), "__value": value})
    else:
        raise Refusal("It is not a variable, an attribute or an item.")
