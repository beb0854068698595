"""The rows and columns that the linear and the integer master share.

Columns: the loads, the dearest scenario's spot cost, then flows. Each active scenario has a block of
rows: a balance for each node, and a budget that ties its flows to the dearest cost.
"""

from collections.abc import Sequence

import numpy as np

from planner_solvers.problem.instance import Instance, Ints, as_floats
from planner_solvers.routing.cuts import Cut, CutRows
from planner_solvers.search.control import Control, cost_scale
from planner_solvers.search.highs import Program


class RobustProgram(Program):
    def __init__(self, instance: Instance, control: Control, **options: object) -> None:
        super().__init__(control, **options)
        self.instance = instance
        self.scale = cost_scale(instance)
        fixed = instance.fixed_arcs
        self.load_count = len(fixed)
        self.add_columns(
            np.append(instance.cost[fixed] / self.scale, 1.0),
            np.append(instance.lower[fixed], -np.inf),
            np.append(as_floats(instance.upper[fixed]), np.inf),
        )

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if cuts:
            rows = CutRows.of(cuts)
            self.add_rows(rows.low, rows.high, rows.rows, rows.columns, rows.signs)

    def add_block(self, scenario: int, settled: Ints | None = None) -> int:
        """Add a scenario's rows and return the first. `settled` are flows that get no column."""
        instance, first = self.instance, int(self.highs.getNumRow())
        balances, spent = instance.balances[scenario], 0.0
        if settled is not None:
            balances = balances - instance.net_outflow(np.arange(instance.arc_count), settled)
            spent = float(instance.cost_in(scenario) @ settled) / self.scale
        tails, heads = instance.tails[instance.fixed_arcs], instance.heads[instance.fixed_arcs]
        loads = np.flatnonzero(tails != heads)
        self.add_rows(
            np.append(balances, -np.inf),
            np.append(balances, -spent),
            np.concatenate([tails[loads], heads[loads], [instance.node_count]]),
            np.concatenate([loads, loads, [self.load_count]]),
            np.repeat([1.0, -1.0], [len(loads), len(loads) + 1]),
        )
        return first

    def add_flows(self, scenario: int, first_row: int, arcs: Ints) -> None:
        instance = self.instance
        tails, heads = instance.tails[arcs], instance.heads[arcs]
        moves = (tails != heads).astype(float)
        rows = np.column_stack([tails, heads, np.full(len(arcs), instance.node_count)]) + first_row
        values = np.column_stack([moves, -moves, instance.cost_in(scenario)[arcs] / self.scale])
        lower, upper = instance.lower[arcs].astype(float), as_floats(instance.upper_in(scenario)[arcs])
        self.add_columns(np.zeros(len(arcs)), lower, upper, rows, values)
