"""Which threads have run since the last stop.

LLDB holds the other threads back while it steps one, and then reports again why they stopped before. It does
not tell that from a new cause, but the kernel counts each time that a thread comes to rest.
"""
from __future__ import annotations

import re

from .lldb_session import process, stub_answer

STATUS_BYTES = 0x4000

_rests: dict[int, int | None] = {}
_stop_ids = (0, 0)


def thread_status(thread_id: int) -> dict[str, str]:
    """The fields of its file in /proc. It is read through the stub, which may be on another machine."""
    path = f"/proc/{process().GetProcessID()}/task/{thread_id}/status"
    opened = re.fullmatch(r"F([0-9a-f]+)\s*", stub_answer(f"vFile:open:{path.encode().hex()},0,0"))
    if not opened:
        return {}
    status = stub_answer(f"vFile:pread:{opened[1]},{STATUS_BYTES:x},0")
    stub_answer(f"vFile:close:{opened[1]}")
    return dict(re.findall(r"^(\w+):[ \t]*(\S*)", status, re.MULTILINE))


def _count_rests(thread_id: int) -> int | None:
    """None where the system keeps no count."""
    return int(thread_status(thread_id).get("voluntary_ctxt_switches", "0")) or None


def _current_stop_ids() -> tuple[int, int]:
    return process().GetStopID(False), process().GetStopID(True)


def held_back(thread_ids: list[int]) -> set[int]:
    """Of the threads that have a cause at this stop, those that have not run since they last had one."""
    global _rests, _stop_ids
    before = _rests
    _rests = {id: _count_rests(id) for id in thread_ids} if process().GetNumThreads() > 1 else {}
    _stop_ids = _current_stop_ids()
    return {id for id, count in _rests.items() if count is not None and count == before.get(id)}


def discount_calls() -> None:
    """A call in an expression runs threads too, and then LLDB gives them their old causes back."""
    if _rests:
        stop, with_calls = _current_stop_ids()
        if stop == _stop_ids[0] and with_calls != _stop_ids[1] and process().is_stopped:
            held_back(list(_rests))
