"""Runs trials, the step that validation and backtests repeat: plan on some periods, and price on others."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self, TypeVar

import msgspec

from planner.periods.seasons import with_seasons
from planner.planning.effort import Effort, TrialWorker
from planner.planning.either_award import Costs, Loads, costs_of, least_loads, volume_of
from planner.planning.outlook import as_expected
from planner.planning.side_solves import best_loads, loads_and_costs
from planner.results import Progress
from planner_domain.errors import PlannerError, StoppedError
from planner_domain.network import Network
from planner_domain.plans import Options
from planner_processes.worker import Worker

T = TypeVar("T")
CELLS_WORTH_WORKERS = 4_000
"""Lanes times scenarios. Below this, the trials are over before other processes have started."""


class Trial(NamedTuple):
    """`train` and `test` are scenarios by number. `variant` plans on their average, or on other terms.

    `start` is an earlier trial on the same periods, whose loads the search starts from.
    """

    train: tuple[int, ...]
    test: tuple[int, ...]
    options: Options
    variant: Literal["average", "take-or-pay"] | None = None
    start: "Trial | None" = None

    @property
    def canonical(self) -> "Trial":
        """A window that takes in all of the history is no window, so both policies share one trial."""
        is_idle = self.options.recent is not None and self.options.recent >= len(self.train)
        return self._replace(options=msgspec.structs.replace(self.options, recent=None)) if is_idle else self


class TrialOutcome(NamedTuple):
    """Costs are None for a period that is not served, and all of them if there was no plan.

    Attributes
    ----------
    seen
        On the periods that were planned on, in their order.
    charged
        Like `costs`, but a period that cannot take a load still pays for it in full. So only one that
        gets too little has none.
    earlier
        On as many periods before those that were planned on, where the plan left them out as too old.
    """

    load: int | None
    seen: Costs
    costs: Costs
    charged: Costs
    earlier: Costs = ()
    loads: Loads | None = None


def take_or_pay(network: Network) -> Network:
    """Loads that must move need not, but are paid in full."""
    lanes = (
        msgspec.structs.replace(a, shortfall_cost=max(0, a.cost)) if a.contract and a.shortfall_cost is None else a
        for a in network.lanes
    )
    return replace(network, lanes=tuple(lanes))


def outcome_of(network: Network, loads: Loads | None, train: Sequence[int], test: Sequence[int]) -> TrialOutcome:
    if loads is None:
        return TrialOutcome(None, (), (None,) * len(test), (None,) * len(test))
    volume = volume_of(network.keeping(train), loads) if train else 0
    costs = charged = costs_of(network.keeping(test), loads) if test else ()
    if unserved := [period for period, cost in zip(test, costs, strict=True) if cost is None]:
        paid = iter(costs_of(take_or_pay(network.keeping(unserved)), loads))
        charged = tuple(next(paid) if cost is None else cost for cost in costs)
    return TrialOutcome(volume, costs_of(network.keeping(train), loads) if train else (), costs, charged)


def earlier_costs(network: Network, loads: Loads, history: Sequence[int], recent: int) -> Costs:
    before = history[-2 * recent : -recent]
    return costs_of(network.keeping(before), loads) if before else ()


class TrialRunner:
    """Runs trials on one network. Each worker process has one."""

    def __init__(self, network: Network, work: float, limits: Effort | None = None) -> None:
        limits = limits or Effort()
        self.network, self.effort = network, Effort(work=work, stop=limits.stop, deadline=limits.deadline)

    def run(self, task: tuple[Trial, Loads | None]) -> TrialOutcome:
        """With the loads to start from."""
        trial, effort = task[0], replace(self.effort, start_loads=task[1])
        network = take_or_pay(self.network) if trial.variant == "take-or-pay" else self.network
        network = with_seasons(network, trial.options.seasons) if trial.options.seasons else network
        train, history = trial.train[-(trial.options.recent or len(trial.train)) :], sorted(trial.train)
        options, kept = msgspec.structs.replace(trial.options, recent=None), set(train)
        # Buffers are read from all that came before, and growth holds for what is planned on, not for what is priced.
        known = as_expected(network.keeping(history), options).keeping(i for i, p in enumerate(history) if p in kept)
        loads: Loads | None
        if options.no_contracts:  # a yardstick even where it breaks a rule or leaves a period unserved
            outcome = outcome_of(network, loads := least_loads(known), train, trial.test)
        elif trial.variant == "average":
            outcome = outcome_of(network, loads := best_loads(known.averaged(), options, effort), train, trial.test)
        else:
            loads, costs = loads_and_costs(known, options, effort)
            seen = dict(zip(sorted(train), costs, strict=False))
            outcome = outcome_of(network, loads, (), trial.test)._replace(seen=tuple(seen[p] for p in train if seen))
            outcome = outcome if loads is None else outcome._replace(load=volume_of(known, loads), loads=loads)
        if loads is None or trial.options.horizon is None:
            return outcome
        return outcome._replace(earlier=earlier_costs(network, loads, trial.train, len(train)))


class Trials:
    """Runs trials on all workers, each trial once. An outcome never depends on where it was worked out."""

    def __init__(self, network: Network, effort: Effort) -> None:
        self.network, self._effort = network, effort
        self._runner = TrialRunner(network, effort.work, effort)
        worthwhile = effort.workers > 1 and len(network.lanes) * len(network.scenarios) >= CELLS_WORTH_WORKERS
        self._workers: list[TrialWorker]
        if effort.remote_workers is not None:
            self._workers = effort.remote_workers(network, effort.work)
        else:
            count = effort.workers if worthwhile else 0
            self._workers = [Worker(TrialRunner, network, effort.work, expected=(PlannerError,)) for _ in range(count)]
        self._known: dict[Trial, TrialOutcome] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.close()

    def run(self, stage: str, trials: Sequence[Trial]) -> list[TrialOutcome]:
        """Raises `StoppedError` at a stop or at the deadline: a part of the trials would mislead."""
        trials = [trial.canonical for trial in trials]
        new = sorted(dict.fromkeys(t for t in trials if t not in self._known), key=lambda t: -len(t.train))
        tasks = [(trial, trial.start and self._known[trial.start.canonical].loads) for trial in new]
        self._known.update(zip(new, self._each(stage, TrialRunner.run, tasks) if new else (), strict=True))
        return [self._known[trial] for trial in trials]

    @property
    def _is_over(self) -> bool:
        return self._effort.stop.is_set() or time.monotonic() >= self._effort.deadline

    def _each(self, stage: str, work: Callable[[TrialRunner, Any], T], tasks: Sequence[object]) -> list[T]:
        results: dict[int, T] = {}
        waiting, idle = list(range(len(tasks)))[::-1], list(self._workers)
        running: dict[Future[T | None], tuple[TrialWorker, int]] = {}
        while len(results) < len(tasks) and not self._is_over:
            if self._effort.progress is not None:
                number, count = len(results) + 1, len(tasks)
                self._effort.progress(Progress(f"{stage}, trial {number} of {count}", None, None, number / count))
            while waiting and idle:
                worker, task = idle.pop(), waiting.pop()
                running[worker.ask(work, tasks[task])] = worker, task
            if not running:
                task = waiting.pop()
                results[task] = work(self._runner, tasks[task])
            for reply in wait(running, 0.2, FIRST_COMPLETED).done:
                worker, task = running.pop(reply)
                if (result := reply.result()) is None:  # it died; if the trial is the cause, that shows here
                    result = work(self._runner, tasks[task])
                else:
                    idle.append(worker)
                results[task] = result
        if self._is_over:
            raise StoppedError("Stopped before the trials were done. Nothing was stored.")
        return [results[task] for task in range(len(tasks))]
