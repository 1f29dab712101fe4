"""Which shared libraries a process has, and which build of each. GDB itself goes by their names alone."""
from __future__ import annotations

import hashlib
import os
import re
import struct
import sys
from contextlib import suppress
from typing import Any, Callable, Iterator, NamedTuple

import gdb

from .agent import operation

Read = Callable[[int, int], bytes]

PAGE = 4096
MAX_LIBRARIES = 10_000
AT_PHDR, AT_PHENT, AT_PHNUM = 3, 4, 5
PT_LOAD, PT_DYNAMIC, PT_NOTE, PT_PHDR = 1, 2, 4, 6
DT_DEBUG = 21
NT_GNU_BUILD_ID = 3
UNREADABLE = (gdb.error, OSError, OverflowError, ValueError, struct.error, KeyError, StopIteration)


class Segment(NamedTuple):
    kind: int
    offset: int
    address: int
    size: int


def _segments(table: bytes, order: str, wide: bool) -> list[Segment]:
    rows = struct.iter_unpack(order + ("I4xQQ16xQ8x" if wide else "III8xI8x"), table)
    return [Segment(*row) for row in rows]


def _image(page: bytes) -> tuple[str, int] | None:
    """From an ELF file's first page: what tells its build from others, and its size in memory."""
    if not page.startswith(b"\x7fELF"):
        return None
    order, wide = "<" if page[5] == 1 else ">", page[4] == 2
    start, size, count = struct.unpack_from(order + ("32xQ14xHH" if wide else "28xI10xHH"), page)
    table = page[start:][: size * count]
    segments = _segments(table, order, wide)
    extent = max(one.address + one.size for one in segments if one.kind == PT_LOAD)
    notes = b"".join(page[one.offset:][: one.size] for one in segments if one.kind == PT_NOTE)
    mark = notes.find(struct.pack(order + "I", NT_GNU_BUILD_ID) + b"GNU\0")
    if mark < 8:
        # With no build id, the sizes of its code and data have to do.
        return hashlib.sha256(table).hexdigest(), extent
    return notes[mark + 8:][: struct.unpack_from(order + "I", notes, mark - 4)[0]].hex(), extent


def _link_map(read: Read, auxv: dict[int, int], order: str) -> Iterator[tuple[str, int]]:
    """The name and address of each object, from the dynamic loader's own list (see link.h)."""
    wide = auxv[AT_PHENT] == 56
    word = "Q" if wide else "I"

    def words(address: int, count: int) -> tuple[int, ...]:
        return struct.unpack(order + word * count, read(address, count * struct.calcsize(word)))

    table = read(auxv[AT_PHDR], auxv[AT_PHENT] * auxv[AT_PHNUM])
    segments = {one.kind: one for one in _segments(table, order, wide)}
    dynamic = segments[PT_DYNAMIC]
    start = auxv[AT_PHDR] - segments[PT_PHDR].address + dynamic.address
    entries = words(start, min(dynamic.size, PAGE) // struct.calcsize(word))
    link = words(dict(zip(entries[::2], entries[1::2]))[DT_DEBUG], 2)[1]
    for _ in range(MAX_LIBRARIES):
        if link == 0:
            return
        base, name, _dynamic, link = words(link, 4)
        text = read(name, PAGE - name % PAGE)
        if b"\0" not in text:
            text += read(name + len(text), PAGE)
        yield os.fsdecode(text.partition(b"\0")[0]), base


def _libraries(read: Read, auxv: dict[int, int], order: str) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    with suppress(*UNREADABLE):
        for name, base in _link_map(read, auxv, order):
            if name and not re.match(r"linux-(vdso|gate)", name):
                library = found.setdefault(name, {"name": name, "start": hex(base)})
                with suppress(*UNREADABLE):
                    image = _image(read(base, PAGE))
                    if image:
                        library.update(build=image[0], end=hex(base + image[1]))
    return list(found.values())


@operation
def libraries_of_process(pid: int) -> list[dict[str, Any]]:
    """It is read through /proc, and so need not be attached or stopped."""
    with suppress(*UNREADABLE), open(f"/proc/{pid}/mem", "rb", buffering=0) as memory:
        with open(f"/proc/{pid}/exe", "rb") as program, open(f"/proc/{pid}/auxv", "rb") as vector:
            pairs = struct.iter_unpack("QQ" if program.read(5)[4] == 2 else "II", vector.read())
            auxv = {key: value for key, value in pairs}
        order = "<" if sys.byteorder == "little" else ">"
        return _libraries(lambda address, size: os.pread(memory.fileno(), size, address), auxv, order)
    return []


@operation
def libraries_of_target() -> list[dict[str, Any]]:
    """For a core or a remote target. `mapped` is the full path of one that was loaded by another name."""
    with suppress(*UNREADABLE):
        rows = re.findall(r"^(\d+) .* (\w+)$", gdb.execute("info auxv", to_string=True), re.MULTILINE)
        auxv = {int(key): int(value, 0) for key, value in rows if int(key) in (AT_PHDR, AT_PHENT, AT_PHNUM)}
        order = "<" if "little" in gdb.execute("show endian", to_string=True) else ">"
        inferior = gdb.selected_inferior()
        libraries = _libraries(lambda address, size: bytes(inferior.read_memory(address, size)), auxv, order)
        with suppress(gdb.error):
            listed = gdb.execute("info proc mappings", to_string=True)
            paths = dict(re.findall(r"^ *0x0*(\w+) [^/\n]*(/.*)$", listed, re.MULTILINE))
            for library in libraries:
                library["mapped"] = paths.get(library["start"][2:])
        return libraries
    return []


@operation
def builds_of_files(files: list[str]) -> dict[str, str]:
    """Those that are not there, or are no ELF files, are left out."""
    builds = {}
    for path in filter(os.path.isfile, files):
        with suppress(*UNREADABLE), open(path, "rb") as file:
            image = _image(file.read(PAGE))
            if image:
                builds[path] = image[0]
    return builds


@operation
def preload_symbols(files: list[str]) -> None:
    """Reads them into a spare inferior. GDB shares what it has read of a file, for as long as one has it."""
    gdb.execute("add-inferior -no-connection", to_string=True)
    gdb.execute(f"inferior {max(one.num for one in gdb.inferiors())}", to_string=True)
    try:
        for path in files:
            with suppress(gdb.error):
                gdb.execute("add-symbol-file " + re.sub(r"[\s'\"\\]", r"\\\g<0>", path), to_string=True)
    finally:
        gdb.execute("inferior 1", to_string=True)


@operation
def drop_preloaded_symbols() -> None:
    for inferior in gdb.inferiors():
        if inferior.num != 1 and inferior.pid == 0:
            gdb.execute(f"remove-inferiors {inferior.num}", to_string=True)
