"""A linear program whose first columns are the loads and the switches, with the rows on them alone.

It is kept twice: in whole numbers for the proofs, and scaled for the engine.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Floats, Ints, Limit, Wholes, as_floats, power_of_two
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.problem.load_rows import LoadRules, Row, Rows
from planner_solvers.programs.highs import Engine
from planner_solvers.programs.scale import Scale
from planner_solvers.proofs.certificate import Box, Certificate, Columns, ExactProgram
from planner_solvers.search.incumbent import Search

WHOLE = 1e-6
"""In the engine's units, a load this near a whole number counts as one."""
MOST_LINK = 2**24
"""A larger limit ties a load to its switch too loosely to help. The tree's branching ties them instead."""


class LoadProgram:
    """Attributes
    ----------
    lower, upper
        The present bounds on the loads and the switches, which together are the `choices`.
    value_unit
        What 1 in the engine's objective stands for.
    """

    def __init__(
        self,
        search: Search,
        scale: Scale,
        *,
        priced: bool = True,
        centre: Ints | None = None,
        ceiling: Limit = math.inf,
        surcharge: Wholes | int = 0,
        **options: Any,
    ) -> None:
        """Unless `priced`, loads cost nothing. The engine counts from the loads `centre`, where it sees best.

        A `surcharge` is added to the value for each unit of load.
        """
        self.instance = instance = search.instance
        self.scale, self._search = scale, search
        self.engine, self.exact = Engine(search.control, **options), ExactProgram()
        fixed, rules, steps = instance.fixed_arcs, instance.rules, instance.objective.steps
        self.load_count, self.choices = len(fixed), len(fixed) + len(rules.switches)
        self.value_unit = scale.quantity * scale.rate * (power_of_two(steps) if priced else 1)
        self._origin = np.zeros(self.choices, dtype=np.int64) if centre is None else rules.point(centre)
        self._column_units = np.repeat([scale.quantity, 1.0], [len(fixed), len(rules.switches)])
        self.only_guards = rules.only_guards(len(fixed))
        self._row_units = np.empty(0)
        self._cuts_taken = 0
        self.lower = np.pad(instance.least_loads, (0, len(rules.switches)))
        self.upper = np.pad(instance.upper[fixed], (0, len(rules.switches)), constant_values=1)

        def cost(rates: Ints) -> Wholes:
            charged = np.append(rates.astype(object) * steps + surcharge, rules.fees.astype(object) * steps)
            return np.asarray(charged * int(priced))

        none = np.empty((self.choices, 0), dtype=np.int64)
        self.exact.add_columns(Columns(cost(instance.cost[fixed]), self.lower, self.upper, none, none))
        seen = cost(scale.clipped(instance.cost[fixed])).astype(float) * self._column_units / self.value_unit
        self.engine.add_columns(seen, *self._as_seen(np.arange(self.choices), self.lower, self.upper))
        if rules:
            self.add_rows([*rules.rows, *switch_rows(rules, search.limits.loads(ceiling), scale)])
        self.take_cuts()

    def take_cuts(self) -> bool:
        """Add the search's cuts that are not here yet. Whether there were any."""
        new = self._search.cuts.rows[self._cuts_taken :]
        self._cuts_taken += len(new)
        self.add_rows(new)
        return bool(new)

    def add_rows(self, listed: Sequence[Row]) -> None:
        """Rows of any size. Each is scaled by its largest factor on a column that is no switch."""
        if listed:
            rows, largest = Rows.of(listed), np.ones(len(listed))
            plain = (rows.columns < self.load_count) | (rows.columns >= self.choices)
            sizes = np.abs(rows.factors.astype(float)) * self._column_units[rows.columns]
            np.maximum.at(largest, rows.rows[plain], sizes[plain])
            self.add_scaled_rows(rows, 2 ** np.floor(np.log2(largest)))

    def add_scaled_rows(self, rows: Rows, units: Floats) -> None:
        self.exact.add_rows(rows)
        self._row_units = np.append(self._row_units, units)
        origin = np.pad(self._origin, (0, len(self._column_units) - self.choices))
        shift = rows.sums(origin) if origin.any() else 0
        low, high = ((side - shift).astype(float) / units for side in (rows.low, rows.high))
        factors = rows.factors.astype(float) * self._column_units[rows.columns] / units[rows.rows]
        self.engine.add_rows(low, high, rows.rows, rows.columns, factors)

    def add_columns(self, columns: Columns, unit: float) -> int:
        """Returns the engine's number for the first."""
        self.exact.add_columns(columns)
        return self.show_columns(columns, unit)

    def add_constant(self, value: int) -> None:
        one, none = np.ones(1, dtype=np.int64), np.empty((1, 0), dtype=np.int64)
        self.add_columns(Columns(np.array([value], dtype=object), one, one, none, none), 1)

    def show_columns(self, columns: Columns, unit: float) -> int:
        """To the engine alone. The proofs must know of every column, but the engine need not."""
        first = len(self._column_units)
        self._column_units = np.append(self._column_units, np.full(len(columns.cost), unit))
        cost = columns.cost.astype(float) * unit / self.value_unit
        factors = columns.factors * (unit / self._row_units[columns.rows])
        self.engine.add_columns(cost, columns.lower / unit, as_floats(columns.upper) / unit, columns.rows, factors)
        return first

    def confine(self, lower: Ints, upper: Ints) -> None:
        """Bound the choices. A switch that is off closes its loads."""
        members, upper = self.instance.rules.members, upper.copy()
        upper[members.columns[upper[self.load_count + members.rows] == 0]] = 0
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.lower, self.upper = lower.copy(), upper
        self.engine.set_bounds(changed, *self._as_seen(changed, lower[changed], upper[changed]))

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Afterwards the bounds and the basis are as before. The solution is not, until the next solve."""
        basis, bounds = self.engine.highs.getBasis(), (self.lower, self.upper)
        try:
            yield
        finally:
            self.confine(*bounds)
            self.engine.highs.setBasis(basis)

    def solve(self) -> bool:
        """False is only the engine's word; `is_empty` checks it."""
        return bool((self.lower <= self.upper).all()) and self.engine.solve()

    @property
    def estimate(self) -> float:
        """The engine's own value, good for steering and for nothing else."""
        return self.engine.objective * self.value_unit

    def point(self, seen: Floats | None = None) -> tuple[Ints, Floats]:
        """The choices in a solution: the nearest whole numbers, and what is left over beyond the engine's noise."""
        units = self._column_units[: self.choices]
        offsets = (self.engine.values if seen is None else seen)[: self.choices] * units
        nearest = np.rint(offsets).clip(-(2.0**53), 2.0**53)
        whole, rest = nearest.astype(np.int64) + self._origin, offsets - nearest
        rest[(np.abs(rest) < WHOLE * units) | (whole + rest < self.lower) | (whole + rest > self.upper)] = 0
        whole = whole.clip(self.lower, self.upper)
        if self.choices > self.load_count:
            rules, switches = self.instance.rules, slice(self.load_count, None)
            totals = np.bincount(rules.members.rows, (whole + rest)[rules.members.columns], len(rules.switches))
            # A switch that only guards a minimum may as well be on, once the minimum is met.
            met = self.only_guards & (totals >= rules.members.low.astype(float)) & (self.upper[switches] == 1)
            whole[switches][met], rest[switches][met] = 1, 0
            # The row that ties a load to its switch may be missing, or be met within a tolerance.
            rest[switches][rules.switched_on(whole) & (whole[switches] == 0) & (rest[switches] == 0)] = 0.5
        return whole, rest

    def prices(self) -> Floats:
        return np.asarray(self.engine.highs.getSolution().row_dual * (self.value_unit / self._row_units))

    def certify(self, prices: Floats, estimate: float) -> Certificate | None:
        """What `prices` prove within the present bounds. They may date from before some rows were added."""
        ceiling = self._search.ceiling
        most = max(
            2 * int(abs(estimate)) + 1_000 * self.instance.objective.steps, ceiling + 1 if ceiling < math.inf else 0
        )
        padded = np.pad(prices, (0, self.exact.row_count - len(prices)))
        return self.exact.certify(padded, self._box(most), estimate)

    def is_empty(self) -> bool:
        """After a solve that found nothing: whether that is proved."""
        box = self._box(math.inf)
        if (box.lower > box.upper).any():
            return True
        _, found, ray = self.engine.highs.getDualRay()
        return self.exact.is_empty(np.asarray(ray) / self._row_units if found else None, box)

    def require_empty(self) -> None:
        if not self.is_empty():
            raise EngineTroubleError("the engine finds no solution, and has no proof")

    def _box(self, most: Limit) -> Box:
        limits, upper = self._search.limits, self.upper.copy()
        upper[: self.load_count] = np.minimum(upper[: self.load_count], limits.loads(most))
        return Box(self.lower, upper, limits.flow(upper[: self.load_count]), most)

    def _as_seen(self, columns: Ints, lower: Ints, upper: Ints) -> tuple[Floats, Floats]:
        origin, units = self._origin[columns], self._column_units[columns]
        return (lower - origin) / units, np.where(upper >= INFINITE, np.inf, np.maximum(upper, lower) - origin) / units


def switch_rows(rules: LoadRules, limits: Ints, scale: Scale) -> Iterator[Row]:
    """A switch that is on has its least load, and one that is off has none."""
    own = {int(s.loads[0]): column for column, s in enumerate(rules.switches, len(limits)) if len(s.loads) == 1}
    for column, switch in enumerate(rules.switches, len(limits)):
        yield Row(np.append(switch.loads, column), np.append(np.ones_like(switch.loads), -max(1, switch.least)), low=0)
        for load in switch.loads.tolist():
            if own.get(load, column) != column:
                yield Row(np.array([own[load], column]), np.array([1, -1]), high=0)
            elif limits[load] <= MOST_LINK * scale.quantity:
                yield Row(np.array([load, column]), np.array([1, -limits[load]]), high=0)
