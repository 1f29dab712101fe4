"""Loads pretty printers: the user's files, and the standard libraries' where GDB does not by itself."""
from __future__ import annotations

import os
import re
import sys
from typing import Any, Iterator

import gdb

from .guards import reason_of

TOOL_SECONDS = 5
_RUST_MODULES = ("gdb_lookup", "gdb_providers", "rust_types")

_producers_seen: set[str] = set()


def _is_wanted(lookup: Any) -> bool:
    """GLib's own printers take pointers, so they would come before the built-in views of the same types."""
    return getattr(lookup, "enabled", True) and getattr(lookup, "__module__", "") != "glib_gdb"


def registered() -> Iterator[Any]:
    """Every enabled lookup function, in the order in which GDB tries them."""
    for holder in (*gdb.objfiles(), gdb.current_progspace(), gdb):
        yield from (lookup for lookup in holder.pretty_printers if _is_wanted(lookup))


def is_libstdcxx(lookup: Any) -> bool:
    return bool(getattr(lookup, "name", "") == "libstdc++-v6")


def is_rust(lookup: Any) -> bool:
    return bool(getattr(lookup, "__module__", "") == "gdb_lookup")


def load_libstdcxx() -> None:
    """GDB loads these along with the shared library, which a statically linked program lacks."""
    if any(map(is_libstdcxx, registered())):
        return
    import glob

    for package in sorted(glob.glob("/usr/share/gcc*/python/libstdcxx"), reverse=True)[:1]:
        sys.path.append(os.path.dirname(package))
        __import__("libstdcxx.v6").v6.register_libstdcxx_printers(gdb.current_progspace())


def _ask_rustc(rustc: str, *arguments: str) -> str:
    import subprocess

    try:
        # In the root folder no rust-toolchain file can make rustup run or fetch another compiler.
        return subprocess.run(
            [rustc, *arguments], cwd="/", stdin=subprocess.DEVNULL, capture_output=True, text=True,
            timeout=TOOL_SECONDS, env={**os.environ, "RUSTUP_AUTO_INSTALL": "0"},
        ).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return ""


def _rust_folder(version: str) -> str | None:
    """The printers of the compiler with that version, or failing that of the first one found."""
    import glob

    rustup = os.environ.get("RUSTUP_HOME") or os.path.expanduser("~/.rustup")
    compilers = [os.path.join(folder, "rustc") for folder in os.get_exec_path() if os.path.isabs(folder)]
    compilers += sorted(glob.glob(os.path.join(glob.escape(rustup), "toolchains/*/bin/rustc")))
    compilers = [rustc for rustc in compilers if os.access(rustc, os.X_OK)]
    matching = (rustc for rustc in compilers if _ask_rustc(rustc, "--version").split()[1:2] == [version])
    rustc = next(matching, compilers[0] if compilers else None)
    sysroot = rustc and _ask_rustc(rustc, "--print", "sysroot")
    folder = sysroot and os.path.join(sysroot, "lib/rustlib/etc")
    return folder if folder and os.path.exists(os.path.join(folder, "gdb_lookup.py")) else None


def _load_rust(version: str) -> None:
    folder = _rust_folder(version)
    if folder is None:
        return
    space = gdb.current_progspace()
    space.pretty_printers[:] = [lookup for lookup in space.pretty_printers if not is_rust(lookup)]
    for module in _RUST_MODULES:
        sys.modules.pop(module, None)
    sys.path.insert(0, folder)
    try:
        __import__("gdb_lookup").register_printers(space)
    finally:
        sys.path.remove(folder)


def load_for_selected_frame() -> None:
    """Makes sure of the printers for the frame's language. Quick, but for the first time."""
    try:
        symtab = gdb.selected_frame().find_sal().symtab
        producer = (symtab and symtab.producer) or ""
        if producer in _producers_seen:
            return
        _producers_seen.add(producer)
        if rustc := re.search(r"rustc version (\S+?)[ )]", producer):
            _load_rust(rustc[1])
        elif "C++" in producer:
            load_libstdcxx()
    except Exception:
        pass  # Without its library's printers a type still shows, by its true fields.


def _run_file(path: str) -> None:
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        raise gdb.GdbError(f"The pretty-printer file {path} cannot be read: {error.strerror}.") from None
    try:
        exec(compile(source, path, "exec"), {"__name__": "__main__", "__file__": path, "gdb": gdb})
    except (Exception, SystemExit) as error:
        raise gdb.GdbError(f"The pretty-printer file {path} failed: {reason_of(error)}") from None


def install(paths: list[str]) -> None:
    gdb.events.stop.connect(lambda _event: load_for_selected_frame())
    gdb.events.clear_objfiles.connect(lambda _event: _producers_seen.clear())
    for path in paths:
        _run_file(path)
