"""What is behind a fatal signal: the address that faulted, a stack overflow, or libc's last words."""
from __future__ import annotations

import gdb

from . import machine

SI_KERNEL = 0x80
# A function may use memory this far below the stack pointer, and probes for a guard page go as far.
BELOW_STACK_POINTER = 16384
# In glibc's `struct abort_msg_s`, the text follows an unsigned int.
ABORT_TEXT_OFFSET = 4


def _overflows_stack(address: int) -> bool:
    """Memory in the innermost frame faults only if the stack has run out, or the stack pointer is garbage."""
    frame = gdb.newest_frame()
    try:
        caller = machine.caller_of(frame)
        if caller is None or address == frame.pc():
            return False
        machine.read(caller.pc(), 1)
        return machine.stack_pointer(frame) - BELOW_STACK_POINTER <= address < machine.stack_pointer(caller)
    except gdb.error:
        return False


def memory_fault(signal: str) -> dict[str, str]:
    info = gdb.parse_and_eval("$_siginfo")
    code = int(info["si_code"])
    if code == SI_KERNEL:
        return {"description": "no address is given, as for a pointer that is garbage or misaligned"}
    if code <= 0:
        return {"description": "sent by a process, not caused by an access"}
    address = machine.unsigned(info["_sifields"]["_sigfault"]["si_addr"])
    overflow = signal == "SIGSEGV" and _overflows_stack(address)
    return {"faultAddress": hex(address), **({"description": "stack overflow"} if overflow else {})}


def abort_message() -> str | None:
    """What glibc or GLib printed before it aborted: a failed assertion, a damaged heap, a smashed stack."""
    of_glib = machine.pointer_named("__glib_assert_msg")
    of_libc = machine.pointer_named("__abort_msg")
    if not (of_glib or of_libc):
        return None
    return machine.text_at(of_glib or of_libc + ABORT_TEXT_OFFSET).strip()


def failed_assertion() -> dict[str, str] | None:
    message = abort_message() if machine.frame_named(r"assert_(perror_)?fail|^g_assertion_message") else None
    return {"type": "assertion", "message": message} if message else None
