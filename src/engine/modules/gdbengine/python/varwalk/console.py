"""Runs the commands that users type."""
from __future__ import annotations

import os

import gdb


class _Console(gdb.MICommand):
    """-varwalk-console TEXT: runs it with nothing to read, so that no prompt can wait or eat MI commands."""

    def invoke(self, argv: list[str]) -> None:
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


def install() -> None:
    _Console("-varwalk-console")
