"""Whether a network is series-parallel, once the arcs that cannot matter are set aside."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner_solvers.problem.arrays import Mask
from planner_solvers.structure.decomposition import Decomposition, Remainder, decompose
from planner_solvers.structure.obstacle import Obstacle, find_obstacle
from planner_solvers.structure.topology import Topology


@dataclass(frozen=True, eq=False)
class Structure:
    """`found` is the tree of the `kept` arcs, or their irreducible remainder."""

    topology: Topology
    kept: Mask
    found: Decomposition | Remainder

    @property
    def tree(self) -> Decomposition | None:
        return self.found if isinstance(self.found, Decomposition) else None

    @property
    def is_corridor(self) -> bool:
        """Series-parallel, with nothing given but at the origin and nothing taken but at the target."""
        tree, topology = self.tree, self.topology
        return (
            tree is not None
            and set(np.flatnonzero(topology.sources).tolist()) <= {tree.origin}
            and set(np.flatnonzero(topology.sinks).tolist()) <= {tree.target}
        )

    @cached_property
    def obstacle(self) -> Obstacle | None:
        if isinstance(self.found, Decomposition):
            return None
        tails, heads = self.topology.tails[self.kept].tolist(), self.topology.heads[self.kept].tolist()
        return find_obstacle(list(zip(tails, heads, strict=True)), self.found)


def analyse(topology: Topology) -> Structure:
    """Dropping idle arcs can uncover a corridor, but can also cut a tree apart, so both ways are tried."""

    def attempt(kept: Mask) -> Structure:
        return Structure(topology, kept, decompose(np.flatnonzero(kept), topology.tails, topology.heads))

    every = (topology.tails != topology.heads) | topology.driven
    whole = attempt(every)
    if whole.is_corridor:
        return whole
    useful = topology.useful_arcs()
    pruned = whole if np.array_equal(useful, every) else attempt(useful)
    if pruned.tree is not None:
        return pruned
    if whole.tree is not None:
        return whole
    if not topology.open.all() and (opened := attempt(every & topology.open)).tree is not None:
        return opened
    return pruned
