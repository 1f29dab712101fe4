"""Finds the type or value that a name stands for inside a class.

Compilers leave a class's unused typedefs and constants out of the debug information. A search that goes on
outwards, as in C++, may then meet something unrelated of the same name, so not every global counts.
"""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Iterator

import gdb

from . import syntax
from .guards import evaluate, side_effects
from .members import INTEGERS, RECORDS, ancestry, is_static, plain, value_at
from .settings import setting

_TAG = re.compile(r"(struct|class|union|enum) ")
_BARE_NUMBER = re.compile(r"(?<=[<, ])(\d+)(?= *[,>])")
_USUAL_MEMBER_TYPE = re.compile(r"(\w+_)?(type|pointer|reference|iterator|base)|hasher|key_equal|super")
_SOURCE_FILE = re.compile(r".*\.(c|cc|cpp|cxx|c\+\+)", re.IGNORECASE)


def _components(name: str) -> list[str]:
    """Splits at each `::` that is outside brackets."""
    parts, depth = [""], 0
    for piece in re.split(r"(::|[<>()])", name):
        depth += (piece in ("<", "(")) - (piece in (">", ")"))
        if piece == "::" and depth == 0:
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _block() -> gdb.Block | None:
    with suppress(RuntimeError):
        return gdb.selected_frame().block()
    return None


def _type_named(name: str) -> gdb.Type | None:
    """C keeps tags apart from typedefs, and Clang gives numbers in template arguments a suffix."""
    spellings = [name]
    if name.isidentifier():
        spellings += [f"{tag} {name}" for tag in ("struct", "union", "enum")]
    elif _BARE_NUMBER.search(name):
        spellings += [_BARE_NUMBER.sub(rf"\1{suffix}", name) for suffix in ("ul", "u", "l")]
    block = _block()
    for spelling in spellings:
        with suppress(RuntimeError):
            return gdb.lookup_type(spelling, block) if block else gdb.lookup_type(spelling)
    # The look-up above goes by the frame's language, which may not be the type's.
    for look_up in (gdb.lookup_global_symbol, gdb.lookup_static_symbol):
        symbol = look_up(name, domain=gdb.SYMBOL_STRUCT_DOMAIN)
        if symbol and symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF:
            return symbol.type
    return None


def _classes(scope: gdb.Type | None) -> list[gdb.Type]:
    return [] if scope is None else [one for one in ancestry(scope) if one.name]


def _prefixes(name: str, scope: gdb.Type | None) -> list[str]:
    """Where C++ looks for a name that is used inside a class, in order."""
    classes = [one.name for one in _classes(scope)]
    if name.startswith("::") or not classes or (name.startswith(f"{classes[0]}::")):
        return [""]
    around = _components(classes[0])
    outer = ["::".join(around[:length]) for length in range(len(around) - 1, 0, -1)]
    return [f"{one}::" for one in classes + outer] + [""]


def _own_class(name: str, scope: gdb.Type | None) -> gdb.Type | None:
    """Inside a class, its own name and those of its bases need no scope and no template arguments."""
    for one in _classes(scope):
        if name.removeprefix("::") == one.name or name == _components(one.name)[-1].partition("<")[0]:
            return one
    return None


def _type_symbol(name: str) -> gdb.Symbol | None:
    for domain in (gdb.SYMBOL_STRUCT_DOMAIN, gdb.SYMBOL_VAR_DOMAIN):
        for look_up in (gdb.lookup_global_symbol, gdb.lookup_static_symbol):
            symbol = look_up(name, domain=domain)
            if symbol and symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF:
                return symbol
    return None


def _may_be_hidden(name: str, scope: gdb.Type | None) -> bool:
    """Whether the name is used inside a template or a namespace, where a global is seldom what is meant."""
    own = "" if scope is None else plain(scope).name or ""
    return name.isidentifier() and ("<" in own or "::" in own)


def _is_beside(symbol: gdb.Symbol, scope: gdb.Type) -> bool:
    """Whether the same file declares both."""
    own = _type_symbol(plain(scope).name)
    return bool(own and own.symtab and own.symtab.filename == symbol.symtab.filename)


def _is_in_other_library(symbol: gdb.Symbol, scope: gdb.Type) -> bool:
    objfile = symbol.symtab.objfile
    is_program = (objfile.owner or objfile).filename == gdb.current_progspace().filename
    return not is_program and objfile != plain(scope).objfile


