"""Runs debugpy's launcher, and dies of the signal that ended the program, which DAP has no way to tell."""
import contextlib
import os
import resource
import runpy
import signal
import sys

del sys.argv[0], sys.path[0]
try:
    runpy.run_path(sys.argv[0], run_name="__main__")
except SystemExit as ending:
    if isinstance(ending.code, int) and ending.code < 0:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(OSError):
            signal.signal(-ending.code, signal.SIG_DFL)
        os.kill(os.getpid(), -ending.code)
    raise
