"""Runs inside LLDB while it connects to a remote stub, before the rest of the agent is there."""
from __future__ import annotations

import time

import lldb

PATIENCE_SECONDS = 10


def await_first_state(debugger: lldb.SBDebugger) -> None:
    """lldb-dap gives up on an unloaded process, as each is until another thread takes its first event."""
    process = debugger.GetSelectedTarget().GetProcess()
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.GetState() == lldb.eStateUnloaded and time.monotonic() < deadline:
        time.sleep(0.002)
