"""LLDB's values as nodes."""
from __future__ import annotations

import functools
import re
from typing import Iterator, Sequence

import lldb

from .calls import Json, Refusal, operation
from .lldb_expressions import evaluate
from .lldb_links import Element, hashed_elements, linked_elements, list_length, value_at
from .lldb_machine import PAGE, bytes_of, read_readable
from .lldb_session import complaint, frame_of, target
from .views import ARGUMENT, BASE, SHADOWED, STATIC, TRUNCATED, Node, View, entry

LIBRARY = r"^std::(?:__\w+::)?"
SEQUENCE = re.compile(LIBRARY + r"(vector|deque|list|forward_list|bitset|(unordered_)?(multi)?set)<")
MAP = re.compile(LIBRARY + r"(unordered_)?(multi)?map<")
SMART_POINTER = re.compile(LIBRARY + r"(unique|shared|weak)_ptr<")
FIXED_ARRAY = re.compile(LIBRARY + r"array<")
STRING = re.compile(LIBRARY + r"basic_string(_view)?<")
INTEGERS = {(1, False): "y", (1, True): "n", (2, False): "q", (2, True): "n",
            (4, False): "u", (4, True): "i", (8, False): "t", (8, True): "x"}
CHARACTERS = {"char": "utf-8", "char8_t": "utf-8", "char16_t": "utf-16", "char32_t": "utf-32",
              "wchar_t": "utf-32"}
FLAGS = {lldb.eValueTypeVariableArgument: ARGUMENT, lldb.eValueTypeVariableStatic: STATIC}
NOWHERE = lldb.LLDB_INVALID_ADDRESS
MAX_CHILDREN = 2 ** 31 - 1


def _plain(type_: lldb.SBType) -> lldb.SBType:
    return type_.GetCanonicalType().GetUnqualifiedType()


def _integer(value: lldb.SBValue) -> int:
    type_ = _plain(value.GetType())
    if type_.GetTypeClass() == lldb.eTypeClassEnumeration:
        type_ = type_.GetEnumerationIntegerType()
    error = lldb.SBError()
    signed = type_.GetTypeFlags() & lldb.eTypeIsSigned
    number: int = value.GetValueAsSigned(error) if signed else value.GetValueAsUnsigned(error)
    if error.Fail():
        raise Refusal(complaint(value.GetError() if value.GetError().Fail() else error))
    return number if signed else int(number % 256 ** type_.GetByteSize())


def _real(value: lldb.SBValue) -> float:
    if not _plain(value.GetType()).GetTypeFlags() & lldb.eTypeIsFloat:
        return float(_integer(value))
    data, error = value.GetData(), lldb.SBError()
    read = {4: data.GetFloat, 8: data.GetDouble}.get(data.GetByteSize())
    return float(read(error, 0) if read else value.GetValue())


