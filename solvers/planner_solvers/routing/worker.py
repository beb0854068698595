"""A process that prices scenarios for its parent.

The flow engine holds the interpreter lock, so threads do not help. `multiprocessing` would either
fork a process that has threads or import the caller's main module again. A plain child also ends by
itself when its parent is killed, because its input closes.
"""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, cast

from planner_solvers.problem.instance import Instance, Ints
from planner_solvers.routing.router import Router

Costs = list[int | None]


class Worker:
    """The parent's end."""

    def __init__(self, instance: Instance) -> None:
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
        self._greeting = self._line.submit(self._exchange, instance)

    @property
    def ready(self) -> bool:
        return self._greeting.done() and self._process.poll() is None

    def costs(self, loads: Ints, scenarios: list[int]) -> "Future[Costs | None]":
        """The result is None if the process has died."""
        return self._line.submit(self._exchange, (loads, scenarios))

    def close(self) -> None:
        self._process.kill()
        self._line.shutdown()
        self._process.wait()
        self._replies.close()
        with suppress(OSError):
            self._requests.close()

    def _exchange(self, request: object) -> Costs | None:
        try:
            _send(request, self._requests)
            return cast(Costs, pickle.load(self._replies))
        except (OSError, EOFError, pickle.UnpicklingError):
            return None


def _send(message: object, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _serve() -> None:
    router = Router(pickle.load(sys.stdin.buffer))
    _send([], sys.stdout.buffer)
    with suppress(EOFError):
        while True:
            loads, scenarios = pickle.load(sys.stdin.buffer)
            _send([router.cost(scenario, loads) for scenario in scenarios], sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
