"""LEMON's min-cost flow solvers. The only module that knows pylmcf. An answer of None says that no flow exists."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pylmcf

from planner_solvers.problem.arrays import Ints
from planner_solvers.problem.instance import MOST_COST


class Flow(NamedTuple):
    units: Ints
    potentials: Ints


def new_graph(node_count: int, tails: Ints, heads: Ints) -> Any:
    """For a run of problems. The arcs are sorted by their ends."""
    graph = pylmcf.Graph(node_count, tails.astype(np.int32), heads.astype(np.int32))
    # Repairing an infeasible basis measures slower than starting over, and is cut off by the clock.
    graph.set_warm_violation_limit(0)
    return graph


def solved(graph: Any, supply: Ints) -> Flow | None:
    graph.set_node_supply(supply)
    # Where most nodes are only passed through, few arcs are worth a pivot, and a list of them pays.
    sparse = len(supply) > 1000 + 3 * np.count_nonzero(supply)
    graph.set_pivot_rule("candidate_list" if sparse else "block_search")
    with _unless_infeasible():
        graph.solve()
        potentials = graph.raw_potentials()
        if np.abs(potentials).max() >= MOST_COST:  # an artificial arc's price leaked in
            potentials = graph.potentials()
        return Flow(graph.result(), potentials)
    return None


def solved_once(tails: Ints, heads: Ints, cost: Ints, room: Ints, supply: Ints) -> Flow | None:
    with _unless_infeasible():
        return Flow(*pylmcf.pylmcf_cpp.lmcf(supply, tails, heads, room, cost, return_potentials=True))
    return None


def by_shortest_paths(tails: Ints, heads: Ints, cost: Ints, room: Ints, supply: Ints) -> Flow | None:
    with _unless_infeasible():
        return Flow(*pylmcf.pylmcf_cpp.lmcf_capacity_scaling(supply, tails, heads, room, cost, return_potentials=True))
    return None


@contextmanager
def _unless_infeasible() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        if "INFEASIBLE" not in str(error):
            raise
