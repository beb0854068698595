"""Ordinary min-cost flow. The only module that knows pylmcf."""

from typing import NamedTuple

import numpy as np
import pylmcf

from solvers.instance import INFINITE, MOST_COST, Ints, Mask

UNBOUNDED = np.iinfo(np.int64).max


class Flow(NamedTuple):
    units: Ints
    potentials: Ints


class NetworkSimplex:
    """Solves a run of problems on one set of arcs.

    Lower bounds are shipped beforehand. The engine takes no negative cost, so such an arc starts
    full and is emptied through a reversed twin.
    """

    def __init__(self, node_count: int, tails: Ints, heads: Ints, lower: Ints, ever_negative: Mask) -> None:
        self._node_count, self._tails, self._heads, self._lower = node_count, tails, heads, lower
        self._twinned = np.flatnonzero(ever_negative)
        starts = np.concatenate([tails, heads[self._twinned]])
        ends = np.concatenate([heads, tails[self._twinned]])
        self._order = np.argsort(starts * node_count + ends, kind="stable")
        self._rank = np.argsort(self._order)
        self._graph = pylmcf.Graph(node_count, starts[self._order].astype(np.int32), ends[self._order].astype(np.int32))
        # Repairing an infeasible basis measures slower than starting over, and is cut off by the clock.
        self._graph.set_warm_violation_limit(0)
        self._terms: tuple[Ints, Ints] | None = None
        self._shipped = lower
        self._shipped_out = np.zeros(node_count, dtype=np.int64)
        self._open = True

    def solve(self, balances: Ints, cost: Ints, upper: Ints) -> Flow | None:
        """A cheapest flow, or None if there is none. Passing the last call's arrays again is free."""
        if self._terms is None or self._terms[0] is not cost or self._terms[1] is not upper:
            self._set_terms(cost, upper)
        if not self._open:
            return None
        supply = balances - self._shipped_out
        if not len(self._tails):
            return None if supply.any() else Flow(self._shipped, np.zeros_like(supply))
        self._graph.set_node_supply(supply)
        try:
            self._graph.solve()
        except RuntimeError as error:
            if "INFEASIBLE" not in str(error):
                raise
            return None
        moved = self._graph.result()[self._rank]
        units = self._shipped + moved[: len(self._tails)]
        units[self._twinned] -= moved[len(self._tails) :]
        potentials = self._graph.raw_potentials()
        if np.abs(potentials).max() >= MOST_COST:  # an artificial arc's price leaked in
            potentials = self._graph.potentials()
        return Flow(units, potentials)

    def _set_terms(self, cost: Ints, upper: Ints) -> None:
        room = np.where(upper >= INFINITE, UNBOUNDED, upper - self._lower)
        self._open = bool((room >= 0).all())
        self._terms = cost, upper
        if not self._open:
            return
        negative = cost < 0
        self._shipped = np.where(negative, upper, self._lower)
        started = np.flatnonzero(self._shipped)
        self._shipped_out = np.zeros(self._node_count, dtype=np.int64)
        np.add.at(self._shipped_out, self._tails[started], self._shipped[started])
        np.subtract.at(self._shipped_out, self._heads[started], self._shipped[started])
        if len(self._twinned):
            room = np.concatenate([np.where(negative, 0, room), np.where(negative, room, 0)[self._twinned]])
            cost = np.abs(np.concatenate([cost, cost[self._twinned]]))
        self._graph.set_edge_costs(cost[self._order])
        self._graph.set_edge_capacities(room[self._order])
