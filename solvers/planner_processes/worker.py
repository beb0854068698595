"""A process that works for its parent, can be ended at any moment, ends with its parent, and reports a crash.

The flow engine holds the interpreter lock, so threads do not help. A pool cannot end one task, and
`multiprocessing` would either fork a process that has threads or import the caller's main module again.
"""

import logging
import os
import pickle
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from planner_processes.child import pickled, received, send, serve

T = TypeVar("T")
Errors = tuple[type[Exception], ...]
LOG = logging.getLogger("planner.process")


class Worker(ExitStack):
    """The parent's end of a process that holds `make(*arguments)`, its state, until it is closed.

    An `expected` error is raised again in the parent. Any other is a crash: it ends the process, is logged, and
    its repr is kept in `fault`. A server names modules to `preload`, and its workers are then forked with them.
    """

    def __init__(
        self, make: Callable[..., object], *arguments: object, expected: Errors = (), preload: Sequence[str] = ()
    ) -> None:
        super().__init__()
        # Pickled here, since a thread would trip over the cached properties that the caller goes on to fill in.
        greeting = pickled(make, arguments, expected)
        self.progress: Any = None
        self.fault: str | None = None
        self._task, self._closing, self._ended = make.__qualname__, False, False
        self._process: Any = _Forked() if preload and start_fork_server(preload) else _spawned(quiet=not preload)
        self._unsent: SimpleQueue[bytes | None] = SimpleQueue()
        self._awaited: SimpleQueue[Future[Any] | None] = SimpleQueue()
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._write, self._read)]
        self._started = self._queued(greeting, self._unsent.put)
        for thread in self._threads:
            thread.start()
        self.callback(self._end)

    @property
    def ready(self) -> bool:
        return self._started.done() and not self._ended

    def ask(self, function: Callable[..., T], *arguments: object) -> "Future[T | None]":
        """`function(state, *arguments)`, or None if the process has died."""
        self._task = function.__qualname__
        # An idle worker is written to from here: a thread would wait for the interpreter lock while the caller routes.
        return self._queued(pickled(function, arguments), self._send if self._latest.done() else self._unsent.put)

    def stop(self) -> None:
        """Set `child.STOP` in the process, so that its work can end with what it has."""
        self._unsent.put(b"")

    def _end(self) -> None:
        self._closing = True
        self._process.kill()
        self._unsent.put(None)
        self._awaited.put(None)
        for thread in self._threads:
            thread.join()
        self._process.stdout.close()
        with suppress(OSError):
            self._process.stdin.close()

    def _queued(self, request: bytes, write: Callable[[bytes], None]) -> "Future[Any]":
        self._latest: Future[Any] = Future()
        self._awaited.put(self._latest)
        write(request)
        return self._latest

    def _send(self, request: bytes) -> None:
        send(self._process.stdin, request)

    def _write(self) -> None:
        while (request := self._unsent.get()) is not None:
            self._send(request)

    def _read(self) -> None:
        trace = ""
        try:
            for kind, content in map(pickle.loads, received(self._process.stdout)):
                if kind == "progress":
                    self.progress = content
                elif kind == "crash":
                    self.fault, trace = content
                elif reply := self._awaited.get():
                    reply.set_result(content) if kind == "result" else reply.set_exception(content)
        except Exception as error:  # a reply that cannot be unpickled
            self.fault = trace = repr(error)
            self._process.kill()
        self._ended, unasked, code = True, not self._closing, self._process.wait()
        if unasked or trace:
            LOG.warning(f"The helper process for {self._task} ended with exit code {code}.\n{trace}".strip())
        while reply := self._awaited.get():
            reply.set_result(None)


def start_fork_server(preload: Sequence[str]) -> bool:
    """Start a process without threads that imports `preload`, unless one runs. False if this system cannot fork."""
    if sys.platform == "win32":
        return False
    from multiprocessing import forkserver

    os.environ["PYTHONSAFEPATH"] = "1"  # a user's own random.py must not be taken for the library's
    forkserver.set_forkserver_preload(list(preload))
    forkserver.ensure_running()
    return True


def _spawned(quiet: bool) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable or "", "-P", "-c", "from planner_processes.child import serve; serve()"],
        stdin=subprocess.PIPE,  # requests may hold passwords
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if quiet else None,  # SCIP prints its numerical troubles
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        # Ctrl-C is for the parent to handle, even while the worker starts. Each system heeds one of the two.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class _Forked:
    """A child of the fork server, with as much of `Popen` as `Worker` uses."""

    def __init__(self) -> None:
        from multiprocessing import get_context

        near, far = socket.socketpair()
        with near, far:
            self._process = get_context("forkserver").Process(target=serve, args=(far,), daemon=True)
            self._process.start()
            self.stdin, self.stdout, self.kill = near.makefile("wb"), near.makefile("rb"), self._process.kill

    def wait(self) -> int | None:
        self._process.join()
        return self._process.exitcode
