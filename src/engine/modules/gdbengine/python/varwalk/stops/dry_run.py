"""Works out what a small method, such as an exception's `what`, would return, without running it.

A call is impossible in a core, and in a live program it could block or change something. So the method's
x86-64 instructions are followed here, with writes to the stack kept on the side. At any other write, and at
any instruction that is not understood, there is no result.
"""
from __future__ import annotations

import operator
import re
from typing import Callable

import gdb

from ..values.settings import setting
from . import machine

MAX_INSTRUCTIONS = 1000
WORD = (1 << 64) - 1
# Neither can be an address in a program.
STACK = 0xFFFF_8000_0000_0000
RETURN = STACK + 1

# Library methods that return a member, by its index in words. A program may not have been linked to them yet.
GETTERS = (
    (re.compile(r"std::(runtime|logic)_error::what\("), 1),
    (re.compile(r"std::(__cxx11::basic_string<char,.*>|string)::(c_str|data|_M_data)\("), 0),
)
SIZES = {"BYTE": 1, "WORD": 2, "DWORD": 4, "QWORD": 8}
ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "cmp": operator.sub,
    "and": operator.and_,
    "test": operator.and_,
    "xor": operator.xor,
    "or": operator.or_,
}


def _register_names() -> dict[str, tuple[str, int]]:
    """For each name: the whole register, and how many of its bytes."""
    forms = [(f"r{one}x", f"e{one}x", f"{one}x", f"{one}l") for one in "abcd"]
    forms += [(f"r{one}", f"e{one}", one, f"{one}l") for one in ("si", "di", "bp", "sp")]
    forms += [(f"r{one}", f"r{one}d", f"r{one}w", f"r{one}b") for one in range(8, 16)]
    return {name: (form[0], size) for form in forms for name, size in zip(form, (8, 4, 2, 1))}


REGISTERS = _register_names()


class _NotUnderstood(Exception):
    pass


def _member_returned(function: int, this: int) -> int | None:
    name = machine.symbol_at(function)
    index = next((index for pattern, index in GETTERS if pattern.match(name)), None)
    return None if index is None else machine.word(this + index * machine.word_size())


class _Processor:
    def __init__(self, function: int, this: int) -> None:
        self.pc = function
        # What the others hold is only ever saved and restored.
        self.registers = {whole: 0 for whole, _ in REGISTERS.values()}
        self.registers.update(rdi=this, rsp=STACK)
        self.written: dict[int, int] = {}
        self.zero: bool | None = None
        self.push(RETURN)

    def address(self, operand: str) -> int:
        inside = re.search(r"(?<!:)\[(.*)\]", operand)
        if inside is None:
            raise _NotUnderstood()
        total = 0
        for sign, term, scale in re.findall(r"([+-]?)(\w+)(?:\*(\d))?", inside.group(1)):
            value = self.pc if term == "rip" else self.get(term)
            total += (-value if sign == "-" else value) * int(scale or 1)
        return total & WORD

    def size(self, operand: str) -> int:
        return REGISTERS[operand][1] if operand in REGISTERS else SIZES[operand.split()[0]]

    def get(self, operand: str) -> int:
        if operand.startswith("0x"):
            return int(operand.split()[0], 16)
        size = self.size(operand)
        if operand in REGISTERS:
            return self.registers[REGISTERS[operand][0]] % (1 << 8 * size)
        if operand.endswith("fs:0x28"):  # The stack protector's canary.
            return 0
        start = self.address(operand)
        places = range(start, start + size)
        data = bytes(self.written[at] if at in self.written else machine.read(at, 1)[0] for at in places)
        return int.from_bytes(data, "little")

    def put(self, operand: str, value: int) -> None:
        size = self.size(operand)
        value %= 1 << 8 * size
        if operand in REGISTERS:
            whole = REGISTERS[operand][0]
            kept = 0 if size >= 4 else self.registers[whole] >> 8 * size << 8 * size
            self.registers[whole] = kept | value
        elif STACK - machine.PAGE * 16 < self.address(operand) < STACK:
            self.written.update(enumerate(value.to_bytes(size, "little"), self.address(operand)))
        else:
            raise _NotUnderstood()

    def push(self, value: int) -> None:
        self.registers["rsp"] -= 8
        self.put("QWORD PTR [rsp]", value)

    def pop(self) -> int:
        self.registers["rsp"] += 8
        return self.get("QWORD PTR [rsp-0x8]")

    def holds(self, condition: str) -> bool:
        if condition not in ("e", "ne") or self.zero is None:
            raise _NotUnderstood()
        return self.zero == (condition == "e")

    def enter(self, function: int) -> None:
        member = _member_returned(function, self.registers["rdi"])
        if member is None:
            self.pc = function
        else:
            self.registers["rax"] = member
            self.pc = self.pop()

    def step(self) -> None:
        instruction = gdb.newest_frame().architecture().disassemble(self.pc)[0]
        self.pc += int(instruction["length"])
        text = re.sub(r"^(bnd|notrack|repz?) |\s+[#<].*", "", str(instruction["asm"])).strip()
        name, _, rest = text.partition(" ")
        self.execute(name, *rest.strip().split(",")[:2])

    def execute(self, name: str, first: str, second: str = "") -> None:
        if name in ("mov", "movabs", "movzx"):
            self.put(first, self.get(second))
        elif name == "lea":
            self.put(first, self.address(second))
        elif name in ARITHMETIC:
            result = ARITHMETIC[name](self.get(first), self.get(second)) % (1 << 8 * self.size(first))
            self.zero = result == 0
            if name not in ("cmp", "test"):
                self.put(first, result)
        elif name == "push":
            self.push(self.get(first))
        elif name == "pop":
            self.put(first, self.pop())
        elif name == "leave":
            self.registers["rsp"] = self.registers["rbp"]
            self.registers["rbp"] = self.pop()
        elif name == "ret":
            self.pc = self.pop()
        elif name in ("call", "jmp"):
            target = self.get(first)
            if name == "call":
                self.push(self.pc)
            self.enter(target)
        elif name.startswith("j"):
            self.pc = self.get(first) if self.holds(name[1:]) else self.pc
        elif name.startswith("cmov"):
            self.put(first, self.get(second if self.holds(name[4:]) else first))
        elif name.startswith("set"):
            self.put(first, self.holds(name[3:]))
        elif name not in ("nop", "endbr64"):
            raise _NotUnderstood()


def result_of(method: int, this: int) -> int | None:
    """The word that a method without arguments returns; None if that cannot be told."""
    if machine.architecture().replace(":intel", "") != "i386:x86-64":
        return _member_returned(method, this)
    processor = _Processor(method, this)
    with setting("disassembly-flavor", "intel"):
        try:
            for _ in range(MAX_INSTRUCTIONS):
                if processor.pc == RETURN:
                    return processor.registers["rax"]
                processor.step()
        except (_NotUnderstood, KeyError):
            pass
    return None
