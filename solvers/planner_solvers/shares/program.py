"""The share problem as a mixed-integer program with one binary column for each bid and level.

Each bid is tied to its carrier's indicator by a row of its own. As in facility location, that makes the linear
relaxation far tighter than one row for the whole carrier would (Krarup and Pruzan, 1983).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from planner_solvers.problem.arrays import Floats, Ints, Mask, power_of_two
from planner_solvers.programs.highs import WARM_SIMPLEX, Engine
from planner_solvers.search.control import Control
from planner_solvers.shares.instance import ShareInstance

FIRST_CHOICE = 1
"""The row in which the first bid takes one level. Those of the others follow."""
WIDENED = 2.0**-44
"""Limits that floats hold only roughly are widened by this share, so that every true award stays inside."""


class ShareProgram:
    """The columns are the levels, then the indicators of several bids, then continuous ones. All are 0 or more.

    Attributes
    ----------
    bid, level
        Of each of the first columns. Levels that haul no more than a lower one, or break a minimum award, have none.
    binaries
        How many columns are binary.
    value_unit, offset
        The instance's value is `(cost @ x + offset) * value_unit`.
    """

    def __init__(self, instance: ShareInstance) -> None:
        self.instance, rules = instance, instance.rules
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._low: list[float] = []
        self._high: list[float] = []
        alone = {int(own.loads[0]): own for own in rules.indicators if len(own.loads) == 1}
        choices = [self._levels(bid, alone[bid].least if bid in alone else 0) for bid in range(len(instance.route))]
        sizes = [len(levels) for levels, _ in choices]
        self._starts = np.cumsum([0, *sizes])
        self.bid = np.repeat(np.arange(len(choices)), sizes)
        self.level = np.concatenate([np.empty(0, np.int64), *(levels for levels, _ in choices)])
        self._unit = instance.fineness * sum(instance.weights)
        self._volume = np.array([volume / self._unit for _, volumes in choices for volume in volumes])
        self._money = power_of_two(max(float(np.abs(instance.spot).max(initial=1)) / 64, 1))
        self.value_unit = self._money * instance.fineness * instance.objective.steps
        several = [number for number, own in enumerate(rules.indicators) if len(own.loads) > 1]
        self.indicator_column = {number: len(self.bid) + i for i, number in enumerate(several)}
        self.binaries = len(self.bid) + len(several)
        self._cost, self._upper = [0.0] * self.binaries, [1.0] * self.binaries
        self._add_choices()
        self._add_indicators()
        self._add_rules()
        self.offset = self._add_objective()
        self.cost, self.upper = np.array(self._cost), np.array(self._upper)
        self.low, self.high = np.array(self._low), np.array(self._high)
        self.rows, self.columns, self.factors = (np.concatenate(part) for part in zip(*self._entries, strict=True))

    def engine(self, control: Control, kept: Mask | None = None, **options: object) -> Engine:
        """With only the `kept` columns, which must include all but levels."""
        kept = np.ones(len(self.cost), dtype=bool) if kept is None else kept
        engine, used = Engine(control, **WARM_SIMPLEX, **options), kept[self.columns]
        engine.add_columns(self.cost[kept], np.zeros(int(kept.sum())), self.upper[kept])
        columns = (np.cumsum(kept) - 1)[self.columns[used]]
        engine.add_rows(self.low, self.high, self.rows[used], columns, self.factors[used])
        engine.highs.changeObjectiveOffset(self.offset)
        return engine

    def corners(self) -> Mask:
        """All columns but the levels that lie on a straight line between their neighbours."""
        count, kept = len(self.bid), np.ones(len(self.cost), dtype=bool)
        if count > 2:
            slopes = np.diff([self.cost[:count], self._volume]) / np.maximum(np.diff(self.level), 1)
            bends = np.abs(np.diff(slopes)) > 1e-9 * (np.abs(slopes[:, 1:]) + np.abs(slopes[:, :-1]))
            kept[1 : count - 1] = (self.bid[:-2] != self.bid[2:]) | bends.any(axis=0)
        return kept

    def columns_of(self, bid: int) -> Ints:
        return np.arange(self._starts[bid], self._starts[bid + 1])

    def mean_levels(self, point: Floats) -> Floats:
        return np.asarray(np.bincount(self.bid, point[: len(self.bid)] * self.level, len(self.instance.route)))

    def safe_bound(self, duals: Floats, lower: Floats, upper: Floats, with_cost: bool = True) -> tuple[float, Floats]:
        """A true lower bound from any duals, and the reduced costs less what rounding can have added to them.

        Each is taken at the worse end of its column's range (Neumaier and Shcherbina, 2004). Without the cost, a
        bound above 0 is a Farkas certificate that nothing within `lower` and `upper` is feasible.
        """
        limits = np.where(duals > 0, self.low, self.high)
        duals = np.where(np.isfinite(limits) & np.isfinite(duals), duals, 0)
        terms, cost, count = self.factors * duals[self.rows], self.cost * with_cost, len(self.cost)
        size = np.abs(cost) + np.bincount(self.columns, np.abs(terms), count)
        error = size * (np.bincount(self.columns, minlength=count) + len(self.instance.weights) + 16) * 2.0**-52
        reduced = cost - np.bincount(self.columns, terms, count) - error
        parts = np.concatenate(
            [
                reduced * np.where(reduced < 0, upper, lower),
                duals * np.where(duals, limits, 0),
                [self.offset * with_cost],
            ]
        )
        return math.fsum(parts) - math.fsum(np.abs(parts)) * 2.0**-48, reduced

    def levelled(self, duals: Floats) -> Floats:
        """With each bid's lowest reduced cost moved into the dual of its choice, so that it counts only once."""
        reduced = self.cost - np.bincount(self.columns, self.factors * duals[self.rows], len(self.cost))
        lowest = np.full(len(self.instance.route), np.inf)
        np.minimum.at(lowest, self.bid, reduced[: len(self.bid)])
        duals = duals.copy()
        duals[FIRST_CHOICE : FIRST_CHOICE + len(lowest)] += np.where(np.isfinite(lowest), lowest, 0)
        return duals

    def _levels(self, bid: int, least: int) -> tuple[Ints, list[int]]:
        levels = np.arange(self.instance.lowest[bid], self.instance.highest[bid] + 1)
        volumes = self.instance.volumes_at(bid, levels)
        kept = [
            i
            for i, level in enumerate(levels.tolist())
            if not level or (volumes[i] >= least and (level == 1 or not i or volumes[i] > volumes[i - 1]))
        ]
        return levels[kept], [volumes[i] for i in kept]

    def _row(self, columns: Sequence[int] | Ints, factors: Floats | Sequence[float], low: float, high: float) -> None:
        """Divided by a power of two, which rounds nothing."""
        factors = np.asarray(factors, dtype=float)
        real, size = factors != 0, power_of_two(max(np.abs(factors).max(initial=0) / 16, 1))
        self._entries.append(
            (np.full(real.sum(), len(self._low)), np.asarray(columns, np.int64)[real], factors[real] / size)
        )
        self._low.append((low - abs(low) * WIDENED * (low % 1 != 0)) / size if math.isfinite(low) else low)
        self._high.append((high + abs(high) * WIDENED * (high % 1 != 0)) / size if math.isfinite(high) else high)

    def _column(self, cost: float, upper: float) -> int:
        self._cost.append(cost)
        self._upper.append(upper * (1 + WIDENED))
        return len(self._cost) - 1

    def _of(self, bids: Iterable[int]) -> Ints:
        return np.concatenate([np.empty(0, np.int64), *map(self.columns_of, bids)])

    def _add_choices(self) -> None:
        self._row([], [], 0, 0)
        for bid in range(len(self.instance.route)):
            self._row(own := self.columns_of(bid), np.ones(len(own)), 1, 1)
        for rivals in (rivals for rivals in self.instance.rivals if len(rivals) > 1):
            self._row(own := self._of(rivals), self.level[own].astype(float), -math.inf, self.instance.parts)

    def _indicator(self, number: int) -> Ints:
        """The columns that add up to it."""
        if number in self.indicator_column:
            return np.array([self.indicator_column[number]])
        own = self._of(self.instance.rules.indicators[number].loads.tolist())
        return np.asarray(own[self.level[own] > 0])

    def _add_indicators(self) -> None:
        for number, indicator in enumerate(self.instance.rules.indicators):
            for column in self._indicator(number).tolist():
                self._cost[column] += indicator.fee / self._money
            if (used := self.indicator_column.get(number)) is None:
                continue
            own = self._of(indicator.loads.tolist())
            unawarded = own[self.level[own] == 0]
            for column in unawarded.tolist():
                self._row([column, used], [1, 1], 1, math.inf)
            if len(unawarded) < len(indicator.loads):
                self._row([used], [1], 1, 1)
            self._row([*unawarded, used], np.ones(len(unawarded) + 1), -math.inf, len(indicator.loads))
            if indicator.least:
                self._row([*own, used], [*self._volume[own], -indicator.least / self._unit], 0, math.inf)

    def _add_rules(self) -> None:
        """Bids that all rows treat alike share one column for their volume, which keeps a rule on shares sparse."""
        rows, count = self.instance.rules.rows, len(self.instance.route)
        factors_of = defaultdict(list)
        for number, row in enumerate(rows):
            for bid, factor in zip(row.columns.tolist(), row.factors.tolist(), strict=True):
                if bid < count:
                    factors_of[bid].append((number, factor))
        alike = defaultdict(list)
        for bid, factors in factors_of.items():
            alike[tuple(factors)].append(bid)
        terms = defaultdict(list)
        for signature, bids in alike.items():
            own = self._of(bids)
            total = self._column(0, sum(self._volume[self.columns_of(bid)].max(initial=0) for bid in bids))
            self._row([*own, total], [*self._volume[own], -1], 0, 0)
            for number, factor in signature:
                terms[number].append((total, factor))
        for number, row in enumerate(rows):
            counted = [
                (int(own) - count, int(f)) for own, f in zip(row.columns, row.factors, strict=True) if own >= count
            ]
            entries = terms[number] + [(c, f) for own, f in counted for c in self._indicator(own).tolist()]
            unit = 1 if counted else self._unit
            self._row([c for c, _ in entries], [f for _, f in entries], row.low / unit, row.high / unit)

    def _add_objective(self) -> float:
        """CVaR by a threshold and each scenario's excess (Rockafellar and Uryasev, 2000). Returns the offset."""
        instance, objective, scale = self.instance, self.instance.objective, self._money * self.instance.fineness
        base, caps = (
            instance.all_spot.astype(float) / scale,
            np.array([cap / objective.steps for cap in objective.caps]),
        )
        extras = [
            instance.extra_costs(b, self.level[self.columns_of(b)]).astype(float) / scale
            for b in range(len(instance.route))
        ]
        if objective.is_mean or len(base) == 1:
            for column, cost in enumerate(np.concatenate([np.empty(0), *(extra @ caps for extra in extras)]).tolist()):
                self._cost[column] += cost
            return float(base @ caps)
        least = base + sum((extra.min(axis=0, initial=0) for extra in extras), np.zeros(len(base)))
        most = base + sum((extra.max(axis=0, initial=0) for extra in extras), np.zeros(len(base)))
        floor = math.floor(least.max() if objective.is_worst else least.min()) - 1
        threshold, everything = (
            self._column(1, most.max() + 1 - floor),
            np.concatenate([np.empty((0, len(base))), *extras]),
        )
        for scenario in np.flatnonzero(most >= floor).tolist():
            over = (
                [threshold]
                if objective.is_worst
                else [threshold, self._column(caps[scenario], most[scenario] + 1 - floor)]
            )
            room = floor - base[scenario] + abs(base[scenario]) * 2.0**-50
            columns = np.append(np.arange(len(self.bid)), over)
            self._row(columns, np.append(everything[:, scenario], [-1] * len(over)), -math.inf, room)
        return float(floor)
