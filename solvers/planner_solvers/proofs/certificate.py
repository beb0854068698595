"""Lower bounds and proofs of infeasibility, worked out in whole numbers from an engine's row prices.

Any prices give a true bound once each reduced cost is pushed to the worse end of its column's range
(Neumaier and Shcherbina, 2004). Poor prices only make it weak.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Floats, Ints, Limit, Wholes, exact_dot, exact_sums
from planner_solvers.problem.load_rows import Rows

FINE = 2**80
COARSE = 720_720
"""Every number up to 16 divides it, so rounding to it takes the noise off simple fractions."""


class Columns(NamedTuple):
    """`rows` and `factors` have one line for each column. An upper bound may be `INFINITE`."""

    cost: Wholes
    lower: Ints
    upper: Ints
    rows: Ints
    factors: Ints


class Certificate(NamedTuple):
    """No solution is cheaper than `value`.

    Each unit that a column lies away from its place in `ends` adds at least the size of its rate to that. The end is
    the lower bound for a positive rate, and for a negative one the upper bound of the box, which may be below its own.
    """

    value: Fraction
    rates: Floats
    ends: Ints

    @property
    def bound(self) -> int:
        """Values are whole."""
        return math.ceil(self.value)

    def reach(self, ceiling: Limit) -> Floats:
        """How many whole units each column can leave its better end by, in a solution of at most `ceiling`."""
        room = math.inf if math.isinf(ceiling) else max(0.0, float(int(ceiling) - self.value)) * (1 + 2**-50)
        reach = np.full(len(self.rates), np.inf)
        np.divide(room, np.abs(self.rates), out=reach, where=self.rates != 0)
        return np.asarray(np.floor(reach))

    def narrowed(self, lower: Ints, upper: Ints, ceiling: Limit, first: int = 0) -> tuple[Ints, Ints]:
        """The bounds of whole columns, from number `first` on, that hold every solution of at most `ceiling`."""
        part = slice(first, first + len(lower))
        rates, ends, reach = self.rates[part], self.ends[part], self.reach(ceiling)[part]
        near = reach < 2**52
        units = np.where(near, reach, 0).astype(np.int64)
        return (
            np.where(near & (rates < 0), np.maximum(lower, ends - units), lower),
            np.where(near & (rates > 0), np.minimum(upper, ends + units), upper),
        )


class Box(NamedTuple):
    """The range in which a claim is made. It must hold a best solution, if that is worth at most `most`.

    `lower` and `upper` replace the bounds of the first columns. Of the unlimited columns, one with a cost
    is held by `most`, and one without by `plenty`.
    """

    lower: Ints
    upper: Ints
    plenty: int
    most: Limit = math.inf


class ExactProgram:
    """The least `cost @ x` within the rows and the columns' bounds, in whole numbers."""

    def __init__(self) -> None:
        self._columns: list[Columns] = []
        self._rows: list[tuple[int, Rows]] = []
        self.row_count = self.column_count = 0

    def add_columns(self, columns: Columns) -> None:
        self._columns.append(columns)
        self.column_count += len(columns.cost)
        self.__dict__.pop("_matrix", None)

    def add_rows(self, rows: Rows) -> None:
        self._rows.append((self.row_count, rows))
        self.row_count += len(rows.low)
        self.__dict__.pop("_matrix", None)

    def certify(self, prices: Floats, box: Box, hoped: float) -> Certificate | None:
        """`hoped` is the engine's own value, which only says whether a second try is worth making."""
        best = None
        for certificate in self._attempts(prices, box, with_cost=True):
            best = certificate if best is None or certificate.value > best.value else best
            if best.value > hoped - 0.5 + abs(hoped) * 2**-44:
                break
        return best

    def is_empty(self, ray: Floats | None, box: Box) -> bool:
        """Whether the program is shown to have no solution: by one row alone, or by the mix of rows in `ray`."""
        if ray is not None and (size := np.abs(ray).max(initial=0)):
            directions = (sign * ray / size for sign in (1, -1))
            if any(c.value > 0 for d in directions for c in self._attempts(d, box, with_cost=False)):
                return True
        return self._matrix.has_hopeless_row(box)

    def _attempts(self, prices: Floats, box: Box, with_cost: bool) -> Iterator[Certificate]:
        for denominator in (FINE, COARSE):
            if (certificate := self._matrix.evaluate(prices, denominator, box, with_cost)) is not None:
                yield certificate

    @cached_property
    def _matrix(self) -> "_Matrix":
        return _Matrix(self._columns, self._rows)


