"""The active scenarios, cut down to what a plan under a ceiling can still use."""

import numpy as np

from planner_solvers.methods.scenario_generation.master import Master
from planner_solvers.programs.flow_program import FlowProgram
from planner_solvers.search.incumbent import Search


def restricted_program(search: Search, master: Master, **options: object) -> FlowProgram:
    """A program that holds every plan up to the search's ceiling.

    Whole loads have whole cheapest flows. So a flow whose reduced cost exceeds the room under the
    ceiling cannot move even one unit, and needs no column.
    """
    instance, ceiling, certificate = search.instance, search.ceiling, master.certificate
    program, free = FlowProgram(search, master.scale, ceiling, **options), instance.free_arcs
    if certificate is not None:
        program.confine(*certificate.narrowed(program.lower, program.upper, ceiling))
    for scenario, first in master.first_flow.items():
        lower, upper = instance.lower[free], instance.upper_in(scenario)[free]
        if certificate is not None:
            lower, upper = certificate.narrowed(lower, upper, ceiling, first)
        settled = np.zeros(instance.arc_count, dtype=np.int64)
        settled[free] = np.where(lower == upper, lower, 0)
        program.add_block(scenario, settled)
        program.add_flows(scenario, free[lower < upper])
    return program
