"""The linear program over the active scenarios, grown in place so that simplex restarts warm."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from planner_solvers.methods.scenario_generation.layout import RobustProgram
from planner_solvers.problem.instance import Floats, Instance, Ints, Mask, as_floats
from planner_solvers.routing.cuts import Cut, CutRows
from planner_solvers.routing.router import Routing
from planner_solvers.search.control import Control, proven_bound
from planner_solvers.search.highs import WARM_SIMPLEX

WHOLE = 1e-6
"""A load this near a whole number counts as one."""


@dataclass(frozen=True, eq=False)
class Relaxation:
    """An optimum of the linear program. Its value and reduced costs are in the instance's cost units."""

    loads: Floats
    value: float
    bound: int
    load_reduced_costs: Floats
    flow_reduced_costs: dict[int, Floats]


class Master:
    """Most spot arcs never carry anything, so each gets its column only when its reduced cost asks for it."""

    def __init__(self, instance: Instance, control: Control) -> None:
        self.instance = instance
        self.cuts: dict[bytes, Cut] = {}
        self._program = RobustProgram(instance, control, **WARM_SIMPLEX)
        self._cut_rows: CutRows | None = None
        self._first_row: dict[int, int] = {}
        self._present: dict[int, Mask] = {}

    @property
    def scenarios(self) -> list[int]:
        return list(self._first_row)

    def add_cuts(self, cuts: Sequence[Cut]) -> bool:
        """Whether any of them was new."""
        keyed = {c.columns.tobytes() + c.signs.tobytes() + repr((c.low, c.high)).encode(): c for c in cuts}
        new = {key: cut for key, cut in keyed.items() if key not in self.cuts}
        if not new:
            return False
        self.cuts |= new
        self._cut_rows = CutRows.of(list(self.cuts.values()))
        self._program.add_cuts(list(new.values()))
        return True

    def excludes(self, loads: Ints) -> bool:
        return self._cut_rows is not None and self._cut_rows.broken_by(loads)

    def add_scenario(self, scenario: int, routing: Routing | None, promising: Mask) -> None:
        """`routing`, under loads near the last optimum, gives the first columns and their basis."""
        instance, highs = self.instance, self._program.highs
        basis = highs.getBasis()
        wanted = promising | (instance.lower > 0) | (instance.least_cost < 0)
        for present in self._present.values():
            wanted = wanted | present
        tight = tight_arcs(instance, scenario, routing)
        arcs = np.flatnonzero((wanted | tight) & ~instance.fixed)
        self._first_row[scenario] = self._program.add_block(scenario)
        self._present[scenario] = np.zeros(instance.arc_count, dtype=bool)
        self._add_flows(scenario, arcs)
        if routing is not None and basis.valid:
            columns, rows = _tree_basis(instance, scenario, routing, arcs)
            basis.col_status += columns
            basis.row_status += rows
            basis.alien = False
            highs.setBasis(basis)

    def solve(self) -> Relaxation | None:
        """None proves that no loads, even fractional, suit the active scenarios and cuts."""
        program = self._program
        while True:
            if not program.solve():
                if not self._complete():
                    return None
                continue
            solution = program.highs.getSolution()
            reduced = self._flow_reduced_costs(np.array(solution.row_dual))
            wanted = {s: np.flatnonzero((reduced[s] < -1e-9) & self._absent(s)) for s in reduced}
            if not any(map(len, wanted.values())):
                break
            for scenario, arcs in wanted.items():
                self._add_flows(scenario, arcs)
        loads, prices = (np.array(v[: program.load_count]) for v in (solution.col_value, solution.col_dual))
        bound = proven_bound(program.objective, program.scale)
        return Relaxation(loads, program.objective * program.scale, bound, prices * program.scale, reduced)

    def dive(self, loads: Floats) -> Generator[Ints]:
        """Roundings of `loads`, as one fractional load after another is fixed at its cheaper neighbour.

        Close the generator before solving again.
        """
        program, instance = self._program, self.instance
        basis, fixed = program.highs.getBasis(), instance.fixed_arcs
        weights = 1 + np.abs(instance.cost[fixed])
        try:
            while ((distance := np.abs(loads - np.rint(loads))) >= WHOLE).any():
                column = np.argmax(np.where(distance >= WHOLE, distance * weights, 0), keepdims=True)
                tried = []
                for side in (np.floor(loads[column]), np.ceil(loads[column])):
                    program.set_bounds(column, side, side)
                    if program.solve():
                        tried.append((program.objective, side, program.values[: program.load_count]))
                if not tried:
                    return
                _, side, loads = min(tried, key=lambda attempt: attempt[0])
                program.set_bounds(column, side, side)
                yield np.rint(loads).astype(np.int64)
        finally:
            lower, upper = instance.lower[fixed].astype(float), as_floats(instance.upper[fixed])
            program.set_bounds(np.arange(len(fixed)), lower, upper)
            program.highs.setBasis(basis)

    def _absent(self, scenario: int) -> Mask:
        return ~self._present[scenario] & ~self.instance.fixed

    def _add_flows(self, scenario: int, arcs: Ints) -> None:
        if len(arcs):
            self._present[scenario][arcs] = True
            self._program.add_flows(scenario, self._first_row[scenario], arcs)

    def _complete(self) -> bool:
        """Add every missing column. Whether there was any."""
        missing = {scenario: np.flatnonzero(self._absent(scenario)) for scenario in self.scenarios}
        for scenario, arcs in missing.items():
            self._add_flows(scenario, arcs)
        return any(map(len, missing.values()))

    def _flow_reduced_costs(self, duals: Floats) -> dict[int, Floats]:
        instance, scale = self.instance, self._program.scale
        return {
            scenario: (duals[row + instance.heads] - duals[row + instance.tails]) * scale
            - duals[row + instance.node_count] * instance.cost_in(scenario)
            for scenario, row in self._first_row.items()
        }


def tight_arcs(instance: Instance, scenario: int, routing: Routing | None) -> Mask:
    """The arcs that `routing` uses or could use at no loss. Without a routing, all of them."""
    if routing is None:
        return np.ones(instance.arc_count, dtype=bool)
    return _reduced_costs(instance, scenario, routing) <= 0


def _reduced_costs(instance: Instance, scenario: int, routing: Routing) -> Ints:
    potentials = routing.potentials
    return instance.cost_in(scenario) + potentials[instance.tails] - potentials[instance.heads]


def _tree_basis(instance: Instance, scenario: int, routing: Routing, arcs: Ints) -> tuple[list[Any], list[Any]]:
    """Column and row statuses under which a new block starts at `routing`."""
    status = highspy.HighsBasisStatus
    flows = routing.flows[arcs]
    started, full = flows > instance.lower[arcs], flows == instance.upper_in(scenario)[arcs]
    between = started & ~full
    level = ~between & (_reduced_costs(instance, scenario, routing)[arcs] == 0)
    candidates = np.concatenate([np.flatnonzero(between), np.flatnonzero(level)])
    columns = [status.kUpper if at_upper else status.kLower for at_upper in (started & full).tolist()]

    parent = list(range(instance.node_count))

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = node = parent[parent[node]]
        return node

    ends = instance.tails[arcs[candidates]].tolist(), instance.heads[arcs[candidates]].tolist()
    for column, tail, head in zip(candidates.tolist(), *ends, strict=True):
        if (one := root(tail)) != (other := root(head)):
            parent[one], columns[column] = other, status.kBasic
    rows = [status.kBasic if above == node else status.kLower for node, above in enumerate(parent)]
    return columns, [*rows, status.kBasic]
