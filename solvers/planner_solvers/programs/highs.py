"""HiGHS, in floating point and under a `Control`. Nothing that it says is a proof."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from planner_solvers.problem.arrays import Floats, Ints
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.search.control import Control, SearchStoppedError

WARM_SIMPLEX: dict[str, Any] = {"simplex_dual_edge_weight_strategy": 1}
"""Devex pricing: steepest-edge weights cost more to rebuild at each restart than they save."""
MOST_ENTRIES_UNWATCHED = 30_000
"""A smaller program is solved before a stop would be missed, and a call back at each pivot slows it by an eighth."""
WORK_A_ROW = 0.1
PIVOTS_A_START = 30
WORK_A_MIP_STEP = 0.5
"""In units of `Work`: for each row in a pivot, and for each entry between two looks at the clock."""

_Status = highspy.HighsModelStatus


class EngineStatus(Enum):
    SOLVED = auto()
    INFEASIBLE = auto()
    INTERRUPTED = auto()


_STATUSES = {
    _Status.kOptimal: EngineStatus.SOLVED,
    _Status.kInfeasible: EngineStatus.INFEASIBLE,
    # Every negative cost has a finite bound, so none of our programs is unbounded.
    _Status.kUnboundedOrInfeasible: EngineStatus.INFEASIBLE,
    _Status.kTimeLimit: EngineStatus.INTERRUPTED,
    _Status.kInterrupt: EngineStatus.INTERRUPTED,
    _Status.kIterationLimit: EngineStatus.INTERRUPTED,
    _Status.kSolutionLimit: EngineStatus.INTERRUPTED,
}


class Engine:
    def __init__(self, control: Control, **options: object) -> None:
        self.control = control
        self.highs: Any = highspy.Highs()
        self.set(output_flag=False, parallel="off", **options)  # so that the plan is the same on any machine
        self._raised: list[BaseException] = []

        def interrupt(event: Any, raised: list[BaseException] = self._raised) -> None:
            if control.expired or raised:
                event.interrupt()

        self._interrupt, self._watches_pivots = interrupt, False
        self.highs.cbMipInterrupt.subscribe(interrupt)
        self.highs.cbIpmInterrupt.subscribe(interrupt)

    def shielded(self, callback: Callable[..., object]) -> Callable[..., None]:
        """`callback`, with what it raises kept until HiGHS returns, since HiGHS would swallow it."""
        raised = self._raised

        def call(*arguments: object) -> None:
            try:
                callback(*arguments)
            except BaseException as error:
                raised.append(error)

        return call

    def set(self, **options: object) -> None:
        for name, value in options.items():
            _accept(self.highs.setOptionValue(name, value), f"option {name}")

    def add_columns(
        self, cost: Floats, lower: Floats, upper: Floats, rows: Ints | None = None, values: Floats | None = None
    ) -> None:
        """`rows` and `values` have one line for each column. Entries of zero are left out."""
        if rows is None or values is None:
            rows, values = np.empty((len(cost), 0), dtype=np.int64), np.empty((len(cost), 0))
        real = values != 0
        starts = (np.cumsum(real.sum(axis=1)) - real.sum(axis=1)).astype(np.int32)
        entries = rows[real].astype(np.int32), values[real]
        _accept(self.highs.addCols(len(cost), cost, lower, upper, int(real.sum()), starts, *entries), "columns")

    def add_rows(self, lower: Floats, upper: Floats, rows: Ints, columns: Ints, values: Floats) -> None:
        """The entries are triplets, with `rows` counted from the first new row."""
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(lower))).astype(np.int32)
        entries = columns[order].astype(np.int32), values[order]
        _accept(self.highs.addRows(len(lower), lower, upper, len(rows), starts, *entries), "rows")

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        _accept(self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper), "bounds")

    def make_whole(self, count: int) -> None:
        """From now on the first `count` columns are integers."""
        self.highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, dtype=np.uint8))
        control, size = self.control, self.highs.getNumNz()
        self.highs.cbMipInterrupt.subscribe(lambda _: control.spend(WORK_A_MIP_STEP * size))

    def run(self) -> EngineStatus:
        control, highs = self.control, self.highs
        work_a_pivot = WORK_A_ROW * highs.getNumRow() + 1
        if not self._watches_pivots and highs.getNumNz() > MOST_ENTRIES_UNWATCHED:
            self._watches_pivots = True
            highs.cbSimplexInterrupt.subscribe(self._interrupt)
        for _ in range(2):
            control.check()
            if math.isfinite(control.deadline):
                self.set(time_limit=highs.getRunTime() + control.seconds_left)
            if math.isfinite(control.work.left):
                self.set(simplex_iteration_limit=min(2**30, int(control.work.left / work_a_pivot) + 1))
            with self._signals_shielded():
                highs.run()
            if self._raised:
                raise self._raised.pop(0)
            if math.isfinite(control.work.left):
                pivots = max(0, highs.getInfoValue("simplex_iteration_count")[1])
                control.spend(work_a_pivot * (PIVOTS_A_START + pivots))
            if (status := highs.getModelStatus()) in _STATUSES:
                return _STATUSES[status]
            highs.clearSolver()  # numerical trouble: a fresh start usually gets past it
        raise EngineTroubleError(f"HiGHS ended with {highs.modelStatusToString(status)}")

    @contextmanager
    def _signals_shielded(self) -> Iterator[None]:
        """While HiGHS runs, Python handles a signal inside a callback, where Ctrl-C would be lost."""
        signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
        handlers = {number: handler for number in signals if callable(handler := signal.getsignal(number))}
        for number, handler in handlers.items():
            signal.signal(number, self.shielded(handler))
        try:
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)

    def solve(self) -> bool:
        """Whether the engine finds a solution. Raises `SearchStoppedError` rather than answer in part."""
        outcome = self.run()
        if outcome is EngineStatus.INTERRUPTED:
            raise SearchStoppedError
        return outcome is EngineStatus.SOLVED

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)


def _accept(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise EngineTroubleError(f"HiGHS refused the {what}")
