"""Run by a GDB of its own: writes the values of all frames' locals and of some globals as JSON.

It shares no code with varwalk's agent. A value is a list of its parts, a number as text, "gone", or None for
what is not compared. The environment variable REQUEST holds the request.
"""
import json
import os
import struct

import gdb

request = json.loads(os.environ["REQUEST"])


def text(value):
    is_pointer = value.type.strip_typedefs().code == gdb.TYPE_CODE_PTR
    try:
        data = value.string("latin1", length=-1 if is_pointer else value.type.sizeof)
    except gdb.MemoryError:
        return "unreadable"
    return data.rstrip("\0")[:request["maxString"]].encode("latin1").hex()


def plain(value, depth):
    kind = value.type.strip_typedefs()
    if kind.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
        fields = kind.fields()[:request["maxChildren"]]
        return [plain(value[field], depth - 1) for field in fields] if depth > 1 and fields else None
    target = kind.target().strip_typedefs() if kind.code in (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_PTR) else None
    if target is not None and "wchar_t" in str(kind.target()):
        return None
    if kind.code == gdb.TYPE_CODE_ARRAY and target.name != "char":
        count = min(kind.sizeof // target.sizeof, request["maxChildren"])
        return [plain(value[index], depth - 1) for index in range(count)] if depth > 1 and count else None
    is_pointer = kind.code == gdb.TYPE_CODE_PTR
    if value.is_optimized_out or (is_pointer and "synthetic" in value.format_string(raw=True)):
        return "gone"
    if target is not None and target.name == "char" and (kind.code == gdb.TYPE_CODE_ARRAY or int(value)):
        return text(value) if kind.sizeof else None
    if kind.code == gdb.TYPE_CODE_FLT:
        return struct.pack(">d", float(value)).hex() if float(value) == float(value) else None
    return str(int(value))


def described(symbol, frame):
    try:
        return plain(symbol.value(frame), request["maxDepth"])
    except gdb.MemoryError:
        return None
    except gdb.error:
        return "gone" if symbol.value(frame).is_optimized_out else None


def locals_of(frame):
    """By name. Of two with one name the inner counts."""
    found = {}
    block = frame.block()
    while True:
        for symbol in block:
            has_value = symbol.is_variable or symbol.is_argument or symbol.is_constant
            if has_value and symbol.type.name != "__CORE_ADDR" and symbol.name not in found:
                found[symbol.name] = described(symbol, frame)
        if block.function:
            return found
        block = block.superblock


gdb.execute("set max-value-size unlimited")
frames = []
frame = gdb.newest_frame()
while frame is not None:
    frames.append(locals_of(frame))
    frame = frame.older() if frame.name() != "main" else None
symbols = (gdb.lookup_global_symbol(name) for name in request["globals"])
sample = {one.name: described(one, gdb.newest_frame()) for one in symbols if one}
with open(request["output"], "w") as file:
    json.dump({"frames": frames, "globals": sample}, file)
