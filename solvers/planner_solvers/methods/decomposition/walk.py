"""Moves the loads downhill in shrinking strides, within the rules and the cuts.

Each step takes every load a whole stride up or down. The slope that a step does not work off is owed
to the next one, so that the slopes of many steps cancel out. Their tangents then hem the optimum in
from all sides, which is what makes the bound tight.
"""

from collections import deque

import numpy as np

from planner_solvers.problem.arrays import Floats, Ints, as_floats
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.programs.highs import WARM_SIMPLEX
from planner_solvers.programs.load_program import LoadProgram
from planner_solvers.programs.repair import Nearest
from planner_solvers.programs.scale import Scale
from planner_solvers.search.incumbent import Search

LONGEST, SHORTEST, COOLING = 0.3, 0.005, 0.94
"""Strides as a share of a load's size, and what each step leaves of them."""
HASTE = 1.15
"""A load that keeps its direction lengthens its own stride by this."""
CALMING, LEAST_HASTE = 0.88, 2
"""Once strides are at their shortest, haste shrinks too. Else a few loads swing for ever, and the bound stalls."""
WORKED_OFF, STILL_OWED, MEMORY = 0.6, 0.95, 0.85
STEPS_AVERAGED = 16


class Walk(LoadProgram):
    """`loads` lie on a grid of `1 / parts`. `share` is the present length of the strides."""

    def __init__(self, search: Search, scale: Scale, loads: Ints, parts: int) -> None:
        super().__init__(search, scale, priced=True, centre=None, ceiling=search.ceiling, **WARM_SIMPLEX)
        instance = self.instance
        self.loads: Floats = loads.astype(float)
        self.share, self._grain = LONGEST, 1 / parts
        largest = np.abs(instance.balances).max(initial=1)
        self._span = np.clip(search.limits.loads() - instance.least_loads, 1, largest)
        self._owed, self._usual, self._trend = np.zeros((3, len(loads)))
        self._haste, self._most_haste = np.ones(len(loads)), LONGEST / SHORTEST
        self._recent: deque[Floats] = deque([instance.rules.point(loads).astype(float)], STEPS_AVERAGED)

    @property
    def middle(self) -> Floats:
        """The loads and switches that the last steps went round."""
        return np.asarray(np.mean(self._recent, axis=0))

    def step(self, spot_slopes: Floats) -> None:
        instance, count = self.instance, self.load_count
        slopes = instance.cost[instance.fixed_arcs] + spot_slopes
        self.share = max(SHORTEST, self.share * COOLING)
        lengths = np.minimum(LONGEST, self.share * self._haste) * self.loads.clip(self._span / 4, self._span)
        strides = np.ceil(lengths / self._grain) * self._grain
        if not self._solve_within(slopes + self._owed, strides):
            self._step_back_inside()
            if not self._solve_within(slopes + self._owed, strides):
                raise EngineTroubleError("the walk has left the rules and the cuts")
        before, solution = self.loads, self.engine.highs.getSolution()
        self._go_to(np.array(solution.col_value), 0)
        pull = np.array(solution.col_dual[:count]) / self._per_unit
        moved = (self.loads - before) / strides

        self._usual = np.maximum(MEMORY * self._usual, np.abs(pull - self._owed))
        owed = STILL_OWED * (pull + WORKED_OFF * self._usual * moved)
        stuck = np.where(owed > 0, self.loads <= self.lower[:count], self.loads >= self.upper[:count])
        self._owed = np.where(stuck, 0, owed)
        self._trend = 0.7 * self._trend + 0.3 * moved
        self._haste = (self._haste * np.where(np.abs(self._trend) > 0.5, HASTE, 1 / HASTE)).clip(1, self._most_haste)
        is_calm = self.share == SHORTEST
        self._most_haste = max(LEAST_HASTE, self._most_haste * CALMING) if is_calm else LONGEST / SHORTEST

    def try_switches(self, lower: Ints, upper: Ints) -> bool:
        """Keep to these bounds from now on, unless that leaves no loads."""
        before = self.lower, self.upper
        self.confine(lower, upper)
        try:
            self._step_back_inside()
        except EngineTroubleError:
            self.confine(*before)
            return False
        return True

    @property
    def _per_unit(self) -> float:
        return self.instance.objective.steps * self.scale.quantity / self.value_unit

    def _solve_within(self, slopes: Floats, strides: Floats) -> bool:
        columns = np.arange(self.load_count)
        self.take_cuts()
        self.engine.highs.changeColsCost(len(columns), columns.astype(np.int32), slopes * self._per_unit)
        lower, upper = self.lower[columns], as_floats(self.upper[columns])
        ends = ((self.loads + side * strides).clip(lower, upper) / self.scale.quantity for side in (-1, 1))
        self.engine.set_bounds(columns, *ends)
        return self.engine.solve()

    def _step_back_inside(self) -> None:
        """New cuts or bounds can lie more than a stride away."""
        centre = np.rint(self.loads).astype(np.int64)
        nearest = Nearest(self._search, centre)
        nearest.confine(self.lower, self.upper)
        if not nearest.solve():
            raise EngineTroubleError("no loads keep the rules and the cuts")
        seen = nearest.engine.values[: self.choices]
        seen[: self.load_count] *= nearest.scale.quantity / self.scale.quantity
        self._go_to(seen, self.instance.rules.point(centre))

    def _go_to(self, seen: Floats, origin: Ints | int) -> None:
        point = seen[: self.choices] * self._column_units[: self.choices] + origin
        self.loads = np.rint(point[: self.load_count] / self._grain) * self._grain
        self._recent.append(point)
