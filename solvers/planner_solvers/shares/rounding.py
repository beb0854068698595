"""For a program too large to branch on: one relaxation by interior point, its carriers rounded, and then its routes.

The relaxation needs only the levels at which a bid's cost or volume bends. Its duals still bound all the others.
"""

import math
from typing import NamedTuple

import numpy as np

from planner_solvers.problem.arrays import Floats, Mask
from planner_solvers.search.control import Control
from planner_solvers.shares.program import ShareProgram

WHOLE = 1e-6
OPEN_ROUTES = 100
"""Beside those that the relaxation splits, so that the rules can be kept in whole steps."""


class Relaxed(NamedTuple):
    """`bound` is safe, within the limits that it was solved for."""

    point: Floats
    bound: float
    reduced: Floats


def relaxed(program: ShareProgram, control: Control) -> Relaxed | None:
    return _solved(program, control, program.corners(), None, run_crossover="off", ipm_optimality_tolerance=1e-6)


def with_carriers_rounded(program: ShareProgram, point: Floats, control: Control) -> Relaxed | None:
    """Solved again with as many carriers as `point` adds up to, the largest first."""
    carriers = point[len(program.bid) : program.binaries]
    is_used = np.zeros(len(carriers), dtype=bool)
    is_used[np.argsort(-carriers, kind="stable")[: math.floor(carriers.sum() + 0.5)]] = True
    kept, indicators = program.corners(), program.instance.rules.indicators
    is_out = np.zeros(len(program.instance.route), dtype=bool)
    for number, column in program.indicator_column.items():
        is_out[indicators[number].loads] |= not is_used[column - len(program.bid)]
    kept[: len(program.bid)] &= ~is_out[program.bid] | (program.level == 0)
    return _solved(program, control, kept, is_used.astype(float))


def core_of(program: ShareProgram, found: Relaxed) -> Mask:
    """The levels for an integer program: all on the routes that are split or nearly so, and elsewhere those chosen."""
    count, instance = len(program.bid), program.instance
    point, route = found.point[:count], instance.route[program.bid]
    is_out = np.zeros(len(instance.route), dtype=bool)
    for number, column in program.indicator_column.items():
        is_out[instance.rules.indicators[number].loads] |= found.point[column] < 0.5
    is_allowed = ~is_out[program.bid] | (program.level == 0)
    nearest = np.full(len(instance.demand), np.inf)
    others = is_allowed & (point < WHOLE) & program.corners()[:count]
    np.minimum.at(nearest, route[others], np.abs(found.reduced[:count][others]))
    is_open = np.zeros(len(nearest), dtype=bool)
    is_open[np.argsort(nearest / (instance.demand.sum(axis=1) + 1), kind="stable")[:OPEN_ROUTES]] = True
    is_open[route[(point > WHOLE) & (point < 1 - WHOLE)]] = True
    return np.asarray(np.where(is_open[route], is_allowed, point > 0.5))


def _solved(
    program: ShareProgram, control: Control, kept: Mask, carriers: Floats | None, **options: object
) -> Relaxed | None:
    engine = program.engine(control, kept, solver="ipm", **options)
    lower, upper = np.zeros(len(kept)), program.upper.copy()
    if carriers is not None:
        own = np.arange(len(program.bid), program.binaries)
        lower[own] = upper[own] = carriers
        engine.set_bounds((np.cumsum(kept) - 1)[own], carriers, carriers)
    if not engine.solve():
        return None
    point = np.zeros(len(kept))
    point[kept] = engine.values
    duals = program.levelled(np.array(engine.highs.getSolution().row_dual))
    return Relaxed(point, *program.safe_bound(duals, lower, upper))
