"""Python objects as nodes. Only methods of built-in types are used, so none of the program runs."""
from __future__ import annotations

import collections
import enum
import functools
import itertools
import types
from typing import Any, Callable, Iterator, Optional

from .calls import Json
from .views import Node, View, entry

Setter = Optional[Callable[[Any], None]]

SEQUENCES: tuple[Any, ...] = (list, tuple, set, frozenset, collections.deque)
# Their `repr` is written in C, and shows no other object's.
SELF_DESCRIBING = {
    "NoneType", "ellipsis", "NotImplementedType", "complex", "range", "function", "generator", "coroutine",
    "datetime.date", "datetime.timedelta", "decimal.Decimal", "re.Pattern",
}


def _is(value: Any, cls: type) -> bool:
    """Unlike `isinstance`, it does not ask the value for its class."""
    return bool(type(value) is cls)


def is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__") or name.startswith("__pydevd")


def _of_class(cls: type, name: str) -> Any:
    """An attribute of a class, with no say for its metaclass."""
    return vars(type)[name].__get__(cls)


def type_name(value: Any) -> str:
    module, name = _of_class(type(value), "__module__"), _of_class(type(value), "__qualname__")
    return str(name if type(module) is not str or module in ("builtins", "__main__") else f"{module}.{name}")


def _attributes(value: Any) -> list[tuple[str, Any, Setter]] | None:
    """What its `__dict__` and its slots hold; None if it has neither. Properties are not read."""
    found: list[tuple[str, Any, Setter]] | None = None
    has_dict = False
    for cls in reversed(_of_class(type(value), "__mro__")):
        members = _of_class(cls, "__dict__")
        for name, member in members.items():
            if name == "__dict__" and _is(member, types.GetSetDescriptorType) and not has_dict:
                has_dict, own = True, member.__get__(value)
                found = (found or []) + [
                    (key, item, functools.partial(dict.__setitem__, own, key))
                    for key, item in dict.items(own) if type(key) is str
                ]
            elif _is(member, types.MemberDescriptorType) and "__slots__" in members:
                found = found or []
                try:
                    found.append((name, member.__get__(value), functools.partial(member.__set__, value)))
                except AttributeError:
                    pass  # The slot is empty.
    if found is not None and issubclass(type(value), BaseException):
        found.insert(0, ("args", vars(BaseException)["args"].__get__(value), None))
    return found


class Reader(View):
    def __init__(self, arguments: Json, evaluate: Callable[[str], Any]) -> None:
        super().__init__(arguments)
        self.evaluate = evaluate

    def node(self, value: Any, name: str | int, flags: int = 0, setter: Setter = None) -> Node:
        node = Node(name, type_name(value), flags)
        if setter:
            put = setter
            node.assign = lambda expression: put(self.evaluate(expression))
        return self._simple(node, value) or self._compound(node, value)

    def _simple(self, node: Node, value: Any) -> Node | None:
        cls = type(value)
        if cls is bool:
            return node.be("scalar", "b", value)
        if issubclass(cls, enum.Enum) and not self.raw:
            fields = {key: item for key, item, _ in _attributes(value) or ()}
            name, number = fields.get("_name_"), fields.get("_value_")
            if type(name) is str and type(number) is int and -2 ** 63 <= number < 2 ** 63:
                return node.be("enum", "(sx)", [name, str(number)])
            return node.be("scalar", "s", name) if type(name) is str else None
        if issubclass(cls, int):
            number = int.__add__(value, 0)
            if -2 ** 63 <= number < 2 ** 64:
                return node.number("x" if number < 2 ** 63 else "t", number)
            # Python refuses to write a very long number in decimal.
            text = repr(number) if number.bit_length() < 2000 else hex(number)
            return node.text("scalar", text, self.max_string)
        if issubclass(cls, float):
            return node.number("d", float.__mul__(value, 1.0))
        head = slice(self.max_string + 1)
        if issubclass(cls, str):
            text = str.__getitem__(value, head)
            node.text("string", text, self.max_string)
            if "\0" in text or any("\ud800" <= character <= "\udfff" for character in text):
                node.be("string", "ay", text[:self.max_string].encode(errors="surrogatepass").hex())
            return node
        for base in (bytes, bytearray):
            if issubclass(cls, base):
                return node.octets(bytes(base.__getitem__(value, head)), self.max_string, as_text=False)
        if issubclass(cls, type):
            return node.be("scalar", "s", f"<class '{_of_class(value, '__qualname__')}'>")
        if _is(value, types.ModuleType):
            return node.be("scalar", "s", f"<module '{vars(value).get('__name__')}'>")
        own_repr = _of_class(cls, "__dict__").get("__repr__")
        if node.row["type"] in SELF_DESCRIBING and _is(own_repr, types.WrapperDescriptorType):
            return node.text("scalar", repr(value), self.max_string)
        return None

    def _compound(self, node: Node, value: Any) -> Node:
        cls = type(value)
        base: Any = next((one for one in (dict, *SEQUENCES) if issubclass(cls, one)), object)
        size = base.__sizeof__(value) if base is not object else _of_class(cls, "__basicsize__")
        node.at(id(value), size, str(id(cls))).row["indirect"] = True
        if base is dict:
            return node.parent("map", dict.__len__(value), functools.partial(self._entries, value))
        if base is not object:
            return node.parent("array", base.__len__(value), functools.partial(self._elements, value, base))
        attributes = _attributes(value)
        if attributes is None:
            text = repr(value) if self.allow_calls else f"<{type_name(value)} at {id(value):#x}>"
            return node.text("scalar", text, self.max_string)
        return node.parent("struct", len(attributes), functools.partial(self._members, attributes))

    def _members(self, attributes: list[tuple[str, Any, Setter]], start: int, end: int) -> Iterator[Node]:
        return (self.node(item, name, 0, setter) for name, item, setter in attributes[start:end])

    def _elements(self, value: Any, base: Any, start: int, end: int) -> Iterator[Node]:
        if base in (list, tuple):
            items = base.__getitem__(value, slice(start, end))
        else:
            items = itertools.islice(base.__iter__(value), start, end)
        for index, item in enumerate(items, start):
            put = vars(base).get("__setitem__")
            yield self.node(item, index, 0, put and functools.partial(put, value, index))

    def _entries(self, value: Any, start: int, end: int) -> Iterator[Node]:
        # An OrderedDict keeps its own order.
        base: Any = collections.OrderedDict if type(value) is collections.OrderedDict else dict
        for index, (key, item) in enumerate(itertools.islice(base.items(value), start, end), start):
            setter = functools.partial(base.__setitem__, value, key)
            yield entry(index, self.node(key, "key"), self.node(item, "value", 0, setter))
