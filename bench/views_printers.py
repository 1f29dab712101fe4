"""Registers libstdc++'s own printers as a user's, so that they come before the built-in containers."""
import sys
from importlib import import_module

import gdb

sys.path.append("/usr/share/gcc/python")
library = import_module("libstdcxx.v6.printers")
gdb.pretty_printers.append(lambda value: library.libstdcxx_printer(value))
