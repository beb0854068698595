"""Few scenarios decide the worst case, so the program holds only those that have shown they matter."""

import math
from contextlib import closing
from itertools import islice

import numpy as np

from planner_solvers.methods.scenario_generation.branching import Tree
from planner_solvers.methods.scenario_generation.integer import search_whole_loads
from planner_solvers.methods.scenario_generation.master import Master, Relaxation, tight_arcs
from planner_solvers.methods.scenario_generation.restriction import restricted_program
from planner_solvers.methods.scenario_generation.screening import Findings, Screen, volumes
from planner_solvers.problem.instance import Ints
from planner_solvers.routing.cuts import broken_cuts, single_node_cuts
from planner_solvers.search.control import StoppedError
from planner_solvers.search.highs import WARM_SIMPLEX
from planner_solvers.search.incumbent import Search

MOST_DIVE_STEPS = 200
MOST_NODES = 5_000
MOST_CUT_SCENARIOS = 12
ROUNDS_BETWEEN_FULL_PRICINGS = 5


def run(search: Search) -> None:
    generation = _Generation(search)
    try:
        generation.run()
    finally:
        master = generation.master
        behind_cuts = [s for cut in master.cuts.values() for s in cut.scenarios] if search.infeasible else []
        search.deciding = list(dict.fromkeys([*master.scenarios, *behind_cuts]))


class _Generation:
    def __init__(self, search: Search) -> None:
        self.search, self.instance, self.control = search, search.instance, search.control
        self.router = search.pricer.router
        self.master = Master(self.instance, self.control)
        self.screen = Screen(search.pricer, self.control)
        self.rounds = 0
        self.branched = False

    def run(self) -> None:
        search = self.search
        self._start()
        while not search.done:
            self.rounds += 1
            search.announce(f"round {self.rounds}, {len(self.master.scenarios)} scenarios active")
            relaxation = self.master.solve()
            if relaxation is None:
                search.prove_infeasible()
                return
            search.raise_bound(relaxation.bound)
            if search.done or self._round(relaxation) or search.done:
                continue
            if not self.branched:
                self.branched = True
                self._branch(relaxation)
            elif not self._hand_over(relaxation):
                return

    def _start(self) -> None:
        instance, best = self.instance, self.search.best
        self.master.add_cuts(single_node_cuts(instance))
        loads = instance.least_loads if best is None else best.loads
        first = list(self.control.start_scenarios)
        if not first:
            heaviest = int(volumes(instance.balances).argmax())
            findings = self.screen.examine(loads, heaviest, -math.inf, [])
            self.search.offer(findings.plan)
            first = [*findings.unserved, *findings.dearer_than(-math.inf)][:1]
        for scenario in first:
            self._activate(scenario, loads)

    def _activate(self, scenario: int, loads: Ints) -> None:
        instance = self.instance
        without_contracts = self.router.route(scenario, instance.least_loads)
        routing = self.router.route(scenario, loads) or without_contracts
        promising = tight_arcs(instance, scenario, without_contracts or routing)
        self.master.add_scenario(scenario, routing, promising)

    def _round(self, relaxation: Relaxation) -> bool:
        """Try whole loads near the relaxation's. Whether the master learnt something from them."""
        loads = np.rint(relaxation.loads).astype(np.int64)
        value = self._active_cost(loads)
        tolerated = relaxation.bound + self.control.allowance(relaxation.bound)
        if value > tolerated:
            with closing(self.master.dive(relaxation.loads)) as roundings:
                for rounding in islice(roundings, MOST_DIVE_STEPS):
                    if (cost := self._active_cost(rounding, value)) < value:
                        loads, value = rounding, cost
                    if value <= tolerated:
                        break
        if math.isinf(value):
            return self._learn(self._examine(loads, math.inf), math.inf)
        ceiling = max(value, tolerated)
        thorough = self.rounds % ROUNDS_BETWEEN_FULL_PRICINGS == 0
        return self._learn(self._examine(loads, math.inf if thorough else ceiling), ceiling)

    def _active_cost(self, loads: Ints, to_beat: float = math.inf) -> float:
        """The worst cost among the active scenarios; infinite if it does not beat `to_beat`."""
        if self.master.excludes(loads):
            return math.inf
        worst = -math.inf
        for scenario in self.master.scenarios:
            cost = self.router.cost(scenario, loads)
            if cost is None or cost >= to_beat:
                return math.inf
            worst = max(worst, cost)
        return worst

    def _examine(self, loads: Ints, ceiling: float) -> Findings:
        active = self.master.scenarios
        findings = self.screen.examine(loads, active[-1], ceiling, active)
        self.search.offer(findings.plan)
        return findings

    def _learn(self, findings: Findings, ceiling: float) -> bool:
        """Add the cuts of unservable scenarios and the dearest one over `ceiling`. Whether any was new."""
        unserved = findings.unserved[:MOST_CUT_SCENARIOS]
        learnt = self.master.add_cuts([c for s in unserved for c in broken_cuts(self.instance, s, findings.loads)])
        for scenario in findings.dearer_than(ceiling):
            if scenario not in self.master.scenarios:
                self._activate(scenario, findings.loads)
                return True
        return learnt

    def _branch(self, relaxation: Relaxation) -> None:
        search, master = self.search, self.master
        search.announce("branching on loads")
        ceiling = search.ceiling
        program, lower, upper = restricted_program(master, relaxation, ceiling, self.control, **WARM_SIMPLEX)
        seen: set[bytes] = set()

        def consider(loads: Ints, whole: bool) -> bool:
            if not whole and loads.tobytes() in seen:
                return False
            seen.add(loads.tobytes())
            value = self._active_cost(loads, math.inf if search.best is None else search.best.cost)
            if math.isinf(value):
                return False
            scenarios, cuts = len(master.scenarios), len(master.cuts)
            learnt = self._learn(self._examine(loads, value), value)
            program.add_cuts(list(master.cuts.values())[cuts:])
            for scenario in master.scenarios[scenarios:]:
                program.add_flows(scenario, program.add_block(scenario), self.instance.free_arcs)
            return learnt

        Tree(search, program, consider, ceiling).explore(lower, upper, MOST_NODES)

    def _hand_over(self, relaxation: Relaxation) -> bool:
        """Let HiGHS search the whole loads. Whether another round can add anything."""
        search = self.search
        search.announce(f"whole loads, {len(self.master.scenarios)} scenarios active")
        objection: tuple[Findings, float] | None = None

        def consider(loads: Ints) -> bool:
            nonlocal objection
            try:
                objection = self._examine(loads, math.inf), self._active_cost(loads)
            except StoppedError:
                return False
            return True

        search_whole_loads(search, self.master, relaxation, consider)
        self.control.check()
        return objection is not None and not search.done and self._learn(*objection)
