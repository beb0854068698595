"""How a solve runs: its workers, its limits and where it starts."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, Protocol

from planner.planning.either_award import Loads
from planner.results import Progress
from planner_domain.network import Network
from planner_domain.plans import Plan

WORK_ON_AWARDS = 2e8
"""Without a time limit, a search among fees, minimum awards and rules ends after this much."""


class TrialWorker(Protocol):
    """A process or cluster thread that runs trials. A future's result is None if the worker was lost."""

    def ask(self, function: Callable[..., Any], *arguments: object) -> Future[Any]: ...

    def close(self) -> None: ...


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How a solve runs, as opposed to what it asks for.

    Attributes
    ----------
    notify
        Hears what the user should know before the work has ended.
    start
        An earlier plan to start from.
    in_force
        A plan whose loads are kept wherever other loads are no better.
    work
        How long a search for an award may go on, if no time limit says so.
    deadline
        On the clock of `time.monotonic`: when a search ends, if its time limit has not ended it.
    start_loads
        Loads to start from, such as those of a trial.
    remote_workers
        For a network and an amount of work: those who run its trials, in place of this machine's workers.
    """

    workers: int = 1
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[Progress], None] | None = None
    notify: Callable[[str], None] = lambda _: None
    start: Plan | None = None
    in_force: Plan | None = None
    work: float = WORK_ON_AWARDS
    deadline: float = math.inf
    start_loads: Loads | None = None
    remote_workers: Callable[[Network, float], list[TrialWorker]] | None = None
