"""Reports of AddressSanitizer, UndefinedBehaviorSanitizer, ThreadSanitizer and their kin."""
from __future__ import annotations

import re
from contextlib import suppress

import gdb

from . import machine

# Hooks that every sanitizer calls: with each piece of text that it prints, and with a report's last line.
PRINT_HOOK = "__sanitizer_on_print"
SUMMARY_HOOK = "__sanitizer_report_error_summary"
MAX_REPORT = 1 << 18

_HEADLINE = re.compile(r"(?:(?:ERROR|WARNING): \w+Sanitizer|runtime error): (.*)")
_DETAIL = re.compile(
    r"^ *((?:previous )?(?:atomic )?(?:read|write) of size \d+ .*?|0x\w+ is located .*?|Location is .*?):?$",
    re.IGNORECASE | re.MULTILINE,
)
_NOISE = re.compile(r" \(pid=\d+\)| at pc 0x\w+ bp 0x\w+ sp 0x\w+")
# The kind, which ThreadSanitizer writes as several words, ends where the place or an explanation starts.
_KIND = re.compile(r"SUMMARY: \w+: ([\w-]+(?: (?!in )[a-z]+(?:-[a-z]+)*(?= |$))*)")


def _described(report: str, summary: str) -> dict[str, str] | None:
    kind = _KIND.search(summary)
    if kind is None:
        return None
    found = {"type": kind.group(1).replace(" ", "-")}
    headlines = list(_HEADLINE.finditer(report))
    if headlines:
        lines = [headlines[-1].group(1), *_DETAIL.findall(report, headlines[-1].end())]
        found["message"] = _NOISE.sub("", "\n".join(lines))
    return found


class _Listener(gdb.Breakpoint):
    """Collects what the sanitizers print."""

    printed = ""

    def stop(self) -> bool:
        with suppress(gdb.error):
            _Listener.printed = (_Listener.printed + machine.text_at(machine.argument(0)))[-MAX_REPORT:]
        return False


def forget() -> None:
    _Listener.printed = ""


def points() -> list[gdb.Breakpoint]:
    """The program stops at the second, when a report has been printed and its cause is on the stack."""
    listener = _Listener(function=PRINT_HOOK, internal=True)
    return [listener, gdb.Breakpoint(function=SUMMARY_HOOK, internal=True)]


def report_being_made() -> dict[str, str] | None:
    if SUMMARY_HOOK in (gdb.newest_frame().name() or ""):
        return _described(_Listener.printed, machine.text_at(machine.argument(0)))
    # With abort_on_error, a core is written while AddressSanitizer still has its record of the error.
    if machine.frame_named("ScopedInErrorReport"):
        with suppress(gdb.error):
            error = gdb.parse_and_eval("'__asan::ScopedInErrorReport::current_error_'")
            if str(error["kind"]).endswith("Generic"):
                return {"type": error["Generic"]["bug_descr"].string()}
            return {"type": machine.text_at(int(error["Base"]["scariness"]["descr"].address))}
    return None
