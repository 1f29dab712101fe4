"""Answers the value source's questions: layouts, places, printers' children and raw bytes.

values/protocol.ts describes the answers. Values are decoded there, not here.
"""
from __future__ import annotations


def install(printers: list[str]) -> None:
    """Called once as GDB starts, with the user's pretty-printer files."""
    # Importing registers the operations. It is done here since they and inspection.py use each other's parts.
    from . import assignment, lookups, printer_files  # noqa: F401

    printer_files.install(printers)
