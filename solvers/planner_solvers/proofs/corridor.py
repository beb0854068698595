"""The bound of the two-commodity program on a series-parallel corridor, in whole numbers."""

import math

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Floats, Limit, exact_dot
from planner_solvers.problem.instance import Instance
from planner_solvers.proofs.certificate import COARSE
from planner_solvers.structure.decomposition import Decomposition


def corridor_bound(instance: Instance, tree: Decomposition, tolls: Floats) -> int:
    """Charge any `tolls` on the arcs, refund them for the whole capacity, and let both flows ignore capacities.

    The least demand then takes a cheapest path, and the excess of the greatest a cheapest free one.
    """
    arcs = np.array(tree.arcs)
    upper, charged = instance.upper[arcs], np.rint(tolls[arcs] * COARSE)
    paying = np.flatnonzero((charged > 0) & np.isfinite(charged) & (upper < INFINITE))
    exact = np.array(list(map(int, charged[paying].tolist())), dtype=object)
    lengths = instance.cost[arcs].astype(object) * COARSE
    lengths[paying] += exact
    lengths[upper == 0] = math.inf
    on_any: list[Limit] = lengths.tolist()
    lengths[instance.fixed[arcs]] = math.inf
    on_free: list[Limit] = lengths.tolist()
    for path in (on_any, on_free):
        for first, second, joint in tree.compositions:
            one, other = path[first], path[second]
            path.append(one + other if joint is not None else one if one < other else other)
    least, greatest = (int(instance.balances[scenario, tree.origin]) for scenario in (0, -1))
    total = sum(units * int(path[-1]) for units, path in ((least, on_any), (greatest - least, on_free)) if units)
    return -((exact_dot(exact, upper[paying]) - total) // COARSE)
