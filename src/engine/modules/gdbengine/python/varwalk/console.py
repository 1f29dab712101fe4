"""Runs the commands that users type."""
from __future__ import annotations

import os
from contextlib import suppress

import gdb

from .agent import operation
from .processes import show_setting


class _Console(gdb.MICommand):
    """-varwalk-console TEXT: runs it with nothing to read, so that no prompt can wait or eat MI commands.

    It answers with the thread and frame that are selected afterwards, if the program stands still.
    """

    def invoke(self, argv: list[str]) -> dict[str, int] | None:
        commands = os.dup(0)
        nothing = os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)
        try:
            gdb.execute(argv[0])
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None
        finally:
            os.dup2(commands, 0)
            os.close(commands)
            os.close(nothing)
        thread = gdb.selected_thread()
        with suppress(gdb.error):
            if thread is not None and thread.is_stopped():
                return {"thread": thread.global_num, "frame": gdb.selected_frame().level()}
        return None


@operation
def launch_settings(names: list[str], variables: list[str]) -> dict[str, str]:
    """The values of these settings, and of those of these variables that GDB would pass to a program."""
    values = {name: show_setting(name) for name in names}
    for line in gdb.execute("show environment", to_string=True).splitlines():
        name, _, value = line.partition("=")
        if name in variables:
            values[f"environment {name}"] = value
    return values


def install() -> None:
    _Console("-varwalk-console")
