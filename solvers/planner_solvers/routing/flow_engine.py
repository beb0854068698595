"""Ordinary min-cost flow. The only module that knows pylmcf."""

from typing import Any, NamedTuple

import numpy as np
import pylmcf

from planner_solvers.problem.arrays import INFINITE, Ints, Mask
from planner_solvers.problem.instance import MOST_COST
from planner_solvers.routing.price_guess import PriceGuess

DEEP_DOUBLINGS = 11
MOST_TO_GUESS = 2**28
"""Of a rate and of the supply. Below it, no sum in a guess leaves 64 bits."""
UNBOUNDED = np.iinfo(np.int64).max


class Flow(NamedTuple):
    units: Ints
    potentials: Ints


def is_deep(node_count: int, tails: Ints, heads: Ints) -> bool:
    """Whether following one arc from each node, forwards or backwards, gives a very long path.

    A simplex pivot walks such a path, so on it the time grows with the square of the size.
    """
    for starts, ends in ((tails, heads), (heads, tails)) if node_count > 2**DEEP_DOUBLINGS else ():
        step = np.arange(node_count)
        step[starts] = ends
        ahead = step
        for doubling in range(node_count.bit_length()):
            ahead = ahead[ahead]
            if doubling + 1 == DEEP_DOUBLINGS:
                early = ahead
        if ((step[ahead] == ahead) & (early != ahead)).any():  # a walk that ends, but late
            return True
    return False


class FlowEngine:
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
        self._ends = starts[self._order].astype(np.int32), ends[self._order].astype(np.int32)
        self._graph = self._new_graph()
        self._limited = np.zeros(len(starts), dtype=bool)
        self._terms: tuple[Ints, Ints] | None = None
        self._shipped = lower
        self._shipped_out = np.zeros(node_count, dtype=np.int64)
        self._open = True
        self._deep = is_deep(node_count, tails, heads)
        self._guess = PriceGuess.of(node_count, starts[self._order], ends[self._order])

    def solve(self, balances: Ints, cost: Ints, upper: Ints, *, any_will_do: bool = False) -> Flow | None:
        """A cheapest flow, or None if there is none. Passing the last call's arrays again is free.

        With `any_will_do`, earlier calls may speed it up, and so decide between equally cheap flows.
        """
        if self._terms is None or self._terms[0] is not cost or self._terms[1] is not upper:
            self._set_terms(cost, upper)
        if not self._open:
            return None
        supply = balances - self._shipped_out
        if not len(self._tails):
            return None if supply.any() else Flow(self._shipped, np.zeros_like(supply))
        try:
            if self._deep:
                moved, potentials = self._by_shortest_paths(supply)
            elif any_will_do and self._guess is not None:
                moved, potentials = self._from_a_guess(supply, self._guess)
            else:
                moved, potentials = self._by_simplex(supply)
        except RuntimeError as error:
            if "INFEASIBLE" not in str(error):
                raise
            return None
        moved = moved[self._rank]
        units = self._shipped + moved[: len(self._tails)]
        units[self._twinned] -= moved[len(self._tails) :]
        return Flow(units, potentials)

    def forget(self) -> None:
        """Start the next solve afresh. Among equally good answers, a warm start picks by what came before."""
        self._graph, self._terms = self._new_graph(), None
        self._limited[:] = False

    def _new_graph(self) -> Any:
        graph = pylmcf.Graph(self._node_count, *self._ends)
        # Repairing an infeasible basis measures slower than starting over, and is cut off by the clock.
        graph.set_warm_violation_limit(0)
        return graph

    def _by_simplex(self, supply: Ints) -> Flow:
        return _solved(self._graph, supply)

    def _from_a_guess(self, supply: Ints, guess: PriceGuess) -> Flow:
        """On costs less the guessed prices. An arc that gains at them starts full, and is turned round."""
        cost, plenty = np.asarray(self._graph.get_edge_costs()), int(supply[supply > 0].sum()) + 1
        if not guess.shown or max(plenty, cost.max()) > MOST_TO_GUESS:
            flow = self._by_simplex(supply)
        else:
            room = np.minimum(self._graph.get_edge_capacities(), plenty)
            tails, heads = (ends.astype(np.int64) for ends in self._ends)
            prices = guess.prices(cost, room, supply, lambda *problem: _solved_once(*problem).potentials)
            reduced, supply = cost + prices[tails] - prices[heads], supply.copy()
            full = np.flatnonzero(reduced < 0)
            np.subtract.at(supply, tails[full], room[full])
            np.add.at(supply, heads[full], room[full])
            tails[full], heads[full] = heads[full], tails[full]
            moved, changes = _solved_once(tails, heads, np.abs(reduced), room, supply)
            moved[full] = room[full] - moved[full]
            flow = Flow(moved, prices + changes)
        guess.show(flow.potentials)
        return flow

    def _by_shortest_paths(self, supply: Ints) -> Flow:
        graph = self._graph
        arcs = graph.edge_starts(), graph.edge_ends(), graph.get_edge_capacities(), graph.get_edge_costs()
        arrays = (np.asarray(array, dtype=np.int64) for array in arcs)
        return Flow(*pylmcf.pylmcf_cpp.lmcf_capacity_scaling(supply, *arrays, return_potentials=True))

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
        limited = room != UNBOUNDED
        if (self._limited & ~limited).any():  # a warm start would fill an arc that was full to its new "limit"
            self._graph = self._new_graph()
        self._limited = limited
        self._graph.set_edge_costs(cost[self._order])
        self._graph.set_edge_capacities(room[self._order])


def _solved(graph: Any, supply: Ints) -> Flow:
    graph.set_node_supply(supply)
    graph.solve()
    potentials = graph.raw_potentials()
    if np.abs(potentials).max() >= MOST_COST:  # an artificial arc's price leaked in
        potentials = graph.potentials()
    return Flow(graph.result(), potentials)


def _solved_once(tails: Ints, heads: Ints, cost: Ints, room: Ints, supply: Ints) -> Flow:
    order = np.argsort(tails * len(supply) + heads, kind="stable")
    graph = pylmcf.Graph(len(supply), tails[order].astype(np.int32), heads[order].astype(np.int32))
    graph.set_edge_costs(cost[order])
    graph.set_edge_capacities(room[order])
    found, units = _solved(graph, supply), np.empty_like(cost)
    units[order] = found.units
    return Flow(units, found.potentials)
