"""Has GDB read, while the program starts, what it would otherwise read at the first stop."""
from __future__ import annotations

import os
from contextlib import suppress

import gdb

# From glibc 2.34 on, and before.
START_FUNCTIONS = ("__libc_start_main_impl", "__libc_start_main")


def _read_caller_of_main(debug_file: gdb.Objfile) -> None:
    """Unwinding near `main` needs this unit, and with it a section that takes about 8 ms to decompress."""
    with suppress(gdb.error, RuntimeError):
        for name in START_FUNCTIONS:
            debug_file.lookup_global_symbol(name)


def _on_new_objfile(event: gdb.NewObjFileEvent) -> None:
    debug_file = event.new_objfile
    with suppress(UnicodeError):
        if debug_file.owner is not None and os.path.basename(debug_file.owner.filename).startswith("libc.so"):
            gdb.post_event(lambda: _read_caller_of_main(debug_file))


def install() -> None:
    gdb.events.new_objfile.connect(_on_new_objfile)
