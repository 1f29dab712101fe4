"""Operations on the debugged processes and their program."""
from __future__ import annotations

import re
from contextlib import ExitStack

import gdb

from .agent import operation
from .values.settings import setting

PAGE = 4096
BUILD_ID_NOTE = re.compile(rb"(\x03\0\0\0|\0\0\0\x03)GNU\0")

_fork_rule = ExitStack()


def _each_process(command: str | None) -> bool:
    """Runs the command on each process; by default `detach` if it was attached and `kill` if not."""
    detached = False
    for inferior in gdb.inferiors():
        # One that ended while GDB was stopping it can keep its pid with no thread, and then takes no command.
        if not inferior.is_valid() or inferior.pid == 0 or not inferior.threads():
            continue
        gdb.execute(f"inferior {inferior.num}", to_string=True)
        core = inferior.connection is not None and inferior.connection.type == "core"
        chosen = "core-file" if core else command or ("detach" if inferior.was_attached else "kill")
        detached = detached or chosen == "detach"
        try:
            gdb.execute(chosen, to_string=True)
        except gdb.error:
            if inferior.is_valid() and inferior.pid != 0:
                raise
    gdb.execute("inferior 1", to_string=True)
    # Each that a fork added would keep its own copy of every breakpoint's locations.
    for inferior in gdb.inferiors():
        if inferior.num != 1:
            gdb.execute(f"remove-inferiors {inferior.num}", to_string=True)
    return detached


@operation
def release_processes(detach: bool) -> bool:
    """Leaves GDB with no process. True if any was detached and so runs on."""
    return _each_process("detach" if detach else None)


@operation
def kill_processes() -> None:
    _each_process("kill")


@operation
def loaded_program() -> str | None:
    name: str | None = gdb.current_progspace().filename
    return name


@operation
def binaries_by_symbol_file() -> dict[str, str]:
    """Debug information can be in a file of its own."""
    return {one.filename: one.owner.filename for one in gdb.objfiles() if one.owner}


@operation
def stay_with_parent(enabled: bool) -> None:
    """Sets the rule for forks aside, or puts it back."""
    _fork_rule.close()
    if enabled:
        _fork_rule.enter_context(setting("follow-fork-mode", "parent"))
        _fork_rule.enter_context(setting("detach-on-fork", True))


@operation
def entry_function() -> str:
    """`main`, unless the debug information names another function, as Rust's and Fortran's does."""
    try:
        listed = gdb.execute("info main", to_string=True)
    except gdb.error:
        listed = ""
    if listed.strip():
        return str(listed.strip())
    rust = re.search(r"^\d+:\s+(?:static )?fn (\w+::main)\(", _functions_named_main(), re.MULTILINE)
    return rust.group(1) if rust else "main"


def _functions_named_main() -> str:
    return str(gdb.execute("info functions -q -n ^[A-Za-z0-9_]*::main$", to_string=True))


@operation
def core_has_same_build() -> bool | None:
    """Looks for the program's build id in the core's copy of its first page. None if that cannot tell."""
    build_id = gdb.objfiles()[0].build_id
    try:
        headers = re.search(r"AT_PHDR\b.*(0x[0-9a-f]+)", gdb.execute("info auxv", to_string=True))
        if build_id is None or headers is None:
            return None
        page = bytes(gdb.selected_inferior().read_memory(int(headers.group(1), 16) & -PAGE, PAGE))
    except gdb.error:
        return None
    return bytes.fromhex(build_id) in page if BUILD_ID_NOTE.search(page) else None


@operation
def show_setting(name: str) -> str:
    value = gdb.parameter(name)
    return ("on" if value else "off") if isinstance(value, bool) else str(value)
