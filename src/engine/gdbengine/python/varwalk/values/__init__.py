"""Answers the value source's questions: layouts, places, printers' children and raw bytes.

values/protocol.ts describes the answers. Values are decoded there, not here.
"""
from __future__ import annotations

from . import assignment, memory, operations, printer_files  # noqa: F401 (they register operations)


def install(printers: list[str]) -> None:
    """Called once as GDB starts, with the user's pretty-printer files."""
    assignment.install()
    printer_files.install(printers)