class Reader(View):
    def __init__(self, arguments: Json) -> None:
        super().__init__(arguments)
        self.frame = frame_of(arguments)
        self._readable: set[int] = set()

    def _require_page(self, address: int) -> None:
        """LLDB finds nothing wrong with a structure in unmapped memory until its members are read."""
        if address // PAGE not in self._readable:
            _require(address, 1)
            self._readable.add(address // PAGE)

    def node(self, value: lldb.SBValue, name: str | int, flags: int = 0) -> Node:
        declared = value.GetType()
        indirect = declared.IsReferenceType() and value.GetError().Success()
        if indirect:
            value = _pointee(value)
            declared = value.GetType()
        node = Node(name, declared.GetDisplayTypeName() or "", flags)
        type_, address = _plain(declared), value.GetLoadAddress()
        if address != NOWHERE:
            node.at(address, type_.GetByteSize(), type_.GetName() or "")
        node.row["indirect"] = indirect
        node.assign = lambda expression: self._assign(value, expression)
        try:
            if value.GetError().Fail():
                raise Refusal(complaint(value.GetError()))
            if address != NOWHERE and type_.GetByteSize():
                self._require_page(address)
            return self._shape(node, value, type_)
        except Refusal as refusal:
            absent = re.search("optimized out|not available", str(refusal))
            return node.be("unavailable" if absent else "error", "s", str(refusal))

    def _shape(self, node: Node, value: lldb.SBValue, type_: lldb.SBType) -> Node:
        kind, flags, size = type_.GetTypeClass(), type_.GetTypeFlags(), type_.GetByteSize()
        if kind == lldb.eTypeClassEnumeration:
            number = _integer(value)
            return node.be("enum", "(sx)", [value.GetValue() or "", str((number + 2**63) % 2**64 - 2**63)])
        if kind == lldb.eTypeClassPointer:
            return self._pointer(node, value.GetNonSyntheticValue())
        if kind in (lldb.eTypeClassArray, lldb.eTypeClassVector):
            return self._array(node, value.GetNonSyntheticValue(), type_)
        if kind in (lldb.eTypeClassStruct, lldb.eTypeClassClass, lldb.eTypeClassUnion):
            return (not self.raw and self._formatted(node, value, type_)) or self._record(node, value, type_)
        if type_.GetBasicType() == lldb.eBasicTypeBool:
            return node.be("scalar", "b", _integer(value) != 0)
        if kind == lldb.eTypeClassBuiltin and size <= 8 and flags & lldb.eTypeIsFloat:
            return node.number("d", _real(value))
        if kind == lldb.eTypeClassBuiltin and size <= 8 and flags & lldb.eTypeIsInteger:
            signed = bool(flags & lldb.eTypeIsSigned)
            number = value.GetValueAsSigned() if signed else value.GetValueAsUnsigned() % 256 ** size
            return node.number(INTEGERS[size, signed], number)
        text = value.GetValue() or value.GetSummary()
        return node.be("scalar", "s", text) if text else node.be("unavailable", "s", "LLDB cannot show it.")

    def _string(self, node: Node, data: bytes, character: lldb.SBType) -> Node:
        encoding = CHARACTERS[character.GetName()]
        if encoding == "utf-8":
            return node.octets(data, self.max_string)
        order = "-be" if target().GetByteOrder() == lldb.eByteOrderBig else "-le"
        return node.text("string", data.decode(encoding + order, "replace"), self.max_string)

    def _pointer(self, node: Node, value: lldb.SBValue) -> Node:
        address, pointee = value.GetValueAsUnsigned(), _plain(_plain(value.GetType()).GetPointeeType())
        if address and pointee.GetName() == "char":
            data = b""
            while b"\0" not in data[-256:] and len(data) <= self.max_string:
                more = read_readable(address + len(data), 256) if data else _require(address, 256)
                if not more:
                    node.row["flags"] |= TRUNCATED
                    break
                data += more
            return self._string(node, data.partition(b"\0")[0], pointee)
        if address and pointee.GetByteSize() and not pointee.IsFunctionType():
            node.parent("pointer", 1, lambda start, end: [self.node(_pointee(value), "*")])
        return node.be("pointer", "t", str(address))

    def _array(self, node: Node, value: lldb.SBValue, type_: lldb.SBType) -> Node:
        element, address = _plain(type_.GetArrayElementType()), value.GetLoadAddress()
        count = value.GetNumChildren()
        if count == 0 and type_.GetName().endswith("[]"):
            return node.be("unavailable", "s", "LLDB does not know this array's length.")
        if element.GetName() == "char":
            size = min(count, self.max_string + 1)
            in_memory = address != NOWHERE
            data = _require_all(address, size) if in_memory else bytes_of(value.GetData())[:size]
            return self._string(node, data.rstrip(b"\0"), element)
        elements = functools.partial(self._elements, value.GetChildAtIndex, False)
        return node.parent("array", count, elements)

    def _elements(self, element: Element, pairs: bool, start: int, end: int) -> Iterator[Node]:
        for index in range(start, end):
            child = element(index)
            if not child.IsValid():
                raise Refusal("The container is damaged: it ends before its length.")
            if pairs:
                key, item = (child.GetChildMemberWithName(name) for name in ("first", "second"))
                yield entry(index, self.node(key, "key"), self.node(item, "value"))
            else:
                yield self.node(child, index)

    def _record(self, node: Node, value: lldb.SBValue, type_: lldb.SBType, synthetic: bool = False) -> Node:
        value = value if synthetic else value.GetNonSyntheticValue()
        bases = {base.GetName() for base in type_.get_bases_array() + type_.get_vbases_array()}
        positions: Sequence[int] = range(value.GetNumChildren(MAX_CHILDREN))
        if not synthetic and any(one.IsBitfield() and not one.GetName() for one in type_.get_fields_array()):
            positions = [index for index in positions if not _is_padding(value.GetChildAtIndex(index))]

        def members(start: int, end: int) -> Iterator[Node]:
            for index in positions[start:end]:
                child = value.GetChildAtIndex(index)
                child.SetPreferSyntheticValue(not self.raw)
                name = child.GetName() or ""
                flags = BASE if name in bases else 0
                yield self.node(child.GetStaticValue() if flags else child, name, flags)

        kind = "union" if type_.GetTypeClass() == lldb.eTypeClassUnion else "struct"
        return node.parent(kind, len(positions), members)

    def _formatted(self, node: Node, value: lldb.SBValue, type_: lldb.SBType) -> Node | None:
        """As LLDB's formatters show it; None if there is none."""
        name, fields = type_.GetName() or "", value.GetNonSyntheticValue()
        if STRING.match(name):
            view = "_view<" in name[:40]
            start = fields.GetValueForExpressionPath("._M_str" if view else "._M_dataplus._M_p")
            length = fields.GetChildMemberWithName("_M_len" if view else "_M_string_length")
            character = _plain(_plain(start.GetType()).GetPointeeType())
            if not length.IsValid() or character.GetName() not in CHARACTERS:
                summary = value.GetSummary()
                node.row["flags"] |= TRUNCATED if summary and summary.endswith('"...') else 0
                return node.text("scalar", summary, self.max_string) if summary else None
            size = min(length.GetValueAsUnsigned(), self.max_string + 1) * character.GetByteSize()
            return self._string(node, _require_all(start.GetValueAsUnsigned(), size), character)
        elements = fields.GetChildMemberWithName("_M_elems")
        if FIXED_ARRAY.match(name) and elements.GetType().IsArrayType():
            return self._array(node, elements, _plain(elements.GetType()))
        pairs = MAP.match(name) is not None
        hashed = hashed_elements(value) if pairs or SEQUENCE.match(name) else None
        if hashed:
            return self._container(node, pairs, *hashed)
        value.SetPreferSyntheticValue(True)
        if not value.IsSynthetic():
            return None
        if SMART_POINTER.match(name) and value.GetChildAtIndex(0).GetType().IsPointerType():
            return self._pointer(node, value.GetChildAtIndex(0).GetNonSyntheticValue())
        count, whole = list_length(value) or (value.GetNumChildren(MAX_CHILDREN), True)
        if "forward_list<" in name[:40] and not fields.GetChildMemberWithName("_M_impl").IsValid():
            # The formatter of libc++'s stops counting at LLDB's own limit.
            whole = count < target().GetMaximumNumberOfChildrenToDisplay()
        node.row["flags"] |= 0 if whole else TRUNCATED
        if pairs or SEQUENCE.match(name) or (count and value.GetChildAtIndex(0).GetName() == "[0]"):
            linked = linked_elements(value) if count > 1 else None
            return self._container(node, pairs, count, linked or value.GetChildAtIndex)
        node.row["indirect"] = True
        return self._record(node, value, type_, synthetic=True)

    def _container(self, node: Node, pairs: bool, count: int, element: Element) -> Node:
        first = element(0).GetLoadAddress() if count else NOWHERE
        if count >= MAX_CHILDREN or (first != NOWHERE and not read_readable(first, 1)):
            raise Refusal("The container is damaged, or not constructed yet.")
        node.row["indirect"] = True
        elements = functools.partial(self._elements, element, pairs)
        return node.parent("map" if pairs else "array", count, elements)

    def _assign(self, value: lldb.SBValue, expression: str) -> None:
        if value.GetValueType() == lldb.eValueTypeConstResult and value.GetLoadAddress() == NOWHERE:
            raise Refusal("It is the result of a computation, and is stored nowhere in the program.")
        given = evaluate(self.frame, expression, self.timeout_ms, self.allow_calls)
        type_, error = _plain(value.GetType()), lldb.SBError()
        value = value.GetStaticValue().GetNonSyntheticValue()
        if not type_.GetTypeFlags() & lldb.eTypeHasValue or type_.IsAggregateType():
            if _plain(given.GetType()).GetName() != type_.GetName() or STRING.match(type_.GetName()):
                raise Refusal(f"{given.GetDisplayTypeName()} cannot be copied into {type_.GetName()}.")
            value.SetData(given.GetData(), error)
        elif type_.GetTypeFlags() & lldb.eTypeIsFloat:
            value.SetValueFromCString(repr(_real(given)), error)
        else:
            is_real = given.GetType().GetTypeFlags() & lldb.eTypeIsFloat
            number = int(_real(given)) if is_real else _integer(given)
            if re.search(r"[^:]:\d+$", value.GetDisplayTypeName()):
                # Written as data, a bitfield would take its neighbours with it.
                assignment = f"{value.path} = (decltype({value.path})){number}"
                evaluate(self.frame, assignment, self.timeout_ms, True)
            else:
                _store(value, int(number != 0) if type_.GetName() in ("bool", "_Bool") else number, error)
        if error.Fail():
            raise Refusal(complaint(error))


def _store(value: lldb.SBValue, number: int, error: lldb.SBError) -> None:
    size, order, data = value.GetByteSize(), target().GetByteOrder(), lldb.SBData()
    octets = (number % 256 ** size).to_bytes(size, "big" if order == lldb.eByteOrderBig else "little")
    data.SetDataWithOwnership(error, octets, order, target().GetAddressByteSize())
    value.SetData(data, error)


def _in_place(value: lldb.SBValue) -> lldb.SBValue:
    """An expression's result is a copy, even of a variable, and an assignment to it would be lost."""
    address = value.GetLoadAddress()
    is_copy = value.GetValueType() == lldb.eValueTypeConstResult and address != NOWHERE
    return value_at(address, value.GetType()) if is_copy else value


def _is_padding(member: lldb.SBValue) -> bool:
    return not member.GetName() and not member.GetType().IsAggregateType()


def _require(address: int, size: int) -> bytes:
    data = read_readable(address, size)
    if not data:
        raise Refusal(f"Cannot access memory at address {address:#x}")
    return data


def _require_all(address: int, size: int) -> bytes:
    data = read_readable(address, size)
    if len(data) < size:
        raise Refusal(f"Cannot access memory at address {address + len(data):#x}")
    return data


def _pointee(value: lldb.SBValue) -> lldb.SBValue:
    """What a pointer or a reference leads to, of its dynamic type."""
    dynamic = value.GetDynamicValue(lldb.eDynamicDontRunTarget)
    found = (dynamic if dynamic.IsValid() else value).GetNonSyntheticValue().Dereference()
    address = found.GetLoadAddress()
    return found if address == NOWHERE else value_at(address, found.GetType())


def _scope(reader: Reader, scope: str) -> list[tuple[Node, Json]]:
    local = scope == "locals"
    options = lldb.SBVariablesOptions()
    options.SetIncludeArguments(local)
    options.SetIncludeLocals(local)
    options.SetIncludeStatics(True)
    options.SetInScopeOnly(True)
    # GCC marks a lambda's captures as its own making, as it does `__closure` and `__for_range`.
    options.SetIncludeRuntimeSupportValues(True)
    found = [
        value for value in (reader.frame.GetVariables(options) if reader.frame else [])
        if not (value.IsRuntimeSupportValue() and (value.GetName() or "_").startswith("_"))
    ]
    kinds = (lldb.eValueTypeVariableArgument, lldb.eValueTypeVariableLocal)
    values = [value for value in found if (value.GetValueType() in kinds) == local and value.GetName()]
    # Inner blocks come later.
    innermost = {value.GetName(): index for index, value in enumerate(values)}
    roots = []
    for index, value in enumerate(values):
        kind, name = value.GetValueType(), value.GetName()
        flags = FLAGS.get(kind, 0) | (SHADOWED if innermost[name] != index else 0)
        key = f"{name} {value.GetDeclaration().GetLine()}"
        roots.append((reader.node(value, name.removeprefix("::"), flags), {"key": key}))
    return roots


@operation
def roots(arguments: Json) -> list[Json]:
    reader = Reader(arguments)
    if "scope" in arguments:
        return reader.roots(_scope(reader, arguments["scope"]))

    def evaluated(text: str) -> Node:
        value = evaluate(reader.frame, text, reader.timeout_ms, reader.allow_calls)
        return reader.node(_in_place(value), text)

    return reader.expressions(arguments["expressions"], evaluated)