class _Matrix:
    def __init__(self, columns: list[Columns], rows: list[tuple[int, Rows]]) -> None:
        self.cost = np.concatenate([block.cost for block in columns])
        self.lower = np.concatenate([block.lower for block in columns])
        self.upper = np.concatenate([block.upper for block in columns])
        self.low = np.concatenate([np.empty(0, dtype=object), *(block.low for _, block in rows)])
        self.high = np.concatenate([np.empty(0, dtype=object), *(block.high for _, block in rows)])
        widths = np.repeat([block.rows.shape[1] for block in columns], [len(block.cost) for block in columns])
        self.rows = np.concatenate([*(b.rows.ravel() for b in columns), *(first + b.rows for first, b in rows)])
        self.columns = np.concatenate([np.repeat(np.arange(len(widths)), widths), *(b.columns for _, b in rows)])
        self.factors = np.concatenate([*(b.factors.ravel() for b in columns), *(b.factors for _, b in rows)])
        self.rough_cost, self.rough_factors = self.cost.astype(float), self.factors.astype(float)
        self.has_low, self.has_high = (np.isfinite(side.astype(float)) for side in (self.low, self.high))
        self.rounding = (np.bincount(self.columns, minlength=len(self.cost)) + 8) * 2.0**-52

    def evaluate(self, prices: Floats, denominator: int, box: Box, with_cost: bool) -> Certificate | None:
        """None if the prices favour a column that nothing limits."""
        usable = np.where(prices > 0, self.has_low, self.has_high) & (np.abs(prices) < 1e150)
        numerators = np.rint(np.where(usable, prices, 0) * float(denominator))
        priced = np.flatnonzero(numerators)
        exact = np.zeros(len(prices), dtype=object)
        exact[priced] = list(map(int, numerators[priced].tolist()))
        total = exact_dot(exact[priced], np.where(numerators[priced] > 0, self.low[priced], self.high[priced]))

        # Floats only pick out the columns that add nothing: those that surely are best left at 0.
        lower, upper = self._bounds(box)
        rates, error = self._rough_rates(numerators / denominator, with_cost)
        matter = np.flatnonzero((error > 0) & ((lower != 0) | ((rates <= error) & (upper != 0))))
        place = np.full(len(rates), -1)
        place[matter] = np.arange(len(matter))
        entries = np.flatnonzero((place[self.columns] >= 0) & (numerators[self.rows] != 0))
        reduced = -exact_sums(
            place[self.columns[entries]], self.factors[entries], exact[self.rows[entries]], len(matter)
        )
        if with_cost:
            reduced += self.cost[matter].astype(object) * denominator
        rising = np.asarray(reduced < 0, dtype=bool)
        ends = np.where(rising, upper[matter], lower[matter]).astype(object)
        endless = rising & (upper[matter] >= INFINITE)
        ends[endless] = box.plenty
        if len(costly := np.flatnonzero(endless & (self.rough_cost[matter] > 0))):
            if not with_cost or math.isinf(box.most):
                return None
            room = max(0, int(box.most) - self._floor(lower, upper))
            ends[costly] = lower[matter[costly]].astype(object) - (-room // self.cost[matter[costly]].astype(object))
        sure_rates = np.sign(rates) * np.maximum(np.abs(rates) - 2 * error, 0)
        value = min(Fraction(total + exact_dot(reduced, ends), denominator), box.most)
        sure_rates[(rates < 0) & (upper >= INFINITE)] = 0
        return Certificate(Fraction(value), sure_rates, np.where(rates < 0, upper, lower))

    def has_hopeless_row(self, box: Box) -> bool:
        lower, upper = self._bounds(box)
        if (lower > upper).any() or (self.low > self.high).any():
            return True
        for sign, limits in ((1, self.low), (-1, self.high)):
            ends = np.where(sign * self.rough_factors > 0, upper[self.columns], lower[self.columns])
            endless = np.bincount(self.rows, (ends >= INFINITE) & (self.rough_factors != 0), len(limits)) > 0
            utmost = exact_sums(self.rows, self.factors, ends, len(limits)).astype(object)
            if (sign * utmost < sign * limits)[~endless].any():
                return True
        return False

    def _bounds(self, box: Box) -> tuple[Ints, Ints]:
        count = len(box.lower)
        return np.append(box.lower, self.lower[count:]), np.append(box.upper, self.upper[count:])

    def _rough_rates(self, prices: Floats, with_cost: bool) -> tuple[Floats, Floats]:
        """Reduced costs in floats, and the most by which rounding can have moved each."""
        terms, cost = self.rough_factors * prices[self.rows], self.rough_cost * with_cost
        size = np.abs(cost) + np.bincount(self.columns, np.abs(terms), len(cost))
        return cost - np.bincount(self.columns, terms, len(cost)), size * self.rounding

    def _floor(self, lower: Ints, upper: Ints) -> int:
        """The least that the columns can cost, whatever the rows say."""
        costly = np.flatnonzero(self.rough_cost)
        return exact_dot(self.cost[costly], np.where(self.rough_cost[costly] > 0, lower[costly], upper[costly]))
