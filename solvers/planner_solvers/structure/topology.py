"""The shape of a network, and the arcs in it that provably carry nothing."""

from dataclasses import dataclass
from typing import Any, Self

import networkx as nx
import numpy as np

from planner_solvers.problem.arrays import Ints, Mask
from planner_solvers.problem.instance import Instance
from planner_solvers.routing.cuts import components

_OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class Topology:
    """Arcs without their amounts.

    Attributes
    ----------
    open
        The arc has room in some scenario, or is forced to carry something.
    driven
        A lower bound or a negative cost can put flow on the arc with no demand behind it.
    sources, sinks
        Nodes that can give, or take, in some scenario.
    """

    tails: Ints
    heads: Ints
    fixed: Mask
    open: Mask
    driven: Mask
    sources: Mask
    sinks: Mask

    @classmethod
    def of(cls, instance: Instance) -> Self:
        forced = instance.lower > 0
        return cls(
            instance.tails,
            instance.heads,
            instance.fixed,
            (instance.greatest_upper > 0) | forced,
            (instance.least_cost < 0) | forced,
            instance.balances.max(axis=0) > 0,
            instance.balances.min(axis=0) < 0,
        )

    def useful_arcs(self) -> Mask:
        """Some optimal plan, if there is any plan, leaves every other arc empty in all scenarios."""
        useful: Mask = self.open & ((self.tails != self.heads) | self.driven)
        while True:
            graph = self._graph(useful)
            strong = self._labels(list(nx.strongly_connected_components(graph)))
            on_cycle = useful & (strong[self.tails] == strong[self.heads])
            idle = self._cut_off(graph, useful, on_cycle)
            if on_cycle.any():
                idle |= self._returning(strong, on_cycle) | self._in_spurs(graph, useful)
            useful &= ~idle
            if not (idle & on_cycle).any():
                return useful

    def _cut_off(self, graph: "nx.DiGraph[int]", useful: Mask, on_cycle: Mask) -> Mask:
        """Arcs on no walk from a source to a sink, unless a driven arc can send flow round them."""
        fed, drained = self._reach(graph, self.sources), self._reach(graph.reverse(copy=False), self.sinks)
        off_walks = useful & ~(fed[self.tails] & drained[self.heads])
        cycles = components(len(self.sources), self.tails[on_cycle], self.heads[on_cycle])[self.tails]
        return off_walks & ~self.driven & ~(on_cycle & np.isin(cycles, cycles[on_cycle & self.driven]))

    def _returning(self, strong: Ints, on_cycle: Mask) -> Mask:
        """Arcs into a lone source or out of a lone sink, which only a cycle of flow can use.

        Such a cycle can be cancelled, unless it may pass a fixed or a driven arc.
        """
        part = strong[self.tails]
        plain = on_cycle & ~np.isin(part, part[on_cycle & (self.fixed | self.driven)])
        back = np.zeros(len(part), dtype=bool)
        for terminals, ends in ((self.sources, self.heads), (self.sinks, self.tails)):
            if terminals.sum() == 1:
                back |= terminals[ends]
        return plain & back

    def _in_spurs(self, graph: "nx.DiGraph[int]", useful: Mask) -> Mask:
        """Arcs in a part that hangs on one node and holds no source, sink or driven arc.

        Whatever enters such a part leaves at the same node, so it can be emptied in every scenario.
        """
        plain: nx.Graph[int] = nx.Graph(graph.edges)
        anchors = self.sources | self.sinks
        anchors[self.tails[useful & self.driven]] = anchors[self.heads[useful & self.driven]] = True
        plain.add_edges_from((_OUTSIDE, node) for node in np.flatnonzero(anchors).tolist())
        blocks: Any = nx.biconnected_components(plain)
        kept = [block - {_OUTSIDE} for block in blocks if _OUTSIDE in block]
        inside = self._labels(kept) >= 0
        return useful & ~(inside[self.tails] & inside[self.heads])

    def _graph(self, arcs: Mask) -> "nx.DiGraph[int]":
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(len(self.sources)))
        graph.add_edges_from(set(zip(self.tails[arcs].tolist(), self.heads[arcs].tolist(), strict=True)))
        return graph

    def _labels(self, groups: list[set[int]]) -> Ints:
        labels = np.full(len(self.sources), -1)
        labels[[node for group in groups for node in group]] = np.repeat(range(len(groups)), [*map(len, groups)])
        return labels

    def _reach(self, graph: "nx.DiGraph[int]", starts: Mask) -> Mask:
        reached = np.zeros(len(starts), dtype=bool)
        reached[[node for layer in nx.bfs_layers(graph, np.flatnonzero(starts).tolist()) for node in layer]] = True
        return reached
