"""What the methods that use HiGHS have in common."""

import math
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.problem.instance import Floats, Ints
from planner_solvers.search.control import Control, StoppedError

WARM_SIMPLEX = {"simplex_dual_edge_weight_strategy": 1}
"""Devex pricing: steepest-edge weights cost more to rebuild at each restart than they save."""

_Status = highspy.HighsModelStatus


class Outcome(Enum):
    SOLVED = auto()
    INFEASIBLE = auto()
    INTERRUPTED = auto()


_OUTCOMES = {
    _Status.kOptimal: Outcome.SOLVED,
    _Status.kInfeasible: Outcome.INFEASIBLE,
    # Every negative cost has a finite bound, so none of our programs is unbounded.
    _Status.kUnboundedOrInfeasible: Outcome.INFEASIBLE,
    _Status.kTimeLimit: Outcome.INTERRUPTED,
    _Status.kInterrupt: Outcome.INTERRUPTED,
}


class Program:
    """A HiGHS model that obeys a `Control`."""

    def __init__(self, control: Control, **options: object) -> None:
        self.control = control
        self.highs: Any = highspy.Highs()
        self.set(output_flag=False, parallel="off", **options)  # so that the plan is the same on any machine

        def interrupt(event: Any) -> None:
            if control.expired:
                event.interrupt()

        self.highs.cbSimplexInterrupt.subscribe(interrupt)
        self.highs.cbMipInterrupt.subscribe(interrupt)

    def set(self, **options: object) -> None:
        for name, value in options.items():
            _accept(self.highs.setOptionValue(name, value), f"option {name}")

    def add_columns(
        self,
        cost: Floats,
        lower: Floats,
        upper: Floats,
        rows: Ints | None = None,
        values: Floats | None = None,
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

    def run(self) -> Outcome:
        for _ in range(2):
            self.control.check()
            if math.isfinite(self.control.deadline):
                self.set(time_limit=self.highs.getRunTime() + self.control.seconds_left)
            self.highs.run()
            status = self.highs.getModelStatus()
            if status in _OUTCOMES:
                return _OUTCOMES[status]
            self.highs.clearSolver()  # numerical trouble: a fresh start usually gets past it
        raise SolverFaultError(f"HiGHS ended with {self.highs.modelStatusToString(status)}")

    def solve(self) -> bool:
        """Whether the program is feasible. Raises `StoppedError` rather than answer in part."""
        outcome = self.run()
        if outcome is Outcome.INTERRUPTED:
            raise StoppedError
        return outcome is Outcome.SOLVED

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    @property
    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)


def _accept(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFaultError(f"HiGHS refused the {what}")
