"""What the routings say about each load, at loads that need not be whole."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Floats, Ints, Wholes, exact_dot, power_of_two
from planner_solvers.problem.errors import TooLargeError
from planner_solvers.problem.instance import Instance
from planner_solvers.problem.load_rows import LoadRules
from planner_solvers.routing.cuts import broken_cuts
from planner_solvers.routing.pricer import Pricer
from planner_solvers.search.cut_pool import MOST_SCENARIOS_AT_ONCE
from planner_solvers.search.incumbent import Search

FINE_FLOW = 2**22
MOST_PARTS = 64


class Tangent(NamedTuple):
    """The objective's spot part is at least `height + slopes @ loads`, for all loads and exactly."""

    height: int
    slopes: Wholes


class Tangents:
    """Routes a copy of the instance whose units are cut into `parts`.

    At whole loads every scenario sits on a kink, where its slope could be either side's.
    """

    def __init__(self, search: Search) -> None:
        self._search, instance = search, search.instance
        self.parts = int(min(MOST_PARTS, power_of_two(FINE_FLOW / max(1, instance.most_flow))))
        try:
            fine = _in_parts(instance, self.parts)
        except TooLargeError:
            self.parts, fine = 1, _in_parts(instance, 1)
        self._pricer = Pricer(fine, search.control.workers)
        self._heights = np.full(instance.scenario_count, instance.spot_floor, dtype=object)
        self._slopes = np.zeros((instance.scenario_count, len(instance.fixed_arcs)), dtype=np.int64)
        self._guards = [s for s, cap in enumerate(instance.objective.caps) if not cap]
        self._passes, self._next_guard_pass = 0, 1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pricer.close()

    def refresh(self, loads: Floats, scenarios: list[int]) -> None:
        """A scenario that `loads` cannot serve adds its cuts to the search, and keeps its last tangent."""
        instance, control = self._pricer.instance, self._search.control
        fine = self._fine(loads)
        paid, unserved = exact_dot(instance.cost[instance.fixed_arcs], fine), []
        for scenario, found in zip(scenarios, self._pricer.slopes(fine, scenarios, control.check), strict=True):
            if found is None:
                unserved.append(scenario)
            else:
                cost, self._slopes[scenario] = found
                self._heights[scenario] = (cost - paid - exact_dot(self._slopes[scenario], fine)) // self.parts
        control.spend(instance.arc_count * len(scenarios))
        self._learn(unserved, fine)

    def costs(self, loads: Floats) -> dict[int, float]:
        """The least that each scenario's spot part can be, by its last tangent."""
        costs = (self._heights.astype(float) + self._slopes @ loads).tolist()
        return {scenario: costs[scenario] for scenario in self._search.instance.objective.counted}

    def mixed(self, mix: Mapping[int, int]) -> Tangent:
        taken, parts = list(mix), np.array(list(mix.values()), dtype=object)
        slopes = self._slopes[taken]
        small = sum(mix.values()) * int(np.abs(slopes).max(initial=1)) < INFINITE
        return Tangent(exact_dot(parts, self._heights[taken]), parts.astype(np.int64 if small else object) @ slopes)

    def _fine(self, loads: Floats) -> Ints:
        instance = self._pricer.instance
        return (
            np.rint(loads * self.parts).astype(np.int64).clip(instance.least_loads, instance.upper[instance.fixed_arcs])
        )

    def watch_guards(self, loads: Floats) -> None:
        """Scenarios that do not count only ever add cuts, so they are looked at less and less often."""
        self._passes += 1
        if self._guards and self._passes >= self._next_guard_pass:
            fine = self._fine(loads)
            costs = self._pricer.costs(fine, self._guards, self._search.control.check)
            self._search.control.spend(self._pricer.instance.arc_count * len(costs))
            learnt = self._learn([s for s, cost in zip(self._guards, costs, strict=True) if cost is None], fine)
            self._next_guard_pass = self._passes + (1 if learnt else max(2, self._passes))

    def _learn(self, unserved: list[int], fine: Ints) -> bool:
        def whole(limit: float) -> float:
            return limit if math.isinf(limit) else limit // self.parts

        cuts = (c for s in unserved[:MOST_SCENARIOS_AT_ONCE] for c in broken_cuts(self._pricer.instance, s, fine))
        return self._search.cuts.add(cut._replace(low=whole(cut.low), high=whole(cut.high)) for cut in cuts)


def _in_parts(instance: Instance, parts: int) -> Instance:
    def times(amounts: Ints) -> Ints:
        return np.where(amounts >= INFINITE, INFINITE, amounts * parts)

    return replace(
        instance,
        lower=times(instance.lower),
        upper=times(instance.upper),
        balances=instance.balances * parts,
        upper_overrides=replace(instance.upper_overrides, values=times(instance.upper_overrides.values)),
        rules=LoadRules(),
    )
