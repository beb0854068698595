"""Node prices near the true ones, for a wide network whose nodes are mostly leaves: shops with a few lanes in.

At given prices in the core, a leaf fills its lanes from the cheapest up, and its nearest other choices are plain
arcs between two core nodes. So the core is solved on those alone, with ever smaller changes of price allowed.
The engine then needs far fewer pivots. A poor guess costs only time.
"""

from collections.abc import Callable
from typing import Self

import numpy as np

from planner_solvers.problem.arrays import Ints, Mask

LEAST_NODES, LEAST_SHARE_OF_LEAVES, MOST_LANES_A_LEAF = 8_000, 0.8, 12
ROUNDS, FIRST_REACH = 9, 8
"""The first round may move a price by so many usual rates, and each later one by half as much."""
FAR = 2**60

Prices = Callable[[Ints, Ints, Ints, Ints, Ints], Ints]
"""Of a cheapest flow, from tails, heads, costs, rooms and supply."""


class PriceGuess:
    """It starts from the mean of the true prices that it has been shown."""

    def __init__(self, tails: Ints, heads: Ints, is_leaf: Mask) -> None:
        self._leaves, self._core, number = np.flatnonzero(is_leaf), np.flatnonzero(~is_leaf), np.cumsum(~is_leaf) - 1
        own = np.flatnonzero(is_leaf[heads])
        own = own[np.argsort(heads[own], kind="stable")]
        rows = np.searchsorted(self._leaves, heads[own])
        places = np.arange(len(own)) - np.searchsorted(rows, rows)
        # A row for each leaf, filled up with one more arc that has no room.
        self._lanes = np.full((len(self._leaves), places.max() + 1), len(tails))
        self._lanes[rows, places] = own
        self._sources = np.append(number[tails], 0)[self._lanes]
        self._arcs = np.flatnonzero(~is_leaf[heads])
        self._tails, self._heads = number[tails[self._arcs]], number[heads[self._arcs]]
        self._total, self.shown = np.zeros(len(self._core)), 0

    @classmethod
    def of(cls, node_count: int, tails: Ints, heads: Ints) -> Self | None:
        """None where the engine is quicker without one."""
        if node_count < LEAST_NODES:
            return None
        lanes_in = np.bincount(heads, minlength=node_count)
        is_leaf = (np.bincount(tails, minlength=node_count) == 0) & (lanes_in > 0) & (lanes_in <= MOST_LANES_A_LEAF)
        return cls(tails, heads, is_leaf) if is_leaf.sum() >= max(1, LEAST_SHARE_OF_LEAVES * node_count) else None

    def show(self, prices: Ints) -> None:
        self._total += prices[self._core] - np.median(prices[self._core])
        self.shown += 1

    def prices(self, cost: Ints, room: Ints, supply: Ints, solve: Prices) -> Ints:
        """`room` is finite."""
        rooms = np.append(room, 0)[self._lanes]
        rates, need = np.where(rooms > 0, np.append(cost, 0)[self._lanes], FAR), -supply[self._leaves, None]
        core, usual = (self._total / self.shown).clip(-(2**40), 2**40).astype(np.int64), int(np.median(cost))
        for reach in (1 + (FIRST_REACH * usual >> count) for count in range(ROUNDS)):
            core += self._changes(core, rates, rooms, need, cost, room, supply[self._core], reach, solve)
        prices, cheapest = np.empty_like(supply), (core[self._sources] + rates).min(axis=1)
        prices[self._core], prices[self._leaves] = core, np.where(cheapest < FAR // 2, cheapest, 0)
        return prices

    def _changes(
        self,
        core: Ints,
        rates: Ints,
        rooms: Ints,
        need: Ints,
        cost: Ints,
        room: Ints,
        supply: Ints,
        reach: int,
        solve: Prices,
    ) -> Ints:
        offers, count = core[self._sources] + rates, len(core)
        starts = np.arange(0, offers.size, offers.shape[1])
        order = np.argsort(offers, axis=1) + starts[:, None]
        offers, rooms, sources = (table.ravel()[order] for table in (offers, rooms, self._sources))
        reached = np.cumsum(rooms, axis=1)
        taken, last = (need - reached + rooms).clip(0, rooms).ravel(), (reached[:, :-1] < need).sum(axis=1)
        # A swap moves units from a leaf's last lane to its next, or back to the one before.
        dear = np.append((starts + last + 1)[last + 1 < offers.shape[1]], (starts + last)[last > 0])
        offers, rooms, sources = offers.ravel(), rooms.ravel(), sources.ravel()
        movable = np.minimum(rooms[dear] - taken[dear], taken[dear - 1])
        matter = (movable > 0) & (offers[dear] - offers[dear - 1] <= 2 * reach)
        dear, movable = dear[matter], movable[matter]

        reduced = cost[self._arcs] + core[self._tails] - core[self._heads]
        full = np.where(reduced < 0, room[self._arcs], 0)
        sent = np.bincount(sources, taken, count) + np.bincount(self._tails, full, count)
        excess = supply - (sent - np.bincount(self._heads, full, count)).astype(np.int64)
        near = np.abs(reduced) <= 2 * reach
        tails, heads = np.where(reduced < 0, [self._heads, self._tails], [self._tails, self._heads])[:, near]
        # Any node may trade with the outside at the rate `reach`, which keeps its price that near.
        nodes, outside = np.arange(count), np.full(count, count)
        found = solve(
            np.concatenate([nodes, outside, sources[dear], tails]),
            np.concatenate([outside, nodes, sources[dear - 1], heads]),
            np.concatenate([np.full(2 * count, reach), offers[dear] - offers[dear - 1], np.abs(reduced[near])]),
            np.concatenate([np.full(2 * count, FAR), movable, room[self._arcs[near]]]),
            np.append(excess, -excess.sum()),
        )
        return np.asarray((found[:-1] - found[-1]).clip(-reach, reach))
