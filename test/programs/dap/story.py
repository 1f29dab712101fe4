"""Behaves as its first argument says; with none, it builds some values and stops nowhere."""
import collections
import enum
import json
import os
import signal
import sys
import threading
import time

total = 0
touched = []


class Mode(enum.Enum):
    OFF = -1


class Ring:
    def __init__(self, n):
        self.n = n
        self.next = None


class Slotted:
    __slots__ = ("x", "empty")


class Touchy(list):
    """Records every call that a debugger might make."""

    def __repr__(self):
        touched.append("repr")
        return "touchy"

    def __len__(self):
        touched.append("len")
        return 0

    def __iter__(self):
        touched.append("iter")
        return iter(())


class Guarded:
    @property
    def secret(self):
        touched.append("property")

    def __getattribute__(self, name):
        touched.append(name)
        return object.__getattribute__(self, name)


class Mortal:
    def __del__(self):
        print("freed")


def twice(n):
    result = n * 2  # @twice
    return result


def values(label):
    top, bottom, huge = 2 ** 64 - 1, -2 ** 63, 10 ** 30
    third, flag, nothing = 1 / 3, True, None
    greeting, octets = "grüß 世界", b"caf\xe9"
    index = {"odd": [1, 3], 2: (4,)}
    ring = Ring(1)
    ring.next = Ring(2)
    ring.next.next = ring
    slotted = Slotted()
    slotted.x = 5
    many = list(range(2500))
    queue, mode = collections.deque([7]), Mode.OFF
    touchy, guarded, mortal = Touchy([1]), Guarded(), Mortal()
    del mortal  # @values
    locals()  # Under any debugger, Python keeps a copy of the locals until this renews it.
    print("after", len(touched), top, ring.n, index["odd"])
    return locals()


def main(mode):
    global total
    if mode == "values":
        values("given")
    elif mode == "echo":
        print("ready")
        line = input()
        print("%dx%d read %s" % (*os.get_terminal_size(), line))
    elif mode == "report":
        with open(os.environ["REPORT"], "w") as report:
            json.dump({"cwd": os.getcwd(), "args": sys.argv[2:], "env": dict(os.environ)}, report)
    elif mode == "spin":
        print("ready")
        while True:
            time.sleep(0.01)
    elif mode == "raise":
        try:
            int("x")  # @caught
        except ValueError:
            pass
        raise KeyError("lost")  # @uncaught
    elif mode == "threads":
        worker = threading.Thread(target=twice, args=(21,))
        worker.start()
        worker.join()
        breakpoint()
        input("> ")  # @blocked
    elif mode == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    else:
        doubled = twice(3)  # @call
        for i in range(5):  # @after-call
            total += twice(i)  # @loop
        print("total", total)  # @print
        sys.exit(doubled)


main(sys.argv[1] if len(sys.argv) > 1 else "")
