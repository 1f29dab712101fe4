"""Pretty printers for printed.cc, good and bad."""
import itertools
import time

import gdb


def printer(hint=None, **methods):
    def make(value):
        members = {name: (lambda self, method=method: method(value)) for name, method in methods.items()}
        return type("Printer", (), {**members, "display_hint": lambda self: hint})()

    return make


def throw(_value):
    raise ValueError("no good")


def throw_later(value):
    yield "fine", value["n"]
    throw(value)


def hang(_value):
    while True:
        try:
            time.sleep(60)
        except BaseException:
            continue


def table(value):
    for index in range(2):
        yield "key", value["keys"][index]
        yield "value", value["values"][index]


PRINTERS = {
    "Point": printer(to_string=lambda v: f"({v['x']}, {v['y']})"),
    "Stack": printer("array", children=lambda v: ((str(i), v["items"][i]) for i in range(int(v["size"])))),
    "Table": printer("map", children=table),
    "Name": printer("string", to_string=lambda v: v["start"].lazy_string(length=int(v["length"]))),
    "Boxed": printer(to_string=lambda v: v["inner"]),
    "Summary": printer(
        children=lambda v: [("span", int(v["high"] - v["low"])), ("note", "text")],
        to_string=lambda v: f"from {v['low']}",
    ),
    "Node": printer(children=lambda v: [("n", v["n"]), ("next", v["next"].dereference())]),
    "Throws": throw,
    "ThrowsLater": printer(children=throw_later),
    "Hangs": printer(to_string=hang),
    "Endless": printer("array", children=lambda v: ((str(i), v["n"]) for i in itertools.count())),
    "Meddles": printer(to_string=lambda v: gdb.parse_and_eval("meddle()")),
    "Picky": lambda v: printer(to_string=lambda v: "chosen")(v) if v["n"] else None,
    "Mirror": printer(to_string=lambda v: v),
    "Celsius": printer(to_string=lambda v: f"{int(v)} °C"),
    "std::vector<char, std::allocator<char> >": printer(to_string=lambda v: "mine"),
}


def lookup(value):
    make = PRINTERS.get(value.type.name)
    return make and make(value)


gdb.pretty_printers.append(lookup)
