"""A printer that does pointer arithmetic, and Python code with effects, for computed.c."""
import gdb


class Range:
    def __init__(self, value):
        self.value = value

    def children(self):
        yield "second", self.value["begin"] + 1


class Task:
    def to_string(self):
        gdb.execute("set var $rdx = 77")
        return "meddled"


class Shell(gdb.Function):
    """As GDB has it from version 14 on."""

    def invoke(self):
        gdb.set_convenience_variable("ran", 1)
        return 0


class Run(gdb.Function):
    def invoke(self, expression):
        return gdb.parse_and_eval(expression.string())


Shell("_shell")
Run("run")
gdb.pretty_printers.append(lambda value: Range(value) if value.type.tag == "range" else None)
gdb.pretty_printers.append(lambda value: Task() if value.type.tag == "task" else None)
