"""Answers a JSON list of questions on stdin with what the real GLib says, as a JSON list on stdout."""
import json
import struct
import sys

from gi.repository import GLib

V = GLib.Variant
BASIC = {
    "b": V.new_boolean, "y": V.new_byte, "n": V.new_int16, "q": V.new_uint16, "i": V.new_int32,
    "u": V.new_uint32, "h": V.new_handle, "s": V.new_string, "o": V.new_object_path, "g": V.new_signature,
    "x": lambda text: V.new_int64(int(text)),
    "t": lambda text: V.new_uint64(int(text)),
    "d": lambda bits: V.new_double(struct.unpack("<d", bytes.fromhex(bits))[0]),
}
PARSE_ERRORS = {
    int(value): name.lower().replace("_", "-")
    for name in dir(GLib.VariantParseError)
    if name.isupper() and isinstance(value := getattr(GLib.VariantParseError, name), int)
}


def build(type_string, content):
    code = type_string[0]
    if code in BASIC:
        return BASIC[code](content)
    children = [build(*child) for child in content]
    if code == "v":
        return V.new_variant(children[0])
    if code == "(":
        return V.new_tuple(*children)
    if code == "{":
        return V.new_dict_entry(*children)
    element = GLib.VariantType.new(type_string[1:])
    if code == "m":
        return V.new_maybe(element, children[0] if children else None)
    return V.new_array(element, children)


def to_hex(value):
    return value.get_data_as_bytes().get_data().hex()


def describe(value):
    is_normal = value.is_normal_form()
    normal = value.get_normal_form()
    return {
        "type": value.get_type_string(),
        "isNormal": is_normal,
        "hex": to_hex(normal),
        "size": normal.get_size(),
        "plain": normal.print_(False),
        "annotated": normal.print_(True),
        "swapped": to_hex(normal.byteswap()),
        "childCount": value.n_children() if value.is_container() else 0,
        "hash": None if value.is_container() else V.hash(normal),
    }


def read(type_string, data):
    untrusted = GLib.Bytes.new(bytes.fromhex(data))
    return describe(V.new_from_bytes(GLib.VariantType.new(type_string), untrusted, False))


def parse(text, type_string):
    try:
        value = V.parse(GLib.VariantType.new(type_string) if type_string else None, text, None, None)
    except GLib.Error as error:
        return {"error": PARSE_ERRORS[error.code]}
    return {"type": value.get_type_string(), "hex": to_hex(value)}


def types(text, supertype):
    facts = {"signature": V.is_signature(text), "objectPath": V.is_object_path(text)}
    if not GLib.VariantType.string_is_valid(text):
        return facts
    parsed = GLib.VariantType.new(text)
    return {
        **facts,
        "definite": parsed.is_definite(),
        "basic": parsed.is_basic(),
        "container": parsed.is_container(),
        "subtype": parsed.is_subtype_of(GLib.VariantType.new(supertype)),
    }


def unassigned(text):
    return [ord(character) for character in text if not GLib.unichar_isdefined(character)]


QUESTIONS = {
    "build": lambda recipe: describe(build(*recipe)),
    "read": read,
    "parse": parse,
    "types": types,
    "unassigned": unassigned,
}

json.dump([QUESTIONS[name](*arguments) for name, *arguments in json.load(sys.stdin.buffer)], sys.stdout)
