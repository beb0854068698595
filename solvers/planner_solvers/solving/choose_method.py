"""Which methods fit an instance, and which one suits it best."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner_solvers.methods import min_cost_flow
from planner_solvers.methods.decomposition import method as decomposition
from planner_solvers.methods.sp_dp import method as sp_dp
from planner_solvers.problem.errors import UnsuitableMethodError
from planner_solvers.problem.extremes import extreme_scenarios
from planner_solvers.problem.instance import Instance
from planner_solvers.structure.analysis import Structure
from planner_solvers.structure.pairs import Pairs, pairs_of
from planner_solvers.structure.series_parallel import SPTree


class MethodChoice(NamedTuple):
    method: str
    reason: str


GENERAL = "scenario-generation"
MANY_CELLS, THIN_IDLE_SHARE = 20_000, 0.3


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance with what is known of its shape.

    `structure` is None where the caller knows that no tree applies, and `no_tree_reason` then says why.
    """

    instance: Instance
    structure: Structure | None
    no_tree_reason: str = "the network is not series-parallel"

    @property
    def tree(self) -> SPTree | None:
        return None if self.structure is None else self.structure.tree

    @cached_property
    def pairs(self) -> Pairs | None:
        return pairs_of(self.instance)

    @cached_property
    def extremes(self) -> list[int] | None:
        return extreme_scenarios(self.instance) if self.instance.objective.is_worst_of_all else None

    @cached_property
    def reduced(self) -> Instance:
        """Without the scenarios that Lemma 2 shows cannot matter."""
        return self.instance if self.extremes is None else self.instance.keep(self.extremes)

    def objection(self, method: str) -> str | None:
        """Why `method` does not fit, or None if it does."""
        if method == "min-cost-flow":
            return min_cost_flow.objection(self.instance)
        if method == "pairwise" and self.pairs is None:
            return "it needs every lane to run straight to a site with demand, which only one origin supplies"
        if method not in ("sp-flow", "sp-greedy", "sp-dp"):
            return None
        if not self.instance.objective.is_worst:
            return "it minimises only the worst case, not a mean or a tail"
        if not self.instance.objective.is_worst_of_all:
            return "it cannot keep a margin or headroom"
        if self.instance.rules:
            return "it cannot handle fees, minimum awards or rules"
        if self.structure is None or self.tree is None:
            return self.no_tree_reason
        if method == "sp-dp":
            return None
        if not self.structure.is_corridor:
            return "it needs one source and one sink, at the two ends of the network"
        if self.instance.arcs_vary:
            return "it needs lanes that are alike in all scenarios"
        if self.instance.lower.any():
            return "it cannot handle minimums or signed loads"
        return "it cannot handle negative costs" if (self.instance.cost < 0).any() else None

    def _has_many_thin_pairs(self) -> bool:
        """Nearly every scenario then shapes the worst case, and one program over their flows would be huge."""
        instance = self.instance
        if instance.arc_count * instance.scenario_count < MANY_CELLS or self.pairs is None:
            return False
        return bool((instance.balances[:, self.pairs.sink_of_load] == 0).mean() > THIN_IDLE_SHARE)

    def choose(self, method: str = "auto") -> MethodChoice:
        if method != "auto":
            if (objection := self.objection(method)) is not None:
                raise UnsuitableMethodError(objection)
            return MethodChoice(method, "it was asked for")
        if self.objection("min-cost-flow") is None:
            cause = "there is one scenario" if self.instance.scenario_count == 1 else "no load is left to decide"
            return MethodChoice("min-cost-flow", cause)
        if self.objection("sp-flow") is None:
            return MethodChoice("sp-flow", "the network is series-parallel with one source and one sink")
        if not self.instance.objective.is_worst:
            is_large = decomposition.is_worthwhile(self.instance)
            if (is_large or self.instance.objective.is_mean) and self.pairs is not None:
                return MethodChoice("pairwise", "every lane runs straight from an origin to a destination")
            if is_large:
                return MethodChoice("decomposition", "many scenarios count towards the objective")
            return MethodChoice(GENERAL, "the scenarios that count fit into one small program")
        if self._has_many_thin_pairs():
            return MethodChoice("pairwise", "every lane runs straight to a destination, and most have few units")
        if self.tree is None:
            return MethodChoice(GENERAL, self.no_tree_reason)
        if (objection := self.objection("sp-dp")) is not None:
            return MethodChoice(GENERAL, f"the network is series-parallel, but sp-dp does not fit: {objection}")
        if sp_dp.looks_small(self.reduced, self.tree):
            return MethodChoice("sp-dp", "the network is series-parallel and needs few labels")
        return MethodChoice(GENERAL, "the network is series-parallel, but sp-dp would need too many labels")
