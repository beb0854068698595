"""Walks the loads downhill on the routings' node prices, and proves a bound from the same prices."""

import math
from contextlib import suppress

import numpy as np

from planner_solvers.methods.decomposition.envelope import Envelope
from planner_solvers.methods.decomposition.tangents import Tangent, Tangents
from planner_solvers.methods.decomposition.walk import LONGEST, Walk
from planner_solvers.methods.scenario_generation import method as scenario_generation
from planner_solvers.problem.arrays import Ints, Mask
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.problem.instance import Instance
from planner_solvers.programs.repair import find_any_plan, repaired
from planner_solvers.programs.scale import scales
from planner_solvers.search.incumbent import Search

PASSES_A_LOOK = 6
LEAST_PASSES = 60
HEADWAY = 0.9
"""The walk goes on while each five looks leave at most this share of the gap."""
FINEST_GAP = 1e-5
"""The walk does not get below this, so for a smaller gap it only finds the start."""
MOST_FOR_ONE_PROGRAM = 100_000
"""Arcs times scenarios. Under a limit on work, a larger program would not get to its first answer."""
FEW_CELLS = 5_000
"""Up to this many, one program is quicker than many passes."""


def is_worthwhile(instance: Instance) -> bool:
    return not instance.objective.is_worst and instance.cells_in_the_objective > FEW_CELLS


def run(search: Search) -> None:
    instance = search.instance
    if search.best is None:
        find_any_plan(search, instance.least_loads)
    search.cuts.begin()
    if search.best is not None and len(instance.fixed_arcs):
        with suppress(EngineTroubleError), Tangents(search) as tangents:
            _Descent(search, tangents, search.best.loads).run()
    out_of_reach = math.isfinite(search.control.work.left) and instance.cells_in_the_objective > MOST_FOR_ONE_PROGRAM
    if not search.done and not (out_of_reach and search.best is not None):
        scenario_generation.run(search)


class _Descent:
    def __init__(self, search: Search, tangents: Tangents, start: Ints) -> None:
        self._search, self._tangents, scale = search, tangents, scales(search.instance)[0]
        self._walk, self._envelope = Walk(search, scale, start, tangents.parts), Envelope(search, scale)
        self._passes = 0
        self._fresh: list[Tangent] = []

    def run(self) -> None:
        search, switches = self._search, self._search.instance.rules.switches
        gaps: list[int] = []
        while not search.done and search.best is not None:
            self._advance(PASSES_A_LOOK)
            self._raise_bound()
            if not switches and not search.done and self._passes > 2 * PASSES_A_LOOK:
                self._offer()
            gaps.append(search.best.value - search.bound)
            stalled = switches or search.control.gap < FINEST_GAP or gaps[-1] > HEADWAY * gaps[-6:][0]
            if self._passes >= LEAST_PASSES and stalled:
                break
        if switches and not search.done:
            self._settle_switches()

    def _advance(self, passes: int) -> None:
        for _ in range(passes):
            self._passes += 1
            self._search.announce(f"pass {self._passes} over the scenarios")
            self._fresh.append(self._tangents.at(self._walk.loads))
            self._walk.step(self._fresh[-1])

    def _raise_bound(self) -> None:
        self._envelope.add(self._fresh)
        self._fresh = []
        if (bound := self._envelope.bound()) is not None:
            self._search.raise_bound(bound)

    def _whole_loads(self) -> Ints | None:
        walk = self._walk
        return repaired(self._search, np.rint(walk.middle[: walk.load_count]).astype(np.int64))

    def _offer(self) -> None:
        search = self._search
        for _ in range(3):
            if (loads := self._whole_loads()) is None:
                return
            findings = search.screen.examine(loads, 0, math.inf, [])
            search.offer(findings.plan)
            if not search.cuts.learn(findings.unserved, loads):
                return

    def _settle_switches(self) -> None:
        """Turn off the least wanted of the large switches, a few at a time, and let the loads follow."""
        walk, rules = self._walk, self._search.instance.rules
        large = walk.load_count + np.flatnonzero(rules.sizes > 1)
        self._offer()
        while True:
            wanted = walk.middle[large]
            undecided = large[(wanted > 0.01) & (wanted < 0.99) & (walk.lower[large] < walk.upper[large])]
            if not len(undecided):
                break
            for column in undecided[np.argsort(walk.middle[undecided], kind="stable")][: 1 + len(undecided) // 6]:
                if not any(self._fix(column, side) for side in ((1, 0) if walk.middle[column] > 0.8 else (0, 1))):
                    return
            walk.share = LONGEST / 2
            self._advance(PASSES_A_LOOK + 1)
        self._advance(2 * PASSES_A_LOOK)
        self._offer()
        if (loads := self._whole_loads()) is not None:
            columns = np.arange(walk.load_count, walk.choices)
            if self._fix(columns, rules.switched_on(loads)):
                self._advance(4 * PASSES_A_LOOK)
                self._offer()
        self._raise_bound()

    def _fix(self, columns: Ints, sides: int | Mask) -> bool:
        lower, upper = self._walk.lower.copy(), self._walk.upper.copy()
        lower[columns] = upper[columns] = sides
        return self._walk.try_switches(lower, upper)