def _type_in(prefix: str, name: str, scope: gdb.Type | None) -> gdb.Type | None:
    found = _type_named(prefix + name)
    if found is None or scope is None or prefix or not _may_be_hidden(name, scope):
        return found
    # GDB also sees the typedefs and template parameters of the selected frame's function and class.
    is_itself = found.name == name and found.code != gdb.TYPE_CODE_TYPEDEF
    symbol = _type_symbol(name)
    if symbol is None or symbol.symtab is None:
        return found if is_itself else None
    is_doubtful = _USUAL_MEMBER_TYPE.fullmatch(name) or _is_in_other_library(symbol, scope)
    if is_doubtful and not _is_beside(symbol, scope):
        return None
    return found if is_itself else symbol.type


def _candidates(name: str, scope: gdb.Type | None) -> Iterator[tuple[gdb.Type | None, str, str]]:
    """What the name may mean: the class that it is in, if any, that scope's prefix, and its last part."""
    *path, last = _components(name.removeprefix("::"))
    is_global = name.startswith("::")
    own = _own_class("::" * is_global + path[0], scope) if path else None
    for prefix in [f"{own.name}::"] if own else _prefixes(name, scope):
        owner = own
        for part in path[1:] if own else path:
            # A scope that is a typedef has its members under the real name.
            owner = _type_in(prefix, part, None if is_global else scope)
            prefix = f"{(owner and plain(owner).name) or prefix + part}::"
        yield owner, prefix, last


def type_called(name: str, scope: gdb.Type | None) -> gdb.Type | None:
    found = (_type_named(name) if _TAG.match(name) else None) or _own_class(name, scope)
    for _, prefix, last in [] if found else _candidates(_TAG.sub("", name, 1), scope):
        if found := _type_in(prefix, last, None if name.startswith("::") else scope):
            break
    return found


def _static_in(owner: gdb.Type | None, name: str) -> gdb.Value | None:
    """A static member of a class, or an enumerator of an enum."""
    for one in [] if owner is None else ancestry(owner):
        for field in one.fields() if one.code in (*RECORDS, gdb.TYPE_CODE_ENUM) else []:
            if one.code == gdb.TYPE_CODE_ENUM and field.name.rpartition("::")[2] == name:
                return gdb.Value(field.enumval).cast(one)
            if field.name == name and is_static(field):
                return value_at(0, one)[name]
    return None


def _bare_function(name: str) -> gdb.Value | None:
    """A function of a library that has no debug information, for comparing a pointer with."""
    if name.isidentifier():
        with suppress(gdb.error), setting("language", "c"), side_effects(False):
            # The name may be a macro that assigns or calls.
            value = evaluate(name, syntax.parse(name), allowed=False)
            if value.type.code == gdb.TYPE_CODE_FUNC:
                return value
    return None


def _is_enumerator(symbol: gdb.Symbol) -> bool:
    return bool(symbol.addr_class == gdb.SYMBOL_LOC_CONST and symbol.type.code == gdb.TYPE_CODE_ENUM)


def _is_unrelated(symbol: gdb.Symbol, scope: gdb.Type) -> bool:
    """Whether it is a number in another library, or one that a template's header cannot have seen."""
    bare = plain(symbol.type)
    if bare.code not in (*INTEGERS, gdb.TYPE_CODE_FLT) or symbol.symtab is None:
        return False
    if _is_in_other_library(symbol, scope):
        return True
    # GDB knows the file of an enum, but gives its enumerators that of the compilation unit.
    declared = (_is_enumerator(symbol) and bare.name and _type_symbol(bare.name)) or symbol
    is_private = _SOURCE_FILE.fullmatch(declared.symtab.filename) and not _is_beside(declared, scope)
    return bool(is_private and "<" in plain(scope).name)


def _global(name: str, scope: gdb.Type | None) -> gdb.Value | None:
    """Never what depends on the frame or thread, since the answer is kept."""
    block = _block()
    symbol = gdb.lookup_symbol(name, block)[0] if block else None
    is_guarded = _may_be_hidden(name, scope)
    if not (symbol and _is_enumerator(symbol)) or (is_guarded and symbol.name != name):
        symbol = gdb.lookup_global_symbol(name) or gdb.lookup_static_symbol(name)
    if symbol is None:
        return _bare_function(name)
    if symbol.addr_class == gdb.SYMBOL_LOC_TYPEDEF or symbol.needs_frame:
        return None
    return None if is_guarded and _is_unrelated(symbol, scope) else symbol.value()


def value_called(name: str, scope: gdb.Type | None) -> gdb.Value | None:
    """A static member, an enumerator or a global. The debug information may have no value for it."""
    for owner, prefix, last in _candidates(name, scope):
        with suppress(gdb.error):
            inside = scope if last == name else None
            value = _static_in(owner or inside, last)
            if value is not None or (value := _global(prefix + last, inside)) is not None:
                return value
    return None
