"""A process that works for its parent, and that can be ended at any moment.

The flow engine holds the interpreter lock, so threads do not help. `multiprocessing` would either
fork a process that has threads or import the caller's main module again. A plain child also ends by
itself when its parent is killed, because its input closes.
"""

import io
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

import numpy as np

T = TypeVar("T")


class Worker:
    """The parent's end. The child holds `make(*arguments)`, its state."""

    def __init__(self, make: Callable[..., object], *arguments: object) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "planner_solvers.routing.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._line = ThreadPoolExecutor(1)
        # Pickled here, since a thread would trip over the cached properties that the caller goes on to fill in.
        self._greeting = self._latest = self._line.submit(self._exchange, _pickled((make, arguments)))

    @property
    def ready(self) -> bool:
        return self._greeting.done() and self._process.poll() is None

    def ask(self, function: Callable[..., T], *arguments: object) -> "Future[T | None]":
        """`function(state, *arguments)`, or None if the process has died."""
        request = _pickled((function, arguments))
        if self._latest.done():
            # Sent from here: once the caller routes, a thread would wait for the interpreter lock at every step.
            with suppress(OSError):
                _send(request, self._requests)
            self._latest = self._line.submit(self._reply)
        else:
            self._latest = self._line.submit(self._exchange, request)
        return self._latest

    def interrupt(self) -> None:
        self._process.terminate()

    def close(self) -> None:
        self._process.kill()
        self._line.shutdown()
        self._process.wait()
        self._replies.close()
        with suppress(OSError):
            self._requests.close()

    def _exchange(self, request: bytes) -> Any:
        with suppress(OSError):
            _send(request, self._requests)
        return self._reply()

    def _reply(self) -> Any:
        try:
            return pickle.load(self._replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        # Left alone, an array comes back with a copy of its type, and `ufunc.at` is then forty times slower on it.
        if isinstance(value, np.dtype) and value.kind in "biuf":
            return np.dtype, (value.str,)
        return NotImplemented


def _pickled(value: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()


def _send(message: bytes, stream: IO[bytes]) -> None:
    stream.write(message)
    stream.flush()


def _serve() -> None:
    # What an engine prints must not get mixed into the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    make, arguments = pickle.load(sys.stdin.buffer)
    state = make(*arguments)
    _send(_pickled(None), replies)
    with suppress(EOFError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            _send(_pickled(function(state, *arguments)), replies)


if __name__ == "__main__":
    _serve()
