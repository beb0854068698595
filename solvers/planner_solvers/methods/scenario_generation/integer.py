"""HiGHS's own MIP search on the active scenarios, for trees that need its cuts and presolve."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from planner_solvers.methods.scenario_generation.master import Master, Relaxation
from planner_solvers.methods.scenario_generation.restriction import restricted_program
from planner_solvers.problem.instance import Ints
from planner_solvers.search.control import proven_bound
from planner_solvers.search.highs import Outcome
from planner_solvers.search.incumbent import Search


def search_whole_loads(
    search: Search, master: Master, relaxation: Relaxation, consider: Callable[[Ints], bool]
) -> None:
    """Raise the bound to the optimum over the active scenarios.

    `consider` gets each improvement, and returns whether to go on.
    """
    ceiling, control = search.ceiling, search.control
    program, _, _ = restricted_program(master, relaxation, ceiling, control, mip_rel_gap=control.gap * 0.9)
    program.set(mip_abs_gap=0.9 / program.scale, mip_pscost_minreliable=1)
    columns = np.arange(program.load_count, dtype=np.int32)
    program.highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
    going_on = True

    def raise_bound(engine_bound: float) -> None:
        if math.isfinite(engine_bound):
            search.raise_bound(int(min(proven_bound(engine_bound, program.scale), ceiling + 1)))

    def on_improvement(event: Any) -> None:
        nonlocal going_on
        loads = np.rint(event.data_out.mip_solution[: program.load_count]).astype(np.int64)
        going_on = going_on and consider(loads)

    def on_pause(event: Any) -> None:
        raise_bound(event.data_out.mip_dual_bound)
        if search.done or not going_on:
            event.interrupt()

    program.highs.cbMipImprovingSolution.subscribe(on_improvement)
    program.highs.cbMipInterrupt.subscribe(on_pause)
    outcome = program.run()
    if outcome is not Outcome.INFEASIBLE:
        raise_bound(program.highs.getInfo().mip_dual_bound)
    elif math.isfinite(ceiling):
        search.raise_bound(int(ceiling) + 1)
    else:
        search.prove_infeasible()
    if outcome is Outcome.SOLVED:
        consider(np.rint(program.values[: program.load_count]).astype(np.int64))
