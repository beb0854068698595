"""Routes a few scenarios for each step of the walk, and all that matter in the course of a pass."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from planner_solvers.methods.decomposition.tangents import Tangent, Tangents
from planner_solvers.problem.arrays import Floats
from planner_solvers.problem.objective import Objective

MOST_BATCHES, LEAST_BATCH = 16, 4
FRINGE = 0.4
"""Beyond a tail's own scenarios, this share more are followed, since they may come to be in it."""


class Batches:
    """Keeps a guess of each scenario's cost, which says who is in the tail."""

    def __init__(self, objective: Objective, tangents: Tangents, costs: Sequence[int]) -> None:
        self._objective, self._tangents = objective, tangents
        self._routed: set[int] = set()
        self._followed: list[int] = []
        self.take_costs(costs)

    @property
    def leave_some_out(self) -> bool:
        return len(self._followed) < len(self._costs)

    def take_costs(self, costs: Sequence[int]) -> None:
        self._costs = {scenario: float(costs[scenario]) for scenario in self._objective.counted}

    def guess_costs(self, loads: Floats) -> None:
        """After a pass. The scenarios that it left out are taken to have moved like the others."""
        known = self._tangents.costs(loads)
        shift = float(np.mean([known[s] - self._costs[s] for s in self._followed]))
        self._costs = {s: cost + shift for s, cost in self._costs.items()} | {s: known[s] for s in self._followed}

    def one_pass(self, loads: Callable[[], Floats]) -> Iterator[tuple[Floats, Tangent]]:
        """For each batch, at the loads of the moment: a guess of the spot cost's slopes, and a true tangent."""
        tangents, steps, mix = self._tangents, self._objective.steps, self._objective.mix(self._costs)
        self._followed = sorted(self._costs, key=lambda s: -self._costs[s])[: int(len(mix) * (1 + FRINGE)) + 2]
        count = max(1, min(MOST_BATCHES, len(mix), len(self._followed) // LEAST_BATCH))
        all_known, whole = self._routed >= mix.keys(), tangents.mixed(mix)
        # Dealt out by rank, so that each batch has dear and cheap scenarios.
        for batch in (self._followed[first::count] for first in range(count)):
            own = {scenario: mix[scenario] for scenario in batch if scenario in mix}
            old = tangents.mixed(own)
            tangents.refresh(loads(), batch)
            new = tangents.mixed(own)
            # What a batch has changed by is far steadier than its slopes are.
            change = new.slopes - old.slopes
            if all_known:
                slopes = (whole.slopes.astype(float) + count * change.astype(float)) / steps
            else:
                slopes = new.slopes.astype(float) / sum(own.values())
            whole = tangents.mixed(mix)
            yield slopes, whole
        self._routed.update(self._followed)
