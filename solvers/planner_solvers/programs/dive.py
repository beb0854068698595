"""From a relaxation with switches to loads that keep the rules, in a few dozen solves."""

import numpy as np

from planner_solvers.problem.arrays import Floats, Ints
from planner_solvers.programs.load_program import LoadProgram

LARGE_AT_ONCE, SMALL_AT_ONCE = 0.15, 0.5
"""The share of the open switches that one step settles: those of several loads, and those of one."""


def settle_switches(program: LoadProgram) -> Ints | None:
    """Settle the most decided switches of a solved program, again and again, and round the loads.

    The program keeps the bounds that this leaves. None if they come to hold no solution.
    """
    is_large, count = program.instance.rules.sizes > 1, program.load_count
    while True:
        whole, rest = program.point()
        is_open = rest[count:] != 0
        if not is_open.any():
            return whole[:count]
        has_large = (is_open & is_large).any()
        taken = np.flatnonzero(is_open & (is_large == has_large))
        leanings = _leanings(program, whole + rest)[taken]
        order = np.argsort(-np.abs(leanings - 0.5), kind="stable")
        order = order[: 1 + int(len(order) * (LARGE_AT_ONCE if has_large else SMALL_AT_ONCE))]
        columns, sides = count + taken[order], (leanings[order] > 0.5).astype(np.int64)
        tries = [(columns, sides), (columns[:1], sides[:1]), (columns[:1], 1 - sides[:1])]
        if not any(_settle(program, *attempt) for attempt in tries[len(columns) == 1 :]):
            return None


def _leanings(program: LoadProgram, point: Floats) -> Floats:
    """How far each switch is on. One that only guards a minimum goes by how much of that it has."""
    rules = program.instance.rules
    members = rules.members
    reached = np.bincount(members.rows, point[members.columns], len(rules.switches)) / members.low.astype(float)
    return np.where(program.only_guards, reached, point[program.load_count :])


def _settle(program: LoadProgram, columns: Ints, sides: Ints) -> bool:
    before = program.lower, program.upper
    lower, upper = (bounds.copy() for bounds in before)
    lower[columns] = upper[columns] = sides
    program.confine(lower, upper)
    if not (solved := program.solve()):
        program.confine(*before)
    return solved
