"""The dynamic program of Section 5.1, for a series-parallel network with any sources and sinks.

A label is a vector of supplies at a subtree's origin with a vector of costs, one entry for each
scenario. Only reachable labels are kept, and for each supply vector only the Pareto-minimal costs.
"""

from typing import NamedTuple

import numpy as np

from planner_solvers.methods.sp_dp.fronts import equal_pairs, group_numbers, most_promising, pareto_minimal
from planner_solvers.methods.sp_dp.windows import Windows, find_windows
from planner_solvers.problem.arrays import Ints
from planner_solvers.problem.errors import SolverFaultError, UnsuitableMethodError
from planner_solvers.problem.instance import Instance
from planner_solvers.search.control import Control
from planner_solvers.search.incumbent import Search
from planner_solvers.structure.decomposition import Decomposition

BUDGET = 16_000_000
"""Labels times scenarios, over a whole run. A quarter of it may be formed in one step."""
FEW_LABELS = 1_000_000
FEW_ARCS = 1_000


class OverBudgetError(UnsuitableMethodError):
    def __init__(self) -> None:
        super().__init__(f"it would pass its budget of {BUDGET:,} label entries")


class _Labels(NamedTuple):
    supplies: Ints
    costs: Ints


def looks_small(instance: Instance, tree: Decomposition) -> bool:
    """Whether the program is worth trying before the general method."""
    if len(tree.arcs) > FEW_ARCS or len(tree.arcs) * instance.scenario_count > FEW_LABELS:
        return False
    windows = find_windows(instance, tree.left_deep())
    return windows is None or windows.least_work(instance) * instance.scenario_count <= FEW_LABELS


def run(search: Search, tree: Decomposition) -> None:
    """A first pass keeps one label for each supply vector. Its plan then prunes the exact pass."""
    instance = search.instance
    if 10 * len(tree.arcs) * instance.scenario_count > BUDGET:
        raise OverBudgetError
    windows = find_windows(instance, tree.left_deep())
    program = None if windows is None else DynamicProgram(instance, windows, search.control)
    flows = None if program is None else program.best_flows(None)
    if program is None or flows is None:
        search.prove_infeasible()
        return
    plan = search.accept(flows[0, instance.fixed_arcs])
    search.announce("combining labels")
    cheaper = program.best_flows(plan.value - 1)
    if cheaper is not None:
        plan = search.accept(cheaper[0, instance.fixed_arcs])
        if plan.value != max(int(instance.cost_in(s) @ row) for s, row in enumerate(cheaper)):
            raise SolverFaultError("the dynamic program's flows are not the cheapest under its loads")
    search.raise_bound(plan.value)


class DynamicProgram:
    def __init__(self, instance: Instance, windows: Windows, control: Control) -> None:
        self._instance, self._windows, self._tree, self._control = instance, windows, windows.tree, control
        self._budget = BUDGET
        if windows.least_work(instance) * instance.scenario_count > 4 * BUDGET:
            raise OverBudgetError

    def best_flows(self, ceiling: int | None) -> Ints | None:
        """Scenarios by arcs: an optimal robust flow if one costs at most `ceiling`.

        Without a ceiling, any robust flow.
        """
        tree = self._tree
        leaves = [self._leaf(i) for i in range(len(tree.arcs))]
        labels = dict(enumerate(leaves))
        origins: list[tuple[Ints, Ints]] = []
        for node, (first, second, joint) in tree.numbered():
            self._control.check()
            formed, ours, theirs = self._compose(node, labels.pop(first), labels.pop(second), joint is not None)
            kept = self._worth_keeping(node, formed, ceiling)
            if not len(kept):
                return None
            labels[node] = _Labels(formed.supplies[kept], formed.costs[kept])
            origins.append((ours[kept], theirs[kept]))

        worst = labels[tree.root].costs.max(axis=1)
        if ceiling is not None and worst.min() > ceiling:
            return None
        chosen = {tree.root: int(worst.argmin())}
        for (node, (first, second, _)), (ours, theirs) in zip([*tree.numbered()][::-1], origins[::-1], strict=True):
            chosen[first], chosen[second] = int(ours[chosen[node]]), int(theirs[chosen[node]])
        flows = np.zeros((self._instance.scenario_count, self._instance.arc_count), dtype=np.int64)
        flows[:, tree.arcs] = np.array([leaf.supplies[chosen[i]] for i, leaf in enumerate(leaves)]).T
        return flows

    def _charge(self, labels: int) -> None:
        entries = labels * self._instance.scenario_count
        self._budget -= entries
        if self._budget < 0 or entries > BUDGET // 4:
            raise OverBudgetError

    def _leaf(self, leaf: int) -> _Labels:
        low, sizes = self._windows.low[leaf], self._windows.high[leaf] - self._windows.low[leaf] + 1
        if self._instance.fixed[self._tree.arcs[leaf]]:
            self._charge(int(sizes[0]))
            supplies = low + np.arange(sizes[0])[:, None]
        else:
            self._charge(count := int(sizes.prod()))
            supplies = low + np.arange(count)[:, None] // (np.cumprod(sizes) // sizes) % sizes
        return _Labels(supplies, supplies * self._windows.leaf_cost[leaf])

    def _compose(self, node: int, first: _Labels, second: _Labels, series: bool) -> tuple[_Labels, Ints, Ints]:
        windows = self._windows
        if series:
            ours, theirs = equal_pairs(first.supplies + windows.shift[node], second.supplies, self._charge)
        elif windows.is_single(node):
            ours, theirs = equal_pairs(windows.low[node] - first.supplies, second.supplies, self._charge)
        else:
            self._charge(count := len(first.costs) * len(second.costs))
            ours, theirs = np.divmod(np.arange(count), len(second.costs))
        supplies = first.supplies[ours] if series else first.supplies[ours] + second.supplies[theirs]
        return _Labels(supplies, first.costs[ours] + second.costs[theirs]), ours, theirs

    def _worth_keeping(self, node: int, labels: _Labels, ceiling: int | None) -> Ints:
        windows = self._windows
        outlook = labels.costs + windows.rest[node]
        possible = (labels.supplies >= windows.low[node]) & (labels.supplies <= windows.high[node])
        if ceiling is not None:
            possible &= outlook <= ceiling
        rows = np.flatnonzero(possible.all(axis=1))
        if len(rows) < 2:
            return rows
        groups = group_numbers(labels.supplies[rows])
        if ceiling is None:
            return rows[most_promising(groups, outlook[rows])]
        return rows[pareto_minimal(groups, outlook[rows], self._charge)]
