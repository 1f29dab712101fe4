"""The forms of numbers and enums. Byte order and float format are found by asking GDB to read probes."""
from __future__ import annotations

from contextlib import suppress
from typing import Any, Literal

import gdb

Form = dict[str, Any]

# 1.0 in each format, most significant byte first.
_ONES = {
    2: {"half": "3c00", "bfloat": "3f80"},
    4: {"single": "3f800000"},
    8: {"double": "3ff0" + "00" * 6},
    12: {"x87": "00003fff80" + "00" * 7},
    16: {"x87": "00" * 6 + "3fff80" + "00" * 7, "quad": "3fff" + "00" * 14},
}


def byte_order(type_: gdb.Type) -> Literal["little", "big"]:
    """Of an integer or pointer type. `scalar_storage_order` can make it differ from the target's."""
    if type_.sizeof < 2:
        return target_order()
    return "little" if int(gdb.Value(b"\1".ljust(type_.sizeof, b"\0"), type_)) == 1 else "big"


def target_order() -> Literal["little", "big"]:
    return byte_order(gdb.selected_inferior().architecture().integer_type(32))


def integer_form(type_: gdb.Type) -> Form:
    little = byte_order(type_) == "little" if type_.sizeof <= 8 else target_order() == "little"
    is_boolean = type_.code == gdb.TYPE_CODE_BOOL
    form: Form = {"form": "integer", "signed": type_.is_signed and not is_boolean, "little": little}
    if is_boolean:
        form["boolean"] = True
    elif type_.code == gdb.TYPE_CODE_ENUM:
        form["names"] = [[field.name.rpartition("::")[2], str(field.enumval)] for field in type_.fields()]
    return form


def float_form(type_: gdb.Type) -> Form:
    for name, digits in _ONES.get(type_.sizeof, {}).items():
        for little in (True, False):
            one = bytes.fromhex(digits)
            # In another format the probe may be no number at all.
            with suppress(gdb.error):
                if float(gdb.Value(one[::-1] if little else one, type_)) == 1.0:
                    return {"form": "float", "format": name, "little": little}
    return {"form": "formatted"}
