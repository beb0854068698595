"""A pair's recourse cost in closed form: a convex, piecewise linear function of cumulative loads.

Demand fills the pair's lanes in merit order, cheapest first. A *level* is the total of its loads that must move and
of its first few other bids. Wherever demand passes on to a costlier lane, all that is left pays the step in rate.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Ints, Wholes, exact_dot, exact_sums
from planner_solvers.problem.instance import Instance
from planner_solvers.routing.cuts import FeasibilityCut
from planner_solvers.structure.pairs import Pairs


class Hinges(NamedTuple):
    """The spot cost `constant + rates @ loads + weights @ max(0, breakpoints - total load of levels)`."""

    constant: int
    rates: Wholes
    levels: Ints
    breakpoints: Ints
    weights: Wholes


class MeritOrder:
    """The hinge functions of every pair and scenario.

    Attributes
    ----------
    level_of_entry, load_of_entry
        Which loads make up each level.
    """

    def __init__(self, instance: Instance, pairs: Pairs) -> None:
        self._instance, self._pairs = instance, pairs
        self._sinks, pair_of = np.unique(np.append(pairs.sink_of_load, instance.heads[pairs.spot]), return_inverse=True)
        self._pair_of_load, self._pair_of_spot = np.split(pair_of, [len(pairs.sink_of_load)])
        self._bids = np.flatnonzero(pairs.may_idle)
        self._margins = (pairs.moving - pairs.idle)[self._bids]
        bid_pairs = self._pair_of_load[self._bids]
        sizes = np.bincount(bid_pairs, minlength=len(self._sinks)) + 1
        self._first_level, self._last_level = np.cumsum(sizes) - sizes, np.cumsum(sizes) - 1
        self.level_count = int(sizes.sum())

        order, enters = np.lexsort((self._margins, bid_pairs)), self._first_level[self._pair_of_load]
        enters[self._bids[order]] = np.arange(len(order)) + bid_pairs[order] + 1
        spans = self._last_level[self._pair_of_load] - enters + 1
        self.load_of_entry = np.repeat(np.arange(len(spans)), spans)
        self.level_of_entry = np.arange(spans.sum()) + np.repeat(enters - (np.cumsum(spans) - spans), spans)
        self.scenarios = [self._of_scenario(scenario) for scenario in range(instance.scenario_count)]

    def totals(self, loads: Wholes) -> Wholes:
        """The total load of each level."""
        totals: Wholes = np.zeros(self.level_count, dtype=loads.dtype)
        np.add.at(totals, self.level_of_entry, loads[self.load_of_entry])
        return totals

    def spot_costs(self, loads: Wholes) -> dict[int, float]:
        """The recourse cost of each scenario that counts, in floats, so it proves nothing."""
        totals = self.totals(loads.astype(float))
        hinges = ((s, self.scenarios[s]) for s in self._instance.objective.counted)
        return {
            s: h.constant + h.rates @ loads.astype(float) + h.weights @ (h.breakpoints - totals[h.levels]).clip(0)
            for s, h in hinges
        }

    def mixed(self, mix: Mapping[int, int]) -> Hinges:
        """The scenarios' hinges summed with the weights `mix`, sorted by level and breakpoint, equal ones merged."""
        taken = [self.scenarios[scenario] for scenario in mix]
        largest = max(int(np.abs(h.weights).max(initial=1)) * len(h.weights) for h in taken)
        parts = np.array(list(mix.values()), dtype=np.int64 if sum(mix.values()) * (largest + 1) < INFINITE else object)
        levels, breakpoints, weights = map(np.concatenate, zip(*(hinges[2:] for hinges in taken), strict=True))
        order = np.lexsort((breakpoints, levels))
        levels, breakpoints = levels[order], breakpoints[order]
        is_new = (np.diff(levels, prepend=-1) != 0) | (np.diff(breakpoints, prepend=-1) != 0)
        times = np.repeat(parts, [len(h.levels) for h in taken])[order]
        return Hinges(
            sum(part * h.constant for part, h in zip(mix.values(), taken, strict=True)),
            parts.astype(object) @ np.array([h.rates for h in taken], dtype=object),
            levels[is_new],
            breakpoints[is_new],
            exact_sums(np.cumsum(is_new) - 1, times, weights[order], int(is_new.sum())),
        )

    def cuts(self) -> Iterator[FeasibilityCut]:
        """Feasibility cuts: in every scenario, each pair absorbs the loads that must move and can meet its demand."""
        found = [self._need_and_room(scenario) for scenario in range(self._instance.scenario_count)]
        needs, lacks = np.array([(need, need - self._by_pair(room)) for need, room in found]).swapaxes(0, 1)
        order = np.argsort(self._pair_of_load, kind="stable")
        groups = np.split(order, np.searchsorted(self._pair_of_load[order], range(1, len(self._sinks))))
        extremes = zip(groups, needs.argmin(axis=0).tolist(), lacks.argmax(axis=0).tolist(), strict=True)
        for pair, (loads, quiet, busy) in enumerate(extremes):
            if len(moving := loads[~self._pairs.may_idle[loads]]) or needs[quiet, pair] < 0:
                yield FeasibilityCut(moving, np.ones_like(moving), -math.inf, int(needs[quiet, pair]), (quiet, quiet))
            if lacks[busy, pair] > 0:
                yield FeasibilityCut(loads, np.ones_like(loads), int(lacks[busy, pair]), math.inf, (busy, busy))

    def _by_pair(self, amounts: Ints) -> Ints:
        totals = np.zeros(len(self._sinks), dtype=np.int64)
        np.add.at(totals, self._pair_of_spot, amounts)
        return totals

    def _need_and_room(self, scenario: int) -> tuple[Ints, Ints]:
        """Each pair's demand beyond the spot lanes' minimums, and how much of it each spot lane could take."""
        instance, spot = self._instance, self._pairs.spot
        need = -instance.balances[scenario, self._sinks] - self._by_pair(instance.lower[spot])
        room = instance.upper_in(scenario)[spot] - instance.lower[spot]
        return need, np.minimum(room, need[self._pair_of_spot]).clip(0)

    def _of_scenario(self, scenario: int) -> Hinges:
        instance, pairs = self._instance, self._pairs
        (need, room), spot_rates = self._need_and_room(scenario), instance.cost_in(scenario)[pairs.spot]
        pair, rate = np.append(self._pair_of_load[self._bids], self._pair_of_spot), np.append(self._margins, spot_rates)
        order = np.lexsort((rate, pair))
        pair, rate, is_first = pair[order], rate[order], np.diff(pair[order], prepend=-1) != 0

        def running(amounts: Ints) -> Ints:
            """The cumulative sum of `amounts` within each pair."""
            before = np.cumsum(amounts) - amounts
            return np.asarray(before + amounts - np.maximum.accumulate(np.where(is_first, before, 0)))

        levels = self._first_level[pair] + running((order < len(self._bids)).astype(np.int64))
        breakpoints = need[pair] - running(np.pad(room, (len(self._bids), 0))[order])
        steps = np.where(is_first[1:], 0, np.diff(rate))
        real = np.flatnonzero((steps > 0) & (breakpoints[:-1] > 0))
        cheapest = np.zeros(len(need), dtype=np.int64)
        cheapest[pair[is_first]] = rate[is_first]
        constant = exact_dot(cheapest, need) + exact_dot(spot_rates, instance.lower[pairs.spot])
        rates = np.where(pairs.may_idle, pairs.idle, -cheapest[self._pair_of_load])
        return Hinges(constant, rates, levels[real], breakpoints[real], steps[real])
