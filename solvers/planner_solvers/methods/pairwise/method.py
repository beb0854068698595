"""Branch and bound with diving (Land and Doig, 1960) over a piecewise linear model of the recourse.

On thin routes it has CVaR as it is. Elsewhere one fixed weighting of the scenarios bounds that from below.
"""

import math
from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np

from planner_solvers.methods.decomposition import method as decomposition
from planner_solvers.methods.pairwise.merit_order import MeritOrder
from planner_solvers.methods.pairwise.program import MixedProgram, PairProgram, RiskProgram, is_thin
from planner_solvers.methods.scenario_generation import method as scenario_generation
from planner_solvers.problem.arrays import Ints
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.programs.branch_and_bound import BranchAndBound
from planner_solvers.programs.dive import dive_on_indicators, dive_on_loads
from planner_solvers.programs.repair import repaired
from planner_solvers.programs.scale import scales
from planner_solvers.search.incumbent import Search
from planner_solvers.structure.pairs import Pairs

MOST_MIXES = 6
MOST_CELLS_FOR_FLOWS = 1_000_000
"""Arcs times scenarios. Beyond this, a program over the flows does not better the worst case of this one."""
MOST_NODES = 5_000
NODES_BETWEEN_DIVES = 25


def run(search: Search, pairs: Pairs) -> None:
    instance = search.instance
    with suppress(EngineTroubleError):
        _PairwiseSearch(search, MeritOrder(instance, pairs)).run()
    is_hopeless = instance.objective.is_worst and instance.arc_count * instance.scenario_count > MOST_CELLS_FOR_FLOWS
    search.cut_short = not search.done and search.best is not None and is_hopeless
    if not search.done and not search.cut_short:
        (decomposition if decomposition.is_worthwhile(instance) else scenario_generation).run(search)


class _PairwiseSearch:
    def __init__(self, search: Search, merit: MeritOrder) -> None:
        self._search, self._merit, self._objective = search, merit, search.instance.objective
        self._nodes = 0
        self._most_provable = math.inf
        self._dived: set[bytes] = set()

    def run(self) -> None:
        search = self._search
        search.cuts.add(self._merit.cuts())
        if (program := self._relaxed()) is None:
            return
        self._dive(program)
        if search.done:
            return
        tree = BranchAndBound(program, partial(self._consider, program), lambda: search.cutoff)
        for bound in islice(tree.explore(search.certified_bound), MOST_NODES):
            search.raise_bound(bound)
            if search.done or bound >= self._most_provable:
                break

    def _relaxed(self) -> PairProgram | None:
        """The solved relaxation, with the weights updated until they nearly maximise CVaR at its own loads."""
        search, objective, merit = self._search, self._objective, self._merit
        costs, scale = merit.spot_costs(search.instance.least_loads), scales(search.instance)[0]
        if not objective.is_mean and is_thin(merit, objective.counted):
            search.announce("relaxation")
            return exact if self._proves(exact := RiskProgram(search, scale, merit)) else None
        for count in range(1, MOST_MIXES + 1):
            search.announce(f"relaxation {count}")
            program = MixedProgram(search, scale, merit, mix := objective.mix(costs))
            if not self._proves(program):
                return None
            own = merit.spot_costs(np.add(*program.point())[: program.load_count])
            dearest = objective.mix(own)
            lost = sum((dearest.get(s, 0) - mix.get(s, 0)) * cost for s, cost in own.items())
            if lost <= search.control.gap * abs(program.estimate) / 8:
                break
            costs = {s: cost + (costs[s] - cost) * (count - 1) / count for s, cost in own.items()}
        return program

    def _proves(self, program: PairProgram) -> bool:
        """Solves it and raises the bound. False if it has no optimum."""
        if (is_solved := program.solve()) and (certificate := program.certify(program.duals(), program.estimate)):
            self._search.raise_bound(certificate.bound)
        return is_solved

    def _consider(self, program: PairProgram, loads: Ints, whole: bool) -> bool:
        """The node callback: dives now and then, and from each new choice of carriers. It never adds a row."""
        self._nodes += 1
        self._search.announce(f"branching, node {self._nodes:,}")
        large = program.load_count + np.flatnonzero(program.instance.rules.sizes > 1)
        chosen, rest = (part[large] for part in program.point())
        if whole:
            self._offer(loads)
            # Where the fixed weights understate these loads' CVaR, no branching lifts the bound past them.
            if program.estimate <= self._search.cutoff:
                self._most_provable = min(self._most_provable, program.estimate - 1e-9 * abs(program.estimate) - 1)
        elif self._nodes % NODES_BETWEEN_DIVES == 0 or not (rest.any() or chosen.tobytes() in self._dived):
            self._dived.add(chosen.tobytes())
            self._dive(program)
        return False

    def _dive(self, program: PairProgram) -> None:
        with program.probing():
            loads = dive_on_indicators(program)
            if loads is not None and isinstance(program, RiskProgram):
                loads = dive_on_loads(program)
        program.solve()
        if loads is not None and (mended := repaired(self._search, loads)) is not None:
            self._offer(mended)

    def _offer(self, loads: Ints) -> None:
        search, instance = self._search, self._search.instance
        paid = instance.cost[instance.fixed_arcs] @ loads.astype(float) + instance.rules.fees_for(loads)
        costs = self._merit.spot_costs(loads)
        value = sum(part * (paid + costs[s]) for s, part in self._objective.mix(costs).items())
        if search.best is None or value < search.best.value * (1 + np.sign(search.best.value) * 1e-12):
            search.try_loads(loads)
