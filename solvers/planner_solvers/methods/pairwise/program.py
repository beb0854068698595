"""The loads, and for each level the stretches between its knees. It needs no flows and no scenarios."""

import math
from collections.abc import Mapping

import numpy as np

from planner_solvers.methods.pairwise.merit_order import MeritOrder
from planner_solvers.problem.arrays import exact_dot
from planner_solvers.problem.load_rows import Rows
from planner_solvers.programs.highs import WARM_SIMPLEX
from planner_solvers.programs.load_program import LoadProgram
from planner_solvers.programs.scale import Scale
from planner_solvers.proofs.certificate import Columns
from planner_solvers.search.incumbent import Search


class PairProgram(LoadProgram):
    """Minimises one `mix` of the scenarios. No mix is dearer than the objective's own, so its bounds hold for that."""

    def __init__(self, search: Search, scale: Scale, merit: MeritOrder, mix: Mapping[int, int]) -> None:
        hinges = merit.mixed(mix)
        super().__init__(search, scale, ceiling=search.ceiling, surcharge=hinges.rates, **WARM_SIMPLEX)
        levels, knees, weights = hinges.levels, hinges.knees, hinges.weights
        is_first = np.diff(levels, prepend=-1) != 0
        starts, level_number = np.where(is_first, 0, np.roll(knees, 1)), np.cumsum(is_first) - 1
        # A unit of load on a stretch saves the weights of its knee and of all the higher ones.
        above = np.cumsum(weights[::-1].astype(object))[::-1]
        savings = above - np.append(above[is_first][1:], 0)[level_number]
        in_reach = starts < merit.totals(search.limits.loads().astype(float))[levels]

        row_of_level = np.full(merit.level_count, -1)
        count, first_row = int(is_first.sum()), self.exact.row_count
        row_of_level[levels[is_first]] = np.arange(count)
        entries = row_of_level[merit.level_of_entry] >= 0
        rows, loads = row_of_level[merit.level_of_entry[entries]], merit.load_of_entry[entries]
        sides = np.zeros(count, dtype=object), np.full(count, math.inf, dtype=object)
        self.add_scaled_rows(Rows(*sides, rows, loads, np.ones_like(loads)), np.full(count, scale.quantity))

        lengths, own = (knees - starts)[in_reach], first_row + level_number[in_reach, None]
        self.add_columns(Columns(-savings[in_reach], 0 * lengths, lengths, own, 0 * own - 1), scale.quantity)
        self.add_constant(hinges.constant + exact_dot(weights, knees))
