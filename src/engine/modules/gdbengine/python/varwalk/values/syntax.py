"""GDB's own parse of an expression, after macros are expanded and before anything is evaluated."""
from __future__ import annotations

import re
from contextlib import suppress
from typing import Iterator, NamedTuple

import gdb

from .settings import language, setting

_COMMAND = "maintenance varwalk-parse"
# GDB 13 crashes as it prints the tree of a Fortran range. Languages other than these have no macros, so the
# convenience variables and the signs of assignment in the text stand in for the tree.
_LANGUAGES = ("c", "c++", "objective-c", "asm", "minimal")
_LINE = re.compile(r"^( *)(Operation|Internalvar): (\S+)$", re.M)
_ASSIGNMENT = re.compile(r"BINOP_ASSIGN|UNOP_(PRE|POST)(IN|DE)CREMENT")
# GDB reserves names that start with `$_`. Of its functions, these only compute.
_PURE_FUNCTIONS = re.compile(
    r"\$_(isvoid|memeq|regex|streq|strlen|as_string|cimag|creal"
    r"|gdb_\w*setting\w*|(any_)?caller_(is|matches))$"
)
_HANDS_ON_ITS_OPERAND = re.compile(r"UNOP_NEG|UNOP_\w*CAST\w*|BINOP_COMMA")


class Node(NamedTuple):
    """An operation, such as BINOP_ADD, or the name of a convenience variable."""

    name: str
    operands: list[Node]


class _Parse(gdb.Command):
    """Used by varwalk. Parses the expression that varwalk is about to evaluate."""

    def __init__(self) -> None:
        super().__init__(_COMMAND, gdb.COMMAND_MAINTENANCE)
        self.expression = ""
        self.failure = ""

    def invoke(self, _argument: str, _from_tty: bool) -> None:
        # This command parses, and then fails unless it sees `$name = …`, which the minus sign rules out. The
        # failure is caught here since GDB drops the output of a command that fails.
        try:
            gdb.execute(f"init-if-undefined - {self.expression}")
        except gdb.error as error:
            self.failure = str(error)


_parser = _Parse()


def one_line(expression: str) -> str:
    """A line break would end the command that carries the expression."""
    return re.sub(r"[\r\n]", " ", expression)


def parse(expression: str) -> Node:
    """In the selected frame. Raises gdb.error, as evaluating would, for bad syntax or an unknown name."""
    if language() not in _LANGUAGES:
        names = ["OP_VAR_VALUE"] if expression.isidentifier() else re.findall(r"\$\w+|=|\+\+|--", expression)
        return Node("UNOP_NEG", [Node(name, []) for name in names or [""]])
    _parser.expression = one_line(expression)
    with setting("debug expression", 1):
        dump = gdb.execute(_COMMAND, to_string=True)
    top = Node("", [])
    open_nodes = [(-1, top)]
    for indent, _, name in _LINE.findall(dump):
        while open_nodes[-1][0] >= len(indent):
            open_nodes.pop()
        node = Node(name, [])
        open_nodes[-1][1].operands.append(node)
        open_nodes.append((len(indent), node))
    if not top.operands:
        raise gdb.error(_parser.failure)
    # A string literal may hold what looks like a further root. Its nodes are then checked as well.
    return top.operands[0] if len(top.operands) == 1 else top


def _names(tree: Node) -> Iterator[str]:
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node.name
        pending.extend(node.operands)


def assigns(tree: Node) -> bool:
    return any(map(_ASSIGNMENT.match, _names(tree)))


def may_assign(tree: Node) -> bool:
    """For the stand-in of a language whose trees cannot be had."""
    return any(name in ("=", "++", "--") for name in _names(tree))


def is_variable(tree: Node) -> bool:
    return list(_names(tree)) == ["UNOP_NEG", "OP_VAR_VALUE"]


def convenience_functions(tree: Node) -> Iterator[str]:
    """The names of those that the expression mentions, but for GDB's that only compute."""
    for name in _names(tree):
        if name.startswith("$") and not _PURE_FUNCTIONS.match(name):
            with suppress(gdb.error):
                value = gdb.convenience_variable(name[1:])
                if value is not None and value.type.code == gdb.TYPE_CODE_INTERNAL_FUNCTION:
                    yield name


def is_arithmetic(tree: Node) -> bool:
    """Whether the result may be that of pointer arithmetic, to which GDB gives the pointer's own place."""
    while _HANDS_ON_ITS_OPERAND.match(tree.name):
        tree = next(one for one in reversed(tree.operands) if one.name != "OP_TYPE")
    if tree.name == "TERNOP_COND":
        return any(map(is_arithmetic, tree.operands[1:]))
    return tree.name in ("BINOP_ADD", "BINOP_SUB") or bool(_ASSIGNMENT.match(tree.name))
