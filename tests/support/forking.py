"""Real processes that are forked with their imports done, since a fresh Python spends a second or two on those.

Windows cannot fork, so there they start afresh.
"""

import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress
from multiprocessing import reduction

import psutil

from tests.support.systems import WINDOWS

PROCESSES = multiprocessing.get_context("spawn" if WINDOWS else "forkserver")
PRELOADED = ["tests.support.preloaded"]
PROCESSES.set_forkserver_preload(PRELOADED)


def started(module, arguments, environment, folder):
    """`python -m module arguments`."""
    return (Spawned if WINDOWS else Forked)(module, arguments, environment, folder)


class Spawned(subprocess.Popen):
    def __init__(self, module, arguments, environment, folder):
        super().__init__(
            [sys.executable, "-m", module, *arguments],
            env=environment | {"PYTHONIOENCODING": "utf-8"},
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def close(self):
        self.kill()
        self.communicate()


class Forked:
    """With as much of `subprocess.Popen` as the tests use."""

    def __init__(self, module, arguments, environment, folder):
        (out, far_out), (err, far_err) = os.pipe(), os.pipe()
        ends = _Descriptor(far_out), _Descriptor(far_err)
        self._process = PROCESSES.Process(target=_run, args=(module, arguments, environment, folder, *ends))
        self._process.start()
        self.pid, self.stdout, self.stderr = self._process.pid, os.fdopen(out), os.fdopen(err)
        os.close(far_out)
        os.close(far_err)

    def send_signal(self, number):
        if self._process.exitcode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)

    def wait(self):
        """The limit only keeps a broken test from hanging."""
        self._process.join(180)
        assert self._process.exitcode is not None
        return self._process.exitcode

    def close(self):
        self.kill()
        self.wait()
        self.stdout.close()
        self.stderr.close()


class _Descriptor(int):
    def __reduce__(self):
        return _detached, (reduction.DupFd(int(self)),)


def _detached(duplicate):
    return duplicate.detach()


def _run(module, arguments, environment, folder, out, err):
    for number, descriptor in enumerate((out, err), 1):
        os.dup2(descriptor, number)
        os.close(descriptor)
    sys.stdout, sys.stderr = os.fdopen(1, "w", closefd=False), os.fdopen(2, "w", buffering=1, closefd=False)
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    sys.argv[1:] = arguments
    if not hasattr(sys.modules.get(module), "__path__"):
        sys.modules.pop(module, None)  # runpy warns of a module that is imported already
    runpy.run_module(module, run_name="__main__", alter_sys=True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
