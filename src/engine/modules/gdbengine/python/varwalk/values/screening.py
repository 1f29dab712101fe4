"""Tells the plain expressions, which GDB evaluates rightly by itself, from those that may have a lookup.

A plain one costs the server a single question. Whatever is in doubt is not plain, which only costs time.
"""
from __future__ import annotations

import re

import gdb

from . import macros
from .members import INTEGERS, REFERENCES, ancestry, plain
from .scopes import block_of, kept_copy
from .settings import language

LANGUAGES = ("c", "c++", "rust")

_TOKEN = re.compile(
    r"""\w*"(?:\\.|[^"\\])*"|\w*'(?:\\.|[^'\\])+'"""
    r"|(?:\.|->)\s*\w+|\d[\w.]*|(?:::)?[\w$]+(?:::\w+)*|&&|\|\||<<|>>|\+\+|--|[-+*/%&|^<>=!]=|\S"
)
_NAME = re.compile(r"(?:::)?(?!\d)[\w$]+(?:::\w+)*")
_LITERAL = re.compile(r"\d.*|\w*'.+'|nullptr")
# Not shifts and `?:`, which GDB computes otherwise than C.
_BINARY = re.compile(r"[-+*/%&|^<>=]=?|!=|&&|\|\|")
_TEST = re.compile(r"[<>]=?|[=!]=|&&|\|\|")
_NUMBER_WORDS = {"unsigned", "signed", "char", "short", "int", "long", "float", "double"}
_ADDRESSES = (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_ARRAY)
_RUST_LIBRARY = ("alloc::", "&")


class _Doubt(Exception):
    """The expression is not known to be plain."""


def names_in(text: str) -> list[str]:
    """The words that may be variables."""
    tokens = _TOKEN.findall(text)
    names = (one for one, after in zip(tokens, [*tokens[1:], ""]) if _NAME.fullmatch(one) and after != "(")
    return list(dict.fromkeys(names))


def _bare(type_: gdb.Type) -> gdb.Type:
    bare = plain(type_)
    return plain(bare.target()) if bare.code in REFERENCES else bare


def _boolean() -> gdb.Type:
    return gdb.Value(True).type


def _is_boolean(type_: gdb.Type | None) -> bool:
    return type_ is not None and type_.code == gdb.TYPE_CODE_BOOL


def _require(holds: object) -> None:
    if not holds:
        raise _Doubt()


class _Screen:
    """Follows the types through an expression. None stands for any number."""

    def __init__(self, tokens: list[str], block: gdb.Block, is_rust: bool) -> None:
        self.tokens = ["", *reversed(tokens)]
        self.block = block
        self.is_rust = is_rust

    def accept(self, *wanted: str) -> bool:
        return self.tokens[-1] in wanted and self.tokens.pop() in wanted

    def expression(self, end: str) -> gdb.Type | None:
        operands, is_test = [self.operand()], False
        while _BINARY.fullmatch(self.tokens[-1]):
            operator = self.tokens.pop()
            operands.append(self.operand())
            # GDB has no arithmetic or order for two bools.
            _require(operator[0] in "=!&|^" or not all(map(_is_boolean, operands[-2:])))
            is_test = is_test or bool(_TEST.fullmatch(operator))
        _require(self.accept(end))
        if len(operands) == 1:
            return operands[0]
        addresses = [one for one in operands if self.scalar(one) is not None]
        return _boolean() if is_test else next(iter(addresses), None)

    def scalar(self, type_: gdb.Type | None) -> gdb.Type | None:
        """Checks that it is a number or an address, and gives the type of an address."""
        if type_ is None or type_.code in (*INTEGERS, gdb.TYPE_CODE_FLT):
            return None
        _require(type_.code in _ADDRESSES and not self.is_rust)
        return type_

    def target(self, type_: gdb.Type | None) -> gdb.Type:
        if type_ is None or type_.code not in _ADDRESSES:
            raise _Doubt()
        return _bare(type_.target())

    def operand(self) -> gdb.Type | None:
        if self.accept("*"):
            return self.target(self.operand())
        if self.accept("&"):
            inner = self.operand()
            return None if inner is None else inner.pointer()
        if self.accept("!"):
            self.scalar(self.operand())
            return _boolean()
        if self.accept("-", "+", "~", "++", "--"):
            return self.scalar(self.operand())
        if not self.accept("("):
            return self.accesses(self.leaf(self.tokens.pop()))
        if self.tokens[-1] not in _NUMBER_WORDS or self.is_rust:
            return self.accesses(self.expression(")"))
        while self.accept(*_NUMBER_WORDS):
            pass
        _require(self.accept(")"))
        self.scalar(self.operand())
        return None

    def leaf(self, token: str) -> gdb.Type | None:
        if token in ("true", "false"):
            return _boolean()
        if _LITERAL.fullmatch(token):
            return None
        _require(_NAME.fullmatch(token))
        symbol, is_member = gdb.lookup_symbol(token, self.block)
        if is_member:
            return self.member(self.leaf("this"), token)
        _require(symbol and symbol.addr_class != gdb.SYMBOL_LOC_TYPEDEF and not kept_copy(symbol, self.block))
        return _bare(symbol.type)

    def accesses(self, type_: gdb.Type | None) -> gdb.Type | None:
        while True:
            token = self.tokens[-1]
            if self.accept("["):
                _require(type_ is not None and (type_.code == gdb.TYPE_CODE_ARRAY or not self.is_rust))
                _require(self.scalar(self.expression("]")) is None)
                type_ = self.target(type_)
            elif token.startswith((".", "->")):
                _require(token[0] == "." or (type_ is not None and type_.code in _ADDRESSES))
                type_ = self.member(type_, self.tokens.pop().lstrip(".-> \t"))
            else:
                return type_

    def member(self, owner: gdb.Type | None, name: str) -> gdb.Type:
        if owner is None or owner.code in _ADDRESSES:
            owner = self.target(owner)
        _require(not (self.is_rust and (owner.name or "").startswith(_RUST_LIBRARY)))
        fields = (field for one in ancestry(owner) for field in one.fields())
        spelt = f"__{name}" if name.isdigit() else name
        found = next((one for one in fields if one.name == spelt), None)
        if found is None or found.bitsize:
            raise _Doubt()
        return _bare(found.type)


def is_plain(text: str) -> bool:
    """In the selected frame."""
    spoken = language()
    if spoken not in LANGUAGES:
        return True
    whole = text if spoken == "rust" else macros.expanded(text)
    tokens, block = _TOKEN.findall(whole), block_of(gdb.selected_frame())
    if len(tokens) == 1:
        return True
    try:
        _require(block is not None)
        _Screen(tokens, block, spoken == "rust").expression("")
        return True
    except (_Doubt, RuntimeError, TypeError, IndexError, ValueError):
        return False
