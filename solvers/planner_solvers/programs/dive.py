"""A fractional diving heuristic: fixes indicators or loads in batches, solving the relaxation again after each."""

import numpy as np

from planner_solvers.problem.arrays import Floats, Ints
from planner_solvers.programs.first_stage import FirstStageProgram

SHARE_OF_GROUPS_FIXED, SHARE_OF_SINGLES_FIXED = 0.15, 0.5
"""Times the number of fractional indicators, of several loads and of one: how many a step fixes."""
SHARE_OF_LOADS_FIXED, MOST_ROUNDINGS = 0.3, 60


def dive_on_indicators(program: FirstStageProgram) -> Ints | None:
    """Fix the least fractional indicators of a solved program until all are whole, and return the rounded loads.

    The program keeps the fixings. None if they make it infeasible.
    """
    is_large, count = program.instance.rules.sizes > 1, program.load_count
    while True:
        whole, rest = program.point()
        is_open = rest[count:] != 0
        if not is_open.any():
            return whole[:count]
        has_large = (is_open & is_large).any()
        taken = np.flatnonzero(is_open & (is_large == has_large))
        fractions = _fractions(program, whole + rest)[taken]
        order = np.argsort(-np.abs(fractions - 0.5), kind="stable")
        order = order[: 1 + int(len(order) * (SHARE_OF_GROUPS_FIXED if has_large else SHARE_OF_SINGLES_FIXED))]
        columns, sides = count + taken[order], (fractions[order] > 0.5).astype(np.int64)
        tries = [(columns, sides), (columns[:1], sides[:1]), (columns[:1], 1 - sides[:1])]
        if not any(_fix(program, *attempt) for attempt in tries[len(columns) == 1 :]):
            return None


def dive_on_loads(program: FirstStageProgram) -> Ints:
    """Bound the least fractional loads of a solved program by their nearest whole number, until all are whole.

    Each solve lets the other loads make up for the rounding. The program keeps the bounds.
    """
    for _ in range(MOST_ROUNDINGS):
        whole, rest = program.point()
        if not len(taken := np.flatnonzero(rest[: program.load_count])):
            break
        columns = taken[np.argsort(np.abs(rest[taken]), kind="stable")][: 1 + int(len(taken) * SHARE_OF_LOADS_FIXED)]
        if not _fix(program, columns, whole[columns]):
            break
    return whole[: program.load_count]


def _fractions(program: FirstStageProgram, point: Floats) -> Floats:
    """Each indicator's value, or for a semicontinuous one the share of its minimum that its loads reach."""
    rules = program.instance.rules
    members = rules.members
    reached = np.bincount(members.rows, point[members.columns], len(rules.indicators)) / members.low.astype(float)
    return np.where(program.semicontinuous, reached, point[program.load_count :])


def _fix(program: FirstStageProgram, columns: Ints, sides: Ints) -> bool:
    before = program.lower, program.upper
    lower, upper = (bounds.copy() for bounds in before)
    lower[columns] = upper[columns] = sides
    program.set_bounds(lower, upper)
    if not (solved := program.solve()):
        program.set_bounds(*before)
    return solved
