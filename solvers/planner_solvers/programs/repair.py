"""Whole loads near given ones that keep the rules and the cuts, or the proof that there are none.

The program counts from the given loads, so it can tell one unit from the next among any quantities.
"""

import math
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from planner_solvers.problem.arrays import INFINITE, Ints, power_of_two
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.problem.load_rows import Rows
from planner_solvers.programs.highs import Outcome
from planner_solvers.programs.load_program import LoadProgram
from planner_solvers.programs.scale import MOST_QUANTITY, Scale
from planner_solvers.programs.tree import Tree
from planner_solvers.proofs.certificate import Columns
from planner_solvers.proofs.trust import MOST_TRUSTED_FLOW
from planner_solvers.search.incumbent import Search

MOST_APPROACHES = 4
MOST_NODES_AMONG_LARGE_LOADS = 10_000
"""Where loads have millions of values each, a tree need not end in any time that matters."""


class Nearest(LoadProgram):
    """Minimises the units by which the loads differ from `centre`."""

    def __init__(self, search: Search, centre: Ints, **options: Any) -> None:
        rules = search.instance.rules
        rows = Rows.of([*rules.rows, *search.cuts.rows])
        sums, largest = rows.sums(rules.point(centre)), np.ones(len(rows.low))
        np.maximum.at(largest, rows.rows, np.abs(rows.factors.astype(float)))
        distance = (np.maximum(rows.low - sums, sums - rows.high).astype(float) / largest).max(initial=0)
        scale = Scale(quantity=power_of_two(distance / MOST_QUANTITY))
        super().__init__(search, scale, priced=False, centre=centre, ceiling=math.inf, **options)
        count, none = len(centre), np.empty((len(centre), 0), dtype=np.int64)
        ones = np.ones(count, dtype=np.int64)
        first = self.add_columns(Columns(ones, 0 * ones, INFINITE * ones, none, none), scale.quantity)
        loads = np.arange(count)
        for sign in (1, -1):
            sides = (sign * centre).astype(object), np.full(count, math.inf, dtype=object)
            entries = np.tile(loads, 2), np.append(loads, first + loads), np.repeat([sign, 1], count)
            self.add_scaled_rows(Rows(*sides, *entries), np.full(count, scale.quantity))


def repaired(search: Search, loads: Ints) -> Ints | None:
    """A quick try, which may miss."""
    with suppress(EngineTroubleError):
        for _ in range(MOST_APPROACHES):
            if search.allows(loads):
                return loads
            program = Nearest(search, loads, mip_rel_gap=0.05, mip_max_nodes=50)
            if program.scale.quantity == 1:
                program.engine.make_whole(program.choices)
            if program.engine.run() is Outcome.INFEASIBLE or not program.engine.highs.getSolution().value_valid:
                break
            loads = program.point()[0][: len(loads)]
    return None


def find_any_plan(search: Search, near: Ints) -> None:
    """Offer a plan, or prove that there is none. Only among very large loads can it end with neither."""
    search.announce("looking for any plan")
    search.cuts.begin()

    def objects(loads: Ints) -> bool:
        """Whether a scenario speaks against the loads with a new cut."""
        findings = search.screen.examine(loads, 0, math.inf, [])
        search.offer(findings.plan)
        return search.cuts.learn(findings.unserved, loads)

    while (loads := repaired(search, near)) is not None and objects(loads):
        near = loads
    if search.best is not None:
        return
    with suppress(EngineTroubleError):
        program = Nearest(search, near)
        for _ in range(MOST_APPROACHES):
            if program.scale.quantity > 1 and program.solve():
                program = Nearest(search, program.point()[0][: len(near)])

        def consider(loads: Ints, whole: bool) -> bool:
            return search.allows(loads) and objects(loads) and program.take_cuts()

        small = search.instance.most_flow <= MOST_TRUSTED_FLOW
        bounds = Tree(program, consider, lambda: math.inf).explore(0)
        for bound in islice(bounds, None if small else MOST_NODES_AMONG_LARGE_LOADS):
            if bound == math.inf:
                search.prove_infeasible()
            if search.best is not None:
                break
