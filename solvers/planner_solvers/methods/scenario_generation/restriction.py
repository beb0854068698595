"""The active scenarios, cut down to what a plan under a ceiling can still use."""

import numpy as np

from planner_solvers.methods.scenario_generation.layout import RobustProgram
from planner_solvers.methods.scenario_generation.master import Master, Relaxation
from planner_solvers.problem.instance import Floats, as_floats
from planner_solvers.search.control import Control

PRICED = 1e-3
"""A smaller reduced cost is taken for zero."""


def restricted_program(
    master: Master, relaxation: Relaxation, ceiling: float, control: Control, **options: object
) -> tuple[RobustProgram, Floats, Floats]:
    """A program that holds every plan costing at most `ceiling`, and its bounds on the loads.

    Whole loads have whole cheapest flows. So a flow whose reduced cost exceeds the room under the
    ceiling cannot move even one unit, and needs no column.
    """
    instance, room = master.instance, room_under(ceiling, relaxation.value)
    program = RobustProgram(instance, control, **options)
    lower, upper = instance.least_loads.astype(float), as_floats(instance.upper[instance.fixed_arcs])
    lower, upper = tightened(lower, upper, relaxation.load_reduced_costs, room)
    program.set_bounds(np.arange(program.load_count), lower, upper)
    program.add_cuts(list(master.cuts.values()))
    for scenario, reduced in relaxation.flow_reduced_costs.items():
        full = instance.upper_in(scenario)
        settled = np.where(reduced > room, instance.lower, np.where(reduced < -room, full, 0))
        first_row = program.add_block(scenario, np.where(instance.fixed, 0, settled))
        program.add_flows(scenario, first_row, np.flatnonzero((np.abs(reduced) <= room) & ~instance.fixed))
    return program, lower, upper


def room_under(ceiling: float, value: float) -> float:
    return max(0.0, ceiling - value) + 0.01 + 1e-9 * abs(value)


def tightened(lower: Floats, upper: Floats, reduced_costs: Floats, room: float) -> tuple[Floats, Floats]:
    """Bounds on whole loads that may add at most `room` to an optimum with these reduced costs."""
    reach = np.floor(room / np.maximum(np.abs(reduced_costs), PRICED))
    lowest = lower.copy()
    at_upper = (reduced_costs < -PRICED) & np.isfinite(upper)
    lowest[at_upper] = np.maximum(lower[at_upper], upper[at_upper] - reach[at_upper])
    return lowest, np.where(reduced_costs > PRICED, np.minimum(upper, lower + reach), upper)
