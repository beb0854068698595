"""The loads, and a block for each scenario that is taken in: its flows, their balances and their cost.

The objective pays for the loads, for a threshold, and for what each scenario's spot cost exceeds it by,
weighted with the scenario's cap (Rockafellar and Uryasev's form of the tail). The worst case needs no
excess, and the mean no threshold.
"""

import math
from typing import Any

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Ints, Limit, exact_dot
from planner_solvers.problem.load_rows import Rows
from planner_solvers.programs.load_program import LoadProgram
from planner_solvers.programs.scale import Scale
from planner_solvers.proofs.certificate import Columns
from planner_solvers.search.incumbent import Search


class FlowProgram(LoadProgram):
    def __init__(self, search: Search, scale: Scale, ceiling: Limit = math.inf, **options: Any) -> None:
        super().__init__(search, scale, priced=True, centre=None, ceiling=ceiling, **options)
        self.first_row: dict[int, int] = {}
        objective = self.instance.objective
        self._threshold = [] if objective.is_mean else [self._add_total(objective.steps, self.instance.spot_floor, [])]

    def add_block(self, scenario: int, settled: Ints | None = None) -> None:
        """A balance for each node, then the row of its cost. `settled` are flows that get no column."""
        instance, objective, first = self.instance, self.instance.objective, self.exact.row_count
        self.first_row[scenario], cap = first, objective.caps[scenario]
        balances, spent = instance.balances[scenario], 0
        if settled is not None:
            balances = balances - instance.net_outflow(np.arange(instance.arc_count), settled)
            spent = exact_dot(instance.cost_in(scenario), settled)
        tails, heads = instance.tails[instance.fixed_arcs], instance.heads[instance.fixed_arcs]
        loads, threshold = np.flatnonzero(tails != heads), np.array(self._threshold, dtype=np.int64)
        rows = Rows(
            np.array([*balances.tolist(), -math.inf], dtype=object),
            np.array([*balances.tolist(), -spent if cap else math.inf], dtype=object),
            np.concatenate([tails[loads], heads[loads], np.full_like(threshold, instance.node_count)]),
            np.concatenate([loads, loads, threshold]),
            np.repeat([1, -1], [len(loads), len(loads) + len(threshold)]),
        )
        self.add_scaled_rows(rows, np.repeat([self.scale.quantity, self.scale.total], [instance.node_count, 1]))
        if cap and not objective.is_worst:
            self._add_total(cap, instance.spot_floor if objective.is_mean else 0, [first + instance.node_count])

    def add_flows(self, scenario: int, arcs: Ints) -> None:
        self.state_flows(scenario, arcs)
        self.show_flows(scenario, arcs)

    def state_flows(self, scenario: int, arcs: Ints) -> int:
        """To the proofs alone. Returns the number of the first column there."""
        self.exact.add_columns(self._flows(scenario, arcs, self.instance.cost_in(scenario)[arcs]))
        return self.exact.column_count - len(arcs)

    def show_flows(self, scenario: int, arcs: Ints) -> int:
        """To the engine alone. Returns the number of the first column there."""
        rates = self.scale.clipped(self.instance.cost_in(scenario)[arcs])
        return self.show_columns(self._flows(scenario, arcs, rates), self.scale.quantity)

    def _flows(self, scenario: int, arcs: Ints, rates: Ints) -> Columns:
        instance = self.instance
        tails, heads = instance.tails[arcs], instance.heads[arcs]
        moves = (tails != heads).astype(np.int64)
        rows = np.column_stack([tails, heads, np.full(len(arcs), instance.node_count)]) + self.first_row[scenario]
        bounds = instance.lower[arcs], instance.upper_in(scenario)[arcs]
        return Columns(np.zeros(len(arcs), dtype=np.int64), *bounds, rows, np.column_stack([moves, -moves, rates]))

    def _add_total(self, cost: int, least: int, rows: list[int]) -> int:
        """A column that holds money."""
        entries = np.array([rows], dtype=np.int64)
        column = Columns(
            np.array([cost], dtype=object), np.array([least]), np.array([INFINITE]), entries, entries * 0 - 1
        )
        return self.add_columns(column, self.scale.total)
