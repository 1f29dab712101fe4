"""Registers, memory and instructions inside LLDB."""
from __future__ import annotations

import base64

import lldb

from .calls import Json, Refusal, operation, present
from .lldb_expressions import evaluate
from .lldb_session import complaint, frame_of, place_of, process, target

PAGE = 4096
CHUNK = 16 * PAGE
MAX_INSTRUCTIONS = 10_000


def read_readable(address: int, length: int) -> bytes:
    """The bytes up to the first that cannot be read."""
    pieces: list[bytes] = []
    end, step = min(address + length, 2 ** 64), CHUNK
    while address < end:
        size = min(end - address, step - address % step)
        piece = process().ReadMemory(address, size, lldb.SBError())
        if piece:
            pieces.append(piece)
            address += len(piece)
        elif step == PAGE:
            break
        else:
            step = PAGE
    return b"".join(pieces)


def bytes_of(data: lldb.SBData) -> bytes:
    return (data.ReadRawData(lldb.SBError(), 0, data.GetByteSize()) or b"") if data.GetByteSize() else b""


@operation
def read_memory(arguments: Json) -> Json:
    data = read_readable(int(arguments["memoryReference"], 16), arguments["count"])
    return {"address": arguments["memoryReference"], "data": base64.b64encode(data).decode()}


@operation
def write_memory(arguments: Json) -> Json:
    error, data = lldb.SBError(), base64.b64decode(arguments["data"])
    if data and process().WriteMemory(int(arguments["memoryReference"], 16), data, error) != len(data):
        raise Refusal(complaint(error))
    return {}


def _register(value: lldb.SBValue) -> Json:
    data = bytes_of(value.GetData())
    if value.GetError().Fail() or not data:
        return {"name": value.GetName(), "value": "<not saved>", "natural": "<not saved>"}
    number = int.from_bytes(data, "big" if target().GetByteOrder() == lldb.eByteOrderBig else "little")
    return {"name": value.GetName(), "value": hex(number), "natural": value.GetValue() or hex(number)}


@operation
def registers(arguments: Json) -> list[Json]:
    frame = frame_of(arguments)
    sets = list(frame.GetRegisters()) if frame else []
    if arguments["all"]:
        return [_register(value) for group in sets for value in group]
    # The general set also lists the halves and bytes of each register.
    width = process().GetAddressByteSize()
    return [_register(value) for group in sets[:1] for value in group if value.GetByteSize() >= width]


@operation
def write_register(arguments: Json) -> None:
    frame = frame_of(arguments)
    if frame is None:
        raise Refusal("There is no frame.")
    register, error = frame.FindRegister(arguments["name"]), lldb.SBError()
    number = evaluate(frame, arguments["value"], arguments["timeoutMs"], True).GetValueAsSigned(error)
    if error.Fail() or not register.SetValueFromCString(hex(number % 256 ** register.GetByteSize()), error):
        raise Refusal(complaint(error))


@operation
def extent(arguments: Json) -> Json | None:
    address = target().ResolveLoadAddress(int(arguments["address"], 16))
    code = address.GetFunction() if address.GetFunction().IsValid() else address.GetSymbol()
    count = code.GetInstructions(target()).GetSize() if code.IsValid() else 0
    if not 0 < count <= MAX_INSTRUCTIONS:
        return None
    return {"start": hex(code.GetStartAddress().GetLoadAddress(target())), "count": count}


def _instruction(instruction: lldb.SBInstruction) -> Json:
    address, place = instruction.GetAddress(), place_of(instruction.GetAddress())
    text = f"{instruction.GetMnemonic(target())} {instruction.GetOperands(target())}".strip()
    comment, start = instruction.GetComment(target()), address.GetSymbol().GetStartAddress()
    return present(
        address=hex(address.GetLoadAddress(target())),
        instruction=f"{text}  ; {comment}" if comment else text,
        instructionBytes=bytes_of(instruction.GetData(target())).hex(" "),
        symbol=place.get("function"),
        offset=address.GetFileAddress() - start.GetFileAddress() if start.IsValid() else None,
        location={"path": place["file"]} if "file" in place else None,
        line=place.get("line"),
    )


@operation
def disassemble(arguments: Json) -> Json:
    start = target().ResolveLoadAddress(int(arguments["memoryReference"], 16))
    found = [_instruction(one) for one in target().ReadInstructions(start, arguments["instructionCount"])]
    if not found:
        raise Refusal("nothing is mapped there.")
    return {"instructions": found}
