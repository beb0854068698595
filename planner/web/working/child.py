"""One piece of work in a process of its own.

The flow engine holds the interpreter lock, so in a thread it would freeze every page. A file that crashes a
reader, or a solve that runs out of memory, also takes only its own process with it.
"""

import gc
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, NamedTuple, TypeVar

import psutil

from planner.results import Progress
from planner.settings import Settings
from planner_domain.errors import PlannerError
from planner_processes.child import STOP, report
from planner_processes.worker import Worker, start_fork_server

T = TypeVar("T")
NICENESS = 5
"""Pages go first when the cores are busy."""
_PRELOADED = ["planner.web.server", "planner.reporting.writing", "planner.planning.backtest", "planner.storing.jobs"]


class Watch(NamedTuple):
    """How work tells of its progress, and hears that it should stop."""

    progress: Callable[[Progress], None]
    stop: threading.Event


class Child(Worker, Generic[T]):
    """Runs `work`, which must pickle. The process ends with the `with` block, and with this process."""

    def __init__(self, work: Callable[[Watch], T]) -> None:
        super().__init__(_set_up, expected=(PlannerError,), preload=_PRELOADED)
        self._reply: Future[tuple[T] | None] = self.ask(_server_task, work)

    def has_ended(self, seconds: float) -> bool:
        """Waits up to `seconds` for the end."""
        return bool(wait([self._reply], seconds).done)

    def result(self) -> T:
        """What the work returned. Raises the `PlannerError` that it raised, or one for a crash."""
        if returned := self._reply.result():
            return returned[0]
        if self.fault:
            raise PlannerError(f"A fault in the planner: {self.fault}. The server's output has the details.")
        raise PlannerError("The work's process ended without a result. Check that the server has memory to spare.")


def warm_up(settings: Settings) -> None:
    """Has the imports done now, so that the first upload need not wait for them."""
    start_fork_server(_PRELOADED + ["planner_db.graph.neo4j.store"] * bool(settings.neo4j_uri))


def _set_up() -> None:
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(NICENESS)
    gc.set_threshold(500_000)  # networks are millions of objects without cycles


def _server_task(_state: None, work: Callable[[Watch], T]) -> tuple[T]:
    return (work(Watch(report, STOP)),)  # in a tuple, because None stands for a crash
