"""Describes types, so that the server can decode their values from bytes."""
from __future__ import annotations

from typing import Callable

import gdb

from . import descriptors, libstdcxx, notes, printers, rust
from .members import (
    INTEGERS,
    RECORDS,
    REFERENCES,
    SEQUENCES,
    ancestry,
    character_size,
    is_declared_only,
    is_flexible,
    is_static,
    is_vtable_pointer,
    placed_fields,
    plain,
    text_unit,
    typedef_names,
)
from .scalars import Form, float_form, integer_form
from .settings import language, setting

BASE, STATIC = 8, 32
INCOMPLETE = "incomplete type: the debug information only names it"


def name_of(type_: gdb.Type) -> str:
    # GDB spells every Rust pointer `*mut T`, though it knows it as `&T` or `Box<T>`.
    if type_.code == gdb.TYPE_CODE_PTR and type_.name:
        return str(type_.name)
    core = type_
    while core.code in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_ARRAY, *REFERENCES):
        core = core.target()
    if core.code in RECORDS and not core.name and language() == "fortran":
        # Spelling a nameless record in Fortran crashes GDB 13.
        with setting("language", "c"):
            return str(type_)
    return str(type_)


def _is_byte(type_: gdb.Type) -> bool:
    return plain(type_).name in ("unsigned char", "signed char")


def _is_vector(array: gdb.Type) -> bool:
    """A SIMD vector of three elements is padded to four."""
    return "vector_size" in name_of(array)


def _is_off_bytes(field: gdb.Field) -> bool:
    """Ada and Pascal pack members of any type into bits. Only integers are read that way."""
    if plain(field.type).code in INTEGERS:
        return bool(field.bitpos % 8 and not field.bitsize)
    return bool(field.bitpos % 8 or field.bitsize not in (0, 8 * field.type.sizeof))


