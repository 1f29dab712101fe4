"""The agent inside LLDB: one command, through which every operation is called."""
from __future__ import annotations

import os

import lldb

from . import calls, lldb_rests, lldb_session
from . import lldb_code, lldb_machine, lldb_process, lldb_values  # noqa: F401


def command(debugger: lldb.SBDebugger, text: str, result: lldb.SBCommandReturnObject, _: object) -> None:
    result.AppendMessage(calls.answer(text.strip()))
    lldb_rests.discount_calls()


def start(debugger: lldb.SBDebugger) -> None:
    lldb_session.debugger = debugger
    # A console command that asks for input would otherwise read the protocol's own stream.
    debugger.SetInputFile(lldb.SBFile.Create(open(os.devnull), borrow=False))
    debugger.HandleCommand(f"command script add -s current -f {__name__}.command varwalk-agent")
