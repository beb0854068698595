"""Branch and bound on the loads, with scenarios and cuts still added as they are found.

The trees are mostly a few hundred nodes of a few pivots each. A general MIP solver spends far longer
on its heuristics, and has to start over for every new scenario.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from planner_solvers.methods.scenario_generation.layout import RobustProgram
from planner_solvers.methods.scenario_generation.master import WHOLE
from planner_solvers.methods.scenario_generation.restriction import room_under, tightened
from planner_solvers.problem.instance import Floats, Ints
from planner_solvers.search.control import proven_bound
from planner_solvers.search.incumbent import Search

TRIALS_TO_TRUST = 2
MOST_TRIALS_A_NODE = 8
PLUNGE = 0.5
"""A child is taken next while it lies within this share of the way from the best node to the ceiling."""
DOWN, UP = 0, 1


@dataclass(order=True)
class _Node:
    value: float
    number: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    basis: Any = field(compare=False, default=None)
    origin: tuple[int, int, float, float] | None = field(compare=False, default=None)
    """The side, column and distance of the branching, and the parent's value."""


class Tree:
    """`program` holds every plan up to `ceiling`.

    `consider` gets each node's rounded loads and whether they were whole already. It returns whether it
    added rows to the program.
    """

    def __init__(
        self, search: Search, program: RobustProgram, consider: Callable[[Ints, bool], bool], ceiling: float
    ) -> None:
        self._search, self._program, self._consider = search, program, consider
        self._columns = np.arange(program.load_count)
        self._gain, self._trials = np.zeros((2, 2, program.load_count))
        self._open: list[_Node] = []
        self._closed_bound = ceiling + 1
        self._made = 0

    def explore(self, lower: Floats, upper: Floats, most_nodes: int) -> None:
        search = self._search
        node: _Node | None = _Node(search.bound, 0, lower, upper)
        for _ in range(most_nodes):
            if node is None:
                if not self._open:
                    break
                node = heapq.heappop(self._open)
            node = self._expand(node)
            values = [n.value for n in (node, *self._open[:1]) if n is not None]
            bound = min([self._closed_bound, *map(self._bound, values)])
            if math.isinf(bound):
                search.prove_infeasible()
            else:
                search.raise_bound(int(bound))
            if search.done:
                break

    def _bound(self, value: float) -> float:
        if math.isinf(value):
            return value
        return proven_bound(value / self._program.scale, self._program.scale)

    def _close(self, value: float) -> bool:
        """Whether a node of this value can hold no plan worth having. Its bound still counts."""
        if math.isinf(value):
            return True
        if (bound := self._bound(value)) <= self._search.ceiling:
            return False
        self._closed_bound = min(self._closed_bound, bound)
        return True

    def _value(self) -> float:
        return self._program.objective * self._program.scale if self._program.solve() else math.inf

    def _expand(self, node: _Node) -> _Node | None:
        """Solve a node and queue its children. Returns the child to go on with."""
        program = self._program
        if self._close(node.value):
            return None
        program.set_bounds(self._columns, node.lower, node.upper)
        if node.basis is not None and node.basis[0] == program.highs.getNumRow():
            program.highs.setBasis(node.basis[1])
        while True:
            value = self._value()
            if node.origin is not None:
                self._record(*node.origin, value)
                node.origin = None
            if self._close(value):
                return None
            solution = program.highs.getSolution()
            loads = np.array(solution.col_value[: program.load_count])
            whole = bool((np.abs(loads - np.rint(loads)) < WHOLE).all())
            if not self._consider(np.rint(loads).astype(np.int64), whole):
                break
        if whole:
            self._closed_bound = min(self._closed_bound, self._bound(value))
        if whole or self._close(value):
            return None
        ceiling = self._search.ceiling
        prices = np.array(solution.col_dual[: program.load_count]) * program.scale
        lower, upper = tightened(node.lower, node.upper, prices, room_under(ceiling, value))
        self._closed_bound = min(self._closed_bound, ceiling + 1)
        return self._branch(value, loads, lower, upper)

    def _branch(self, value: float, loads: Floats, lower: Floats, upper: Floats) -> _Node | None:
        basis = self._program.highs.getNumRow(), self._program.highs.getBasis()
        column, values = self._choose(value, loads, lower, upper, basis[1])
        children = []
        for side, known in enumerate(values):
            child = _Node(known, self._made + 1 + side, lower.copy(), upper.copy(), basis)
            edge = math.floor(loads[column]) + side
            (child.upper if side == DOWN else child.lower)[column] = edge
            child.origin = side, column, abs(loads[column] - edge), value
            children.append(child)
        self._made += 2
        fraction = loads[column] % 1
        rates = self._rates()[:, column]
        first, second = children[:: 1 if rates[DOWN] * fraction <= rates[UP] * (1 - fraction) else -1]
        heapq.heappush(self._open, second)
        least = self._open[0].value
        if first.value > least + PLUNGE * (self._search.ceiling - least):
            heapq.heappush(self._open, first)
            return None
        return first

    def _choose(self, value: float, loads: Floats, lower: Floats, upper: Floats, basis: Any) -> tuple[int, list[float]]:
        """The load whose two sides promise most, trying out those without a record. With its sides' values."""
        fraction = loads - np.floor(loads)
        distances = np.array([fraction, 1 - fraction])
        candidates = np.flatnonzero(distances.min(axis=0) >= WHOLE)

        def ranked() -> list[int]:
            scores = np.maximum(self._rates() * distances, 1e-6).prod(axis=0)
            return list(candidates[np.argsort(-scores[candidates], kind="stable")].tolist())

        tried: dict[int, list[float]] = {}
        untrusted = [c for c in ranked() if self._trials[:, c].min() < TRIALS_TO_TRUST]
        for column in untrusted[:MOST_TRIALS_A_NODE]:
            tried[column], at = [], np.array([column])
            for side, bounds in enumerate(((lower[at], np.floor(loads[at])), (np.ceil(loads[at]), upper[at]))):
                self._program.set_bounds(at, *bounds)
                tried[column].append(self._value())
                self._record(side, column, distances[side, column], value, tried[column][side])
                self._program.highs.setBasis(basis)
            self._program.set_bounds(at, lower[at], upper[at])
            if max(tried[column]) > self._search.ceiling:
                return column, tried[column]
        best = ranked()[0]
        return best, tried.get(best, [value, value])

    def _record(self, side: int, column: int, distance: float, before: float, after: float) -> None:
        if math.isfinite(after):
            self._gain[side, column] += max(0.0, after - before) / distance
            self._trials[side, column] += 1

    def _rates(self) -> Floats:
        """What moving each load down and up by one has cost on average."""
        usual = self._gain.sum() / self._trials.sum() if self._trials.any() else 1.0
        return np.where(self._trials > 0, self._gain / np.maximum(self._trials, 1), usual)
