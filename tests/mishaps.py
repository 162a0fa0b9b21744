"""Runs in a process of their own, to which something bad happens."""

import multiprocessing
import os
import resource
import signal
import sys
import threading
import time

from tests.plants import resurs

_processes = multiprocessing.get_context("forkserver")
# With the imports done beforehand, every moment of the mishap falls in the run's own work.
_processes.set_forkserver_preload(["flows.cli", "flows.run", "lifelines", "tests.mishaps"])


def run_with(mishap, root, amount=None):
    """The run's exit status, negative if it was killed, and the seconds that it took."""
    seconds = _processes.Value("d")
    process = _processes.Process(target=_run, args=(mishap, root, amount, seconds))
    process.start()
    process.join()
    return process.exitcode, seconds.value


def _run(mishap, root, amount, seconds):
    started = time.perf_counter()
    mishap(amount)
    result = resurs("run", root)
    seconds.value = time.perf_counter() - started
    os._exit(result.exit_code)


def nothing(_):
    pass


def killed_after(seconds):
    threading.Timer(seconds, os.kill, [os.getpid(), signal.SIGKILL]).start()


def killed_at_rename(number):
    """Each rename makes something visible, so just before one is the worst moment to die."""
    seen = []

    def watch(event, arguments):
        if event == "os.rename":
            seen.append(arguments)
            if len(seen) == number:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def disk_full_at(size):
    """The system fails every write past that size of a file, inside DuckDB and Polars too."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