class Layouts:
    """Numbers types, and sends each one's layout once."""

    def __init__(self, raw: bool) -> None:
        self.raw = raw
        self.types: list[gdb.Type] = []
        self._by_name: dict[str, list[int]] = {}
        self._wanted: set[int] = set()
        self._unsent: list[int] = []
        self._finder = printers.Finder()

    def number(self, type_: gdb.Type) -> int:
        """The type's number. Its layout is sent only if the server asks."""
        namesakes = self._by_name.setdefault(name_of(type_), [])
        for known in namesakes:
            if self.types[known] == type_ and self.types[known].dynamic == type_.dynamic:
                return known
        self.types.append(type_)
        namesakes.append(len(self.types) - 1)
        return namesakes[-1]

    def need(self, type_: gdb.Type) -> int:
        """The type's number. Its layout goes with the next answer."""
        return self.send(self.number(type_))

    def send(self, number: int) -> int:
        if number not in self._wanted:
            self._unsent.append(number)
            self._wanted.add(number)
        return number

    def take(self) -> list[Form]:
        # The list grows as members are described, and is kept if that is interrupted.
        layouts = [self._describe(number) for number in self._unsent]
        self._unsent = []
        return layouts

    def field(self, name: str, offset: int, type_: gdb.Type) -> Form:
        return {"name": name, "offset": offset, "layout": self.need(type_)}

    def array(self, element: gdb.Type, length: int) -> Form:
        return {"form": "array", "element": self.need(element), "length": length}

    def pointer(self, target: gdb.Type, at: int = 0) -> Form:
        is_opaque = target.strip_typedefs().code in (gdb.TYPE_CODE_VOID, gdb.TYPE_CODE_FUNC)
        return {"form": "pointer", "at": at, **({} if is_opaque else {"target": self.number(target)})}

    def _describe(self, number: int) -> Form:
        type_ = self.types[number]
        bare = plain(type_)
        name = name_of(bare)
        layout: Form = {
            "id": number,
            "name": name_of(type_),
            "size": libstdcxx.size_of(bare),
            "identity": f"{name}#{self.number(bare)}" if "{...}" in name else name,
        }
        try:
            native = None if self.raw else self._native(type_)
            layout.update(native or self._structure(bare))
            libraries = native is None and not is_declared_only(bare)
            if not self.raw and self._finder.may_print(type_, libraries):
                layout["printed"] = True
                if self._finder.may_print(type_, libraries=False):
                    layout["printedByUser"] = True
            if note := notes.note_for(bare):
                layout["note"] = note
            if aliases := typedef_names(type_):
                layout["aliases"] = aliases
            if native is None and (ancestors := [base.name for base in ancestry(bare) if base.name][1:]):
                layout["ancestors"] = ancestors
        except (gdb.error, RuntimeError, ValueError) as error:
            layout.update(form="opaque", reason=f"GDB cannot describe the type: {error}")
        return layout

    def _native(self, type_: gdb.Type) -> Form | None:
        """The form of a standard container that the server decodes by itself."""
        bare = plain(type_)
        if bare.code != gdb.TYPE_CODE_STRUCT or not bare.name:
            return None
        recognise: Callable[[Layouts, gdb.Type], Form | None]
        for recognise in (libstdcxx.recognise, rust.recognise):
            try:
                if form := recognise(self, type_):
                    return form
            except rust.Ambiguous as error:
                return {"form": "opaque", "reason": str(error)}
            except (LookupError, RuntimeError):
                pass  # Another version of the library: its own printer knows it.
        return None

    def _structure(self, bare: gdb.Type) -> Form:
        code = bare.code
        if code in INTEGERS:
            return integer_form(bare) if bare.sizeof else {"form": "record", "kind": "struct", "fields": []}
        if code == gdb.TYPE_CODE_FLT:
            return float_form(bare)
        if code == gdb.TYPE_CODE_PTR:
            unit = character_size(bare.target())
            if unit:
                return {"form": "cString", "unit": unit}
            return {**self.pointer(bare.target()), "raw": "bytes" if _is_byte(bare.target()) else "other"}
        if code in REFERENCES:
            return {"form": "reference", "target": self.number(bare.target())}
        if code in SEQUENCES:
            return self._array(bare)
        if descriptors.is_computed(bare):
            return {"form": "variableLength"}
        if code in RECORDS:
            return rust.enum_form(self, bare) or self._record(bare)
        if code == gdb.TYPE_CODE_COMPLEX:
            part = bare.target()
            fields = [self.field("real", 0, part), self.field("imag", part.sizeof, part)]
            return {"form": "record", "kind": "struct", "fields": fields}
        if code in (gdb.TYPE_CODE_FUNC, gdb.TYPE_CODE_METHOD):
            return {"form": "function"}
        if bare.name == "decltype(nullptr)":
            return {**self.pointer(bare), "size": bare.pointer().sizeof}
        if code == gdb.TYPE_CODE_VOID:
            return {"form": "opaque", "reason": "void has no value"}
        return {"form": "formatted"}

    def _array(self, bare: gdb.Type) -> Form:
        element = bare.target()
        unit = text_unit(bare)
        if is_flexible(bare):
            return {"form": "characters", "unit": unit} if unit else self.array(element, 0)
        if descriptors.is_computed(bare) and not (unit and bare.sizeof):
            return {"form": "variableLength"}
        low, high = bare.range()
        length = max(0, high - low + 1) if bare.sizeof or not element.sizeof else 0
        if bare.sizeof != length * element.sizeof and element.sizeof and not _is_vector(bare):
            # The elements are packed into bits, or have gaps between them.
            return {"form": "formatted"}
        if unit and (length or low):
            return {"form": "characters", "unit": unit, "length": length, "note": {"of": "text"}}
        if length > 1 and not libstdcxx.size_of(element) and is_declared_only(plain(element)):
            return {"form": "opaque", "reason": INCOMPLETE}
        form = {**self.array(element, length), **({"low": low} if low else {})}
        return {**form, "note": {"of": "text"}} if _is_byte(element) else form

    def _record(self, bare: gdb.Type) -> Form:
        declared = bare.fields()
        if is_declared_only(bare):
            return {"form": "opaque", "reason": INCOMPLETE}
        if any(map(_is_off_bytes, placed_fields(bare))):
            return {"form": "formatted"}
        fields = []
        for index, field in enumerate(declared):
            if is_vtable_pointer(field) and not self.raw:
                continue
            name = field.name or ""
            if is_static(field):
                fields.append({"name": name, "flags": STATIC, "index": index})
            elif field.bitpos is None:
                fields.append({**self.field(name, 0, field.type), "flags": BASE, "index": index})
            else:
                described = self.field(name, field.bitpos // 8, field.type)
                if field.is_base_class:
                    described["flags"] = BASE
                elif field.bitsize:
                    described["bits"] = [field.bitpos % 8, field.bitsize]
                fields.append(described)
        kind = "union" if bare.code == gdb.TYPE_CODE_UNION else "struct"
        polymorphic = any(is_vtable_pointer(field) for one in ancestry(bare) for field in one.fields())
        return {"form": "record", "kind": kind, "fields": fields, "polymorphic": polymorphic}
