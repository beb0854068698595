"""Linear programs with one column for each linear piece of the recourse cost. They have no flows."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from planner_solvers.methods.pairwise.merit_order import Hinges, MeritOrder
from planner_solvers.problem.arrays import INFINITE, Ints, Mask, Wholes, exact_dot
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.problem.load_rows import Row, Rows
from planner_solvers.programs.first_stage import FirstStageProgram
from planner_solvers.programs.highs import WARM_SIMPLEX
from planner_solvers.programs.scale import Scale
from planner_solvers.proofs.certificate import ColumnBlock
from planner_solvers.search.incumbent import Search

MOST_ENTRIES_FOR_CVAR = 1_500_000


class _Pieces(NamedTuple):
    """Each runs from its start to its breakpoint. They are sorted by level and breakpoint."""

    levels: Ints
    starts: Ints
    breakpoints: Ints
    first_of_level: Ints

    @classmethod
    def of(cls, hinges: Hinges) -> Self:
        is_first = np.diff(hinges.levels, prepend=-1) != 0
        starts = np.where(is_first, 0, np.roll(hinges.breakpoints, 1))
        return cls(hinges.levels, starts, hinges.breakpoints, np.flatnonzero(is_first)[np.cumsum(is_first) - 1])


class PairProgram(FirstStageProgram):
    """The pieces of each level may hold no more than its loads."""

    def _add_pieces(self, merit: MeritOrder, pieces: _Pieces, cost: Wholes, kept: Mask) -> int:
        """Returns the column of the first that is `kept`."""
        firsts, level_number = np.unique(pieces.first_of_level, return_inverse=True)
        row_of_level, count, first_row = np.full(merit.level_count, -1), len(firsts), self.exact.row_count
        row_of_level[pieces.levels[firsts]] = np.arange(count)
        entries = row_of_level[merit.level_of_entry] >= 0
        rows, loads = row_of_level[merit.level_of_entry[entries]], merit.load_of_entry[entries]
        sides = np.zeros(count, dtype=object), np.full(count, math.inf, dtype=object)
        self.add_scaled_rows(Rows(*sides, rows, loads, np.ones_like(loads)), np.full(count, self.scale.quantity))
        lengths, own = (pieces.breakpoints - pieces.starts)[kept], first_row + level_number[kept, None]
        return self.add_columns(ColumnBlock(cost[kept], 0 * lengths, lengths, own, 0 * own - 1), self.scale.quantity)


class MixedProgram(PairProgram):
    """Minimises the scenarios' costs under the weights `mix`. CVaR is their maximum, so its bounds hold for CVaR."""

    def __init__(self, search: Search, scale: Scale, merit: MeritOrder, mix: Mapping[int, int]) -> None:
        hinges = merit.mixed(mix)
        super().__init__(search, scale, cutoff=search.cutoff, extra_rates=hinges.rates, **WARM_SIMPLEX)
        pieces = _Pieces.of(hinges)
        # A unit of load on a piece saves the weights of its breakpoint and of all the higher ones.
        above = np.cumsum(hinges.weights[::-1].astype(object))[::-1]
        firsts, level_number = np.unique(pieces.first_of_level, return_inverse=True)
        savings = above - np.append(above[firsts][1:], 0)[level_number]
        self._add_pieces(merit, pieces, -savings, _in_reach(search, merit, pieces))
        self.add_constant(hinges.constant + exact_dot(hinges.weights, hinges.breakpoints))


class RiskProgram(PairProgram):
    """Minimises CVaR itself, with a row for each scenario (Rockafellar and Uryasev, 2000).

    Every scenario saves most on a level's first pieces, so they fill in order. On thin routes there are few of them.
    """

    def __init__(self, search: Search, scale: Scale, merit: MeritOrder) -> None:
        objective = search.instance.objective
        own = [merit.scenarios[scenario] for scenario in objective.counted]
        usual = own[0].rates
        super().__init__(
            search, scale, cutoff=search.cutoff, extra_rates=usual.astype(object) * objective.steps, **WARM_SIMPLEX
        )
        pieces = _Pieces.of(merit.mixed(dict.fromkeys(objective.counted, 1)))
        kept = _in_reach(search, merit, pieces)
        column = self._add_pieces(merit, pieces, np.zeros(len(kept), dtype=object), kept) + np.cumsum(kept) - 1
        limits, rows, least, most = search.implied_bounds.loads().astype(object), [], [], []
        for hinges in own:
            (saved_on, savings), changed = _savings(hinges, pieces), np.flatnonzero(hinges.rates != usual)
            extra, spot = (
                (hinges.rates - usual)[changed],
                hinges.constant + exact_dot(hinges.weights, hinges.breakpoints),
            )
            columns = np.append(column[saved_on[kept[saved_on]]], changed)
            rows.append(Row(columns, np.append(savings[kept[saved_on]], -extra), spot))
            least.append(hinges.constant + (np.minimum(extra, 0) * limits[changed]).sum())
            most.append(spot + (np.maximum(extra, 0) * limits[changed]).sum())
        if max(max(most), -min(least)) >= INFINITE // 2:
            raise EngineTroubleError("the costs are too large for one row")
        # The threshold, and then each scenario's excess over it.
        cost = np.array([objective.steps, *(objective.caps[scenario] for scenario in objective.counted)], dtype=object)
        lower, upper = (
            np.array([min(least), *[0] * len(own)]),
            np.array([max(most), *[max(most) - min(least)] * len(own)]),
        )
        none = np.empty((len(cost), 0), dtype=np.int64)
        threshold = self.add_columns(ColumnBlock(cost, lower, upper, none, none), scale.total)
        rows = [
            Row(np.append(row.columns, [threshold, threshold + 1 + i]), np.append(row.factors, [1, 1]), row.low)
            for i, row in enumerate(rows)
        ]
        self.add_scaled_rows(Rows.of(rows), np.full(len(rows), scale.total))


def is_thin(merit: MeritOrder, counted: Sequence[int]) -> bool:
    """Whether a `RiskProgram` stays small. A hinge has an entry for at most each unit below its breakpoint."""
    entries = sum(np.minimum(merit.scenarios[s].breakpoints, len(counted)).sum() for s in counted)
    return bool(entries <= MOST_ENTRIES_FOR_CVAR)


def _in_reach(search: Search, merit: MeritOrder, pieces: _Pieces) -> Mask:
    return np.asarray(pieces.starts < merit.totals(search.implied_bounds.loads().astype(float))[pieces.levels])


def _savings(hinges: Hinges, pieces: _Pieces) -> tuple[Ints, Ints]:
    """The pieces on which a unit saves something in one scenario, and how much."""
    steps = np.unique(pieces.breakpoints)
    own, known = (
        levels * len(steps) + np.searchsorted(steps, ends)
        for levels, ends in ((hinges.levels, hinges.breakpoints), (pieces.levels, pieces.breakpoints))
    )
    last = np.searchsorted(known, own)
    counts = last - pieces.first_of_level[last] + 1
    each = np.repeat(last + 1 - np.cumsum(counts), counts) + np.arange(counts.sum())
    saved_on, piece_of_entry = np.unique(each, return_inverse=True)
    savings = np.zeros(len(saved_on), dtype=np.int64)
    np.add.at(savings, piece_of_entry, np.repeat(hinges.weights, counts))
    return saved_on, savings
