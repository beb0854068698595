"""LP-based branch and bound (Land and Doig, 1960) for awards by share.

It branches on carriers first. Once those are settled, a small integer program on the columns with the lowest reduced
costs finds an award (a core problem; Balas and Zemel, 1980). Every node's bound is a safe one. Only where the tree
grows too large is the rest left to the engine's own search, whose bound has no certificate.
"""

import heapq
import itertools
import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from planner_solvers.problem.arrays import Floats, Ints, Mask
from planner_solvers.problem.errors import EngineTroubleError
from planner_solvers.problem.solution import EvaluatedLoads, Solution
from planner_solvers.programs.highs import EngineStatus
from planner_solvers.search.control import Control, SearchProgress, SearchStoppedError
from planner_solvers.shares import rounding
from planner_solvers.shares.instance import ShareInstance
from planner_solvers.shares.moves import improved
from planner_solvers.shares.program import ShareProgram
from planner_solvers.shares.rounding import WHOLE

CORE_COLUMNS, CORE_NODES = 400, 60
LEAST_NODES, NODES_TIMES_COLUMNS = 60, 1_500_000
"""How long the search with certificates branches on levels."""
TRUSTED_ERROR = 1e-10
MOST_ENTRIES_TO_BRANCH_FIRST, MOST_COLUMNS_TO_BRANCH = 500_000, 120_000
"""A larger program is rounded first. One beyond the second is branched on only under a time limit."""


@dataclass(order=True)
class _Node:
    """`fixed` are the columns that it sets to 0 or 1."""

    bound: float
    number: int
    fixed: tuple[tuple[Ints, int], ...] = field(compare=False, default=())


def solve_shares(instance: ShareInstance, control: Control, *, any_award: bool = False) -> Solution:
    """The best award within the gap, or with `any_award` the first one."""
    search = _Search(instance, control, any_award)
    cut_short = False
    try:
        search.run()
    except SearchStoppedError:
        cut_short = True
    best = search.best
    is_settled = any_award or (search.is_rounded and instance.objective.is_mean)
    if best is not None and not is_settled and not any(best.loads is own for own in control.start_loads):
        search.offer(improved(instance, best.loads, control), ties_win=True)
    is_infeasible = search.bound == math.inf and search.best is None
    bound = search.bound if search.best is None else min(search.bound, search.best.value)
    return Solution(
        search.best, None if is_infeasible else math.floor(bound), is_infeasible, (), cut_short, search.certified
    )


def has_no_award(instance: ShareInstance, control: Control) -> bool:
    """True only with proof. Raises `SearchStoppedError` if the search ends before it can tell."""
    found = solve_shares(instance, control.silent(), any_award=True)
    if found.best is None and not found.infeasible:
        raise SearchStoppedError
    return found.infeasible


class _Search:
    """`bound` is on the instance's value."""

    def __init__(self, instance: ShareInstance, control: Control, any_award: bool) -> None:
        self._instance, self._control, self._any_award = instance, control, any_award
        self.best: EvaluatedLoads | None = None
        self.bound: float = _each_unit_at_its_lowest_rate(instance)
        self.certified, self.is_rounded = True, False
        self._cored: set[bytes] = set()
        self._numbers = itertools.count()

    def offer(self, levels: Ints, ties_win: bool = False) -> None:
        found = self._instance.evaluate(levels)
        if found is not None and (self.best is None or found.value < self.best.value + ties_win):
            self.best = found

    @property
    def cutoff(self) -> float:
        """A bound from here up closes the gap. Values are stated to one unit of the rates, so finer ones are equal."""
        if self.best is None or self._any_award:
            return math.inf if self.best is None else -math.inf
        unit, value = self._instance.fineness * self._instance.objective.steps, self.best.value
        return float(min(value - self._control.allowance(value), (round(Fraction(value, unit)) - 0.4) * unit, value))

    def run(self) -> None:
        for levels in (*self._control.start_loads, self._instance.lowest):
            self.offer(levels)
        if self.bound >= self.cutoff:
            return
        self._control.check()
        self._report("relaxing the shares")
        self._program = ShareProgram(self._instance)
        is_large = len(self._program.factors) > MOST_ENTRIES_TO_BRANCH_FIRST
        if is_large and not self._any_award and self._rounded_is_enough():
            return
        self._engine = self._program.engine(self._control)
        self._upper = self._program.upper.copy()
        self._open, self._closed = [_Node(self.bound, next(self._numbers))], math.inf
        self._explore(max(LEAST_NODES, NODES_TIMES_COLUMNS // max(self._program.binaries, 500)))
        if self.bound < self.cutoff:
            self._leave_to_the_engine()
        if self.best is None:
            self._explore(math.inf)

    def _rounded_is_enough(self) -> bool:
        """Whether rounding closes the gap."""
        program, control, before = self._program, self._control, self.best
        with suppress(EngineTroubleError):
            if (found := rounding.relaxed(program, control)) is not None:
                self.bound = max(self.bound, found.bound * program.value_unit)
                self._report("rounding the carriers")
                found = rounding.with_carriers_rounded(program, found.point, control)
            if found is not None:
                self._report("rounding the shares")
                gap = max(control.gap / 4, 1e-6)
                self._solve_whole(rounding.core_of(program, found), mip_max_nodes=CORE_NODES, mip_rel_gap=gap)
        self.is_rounded = self.best is not before
        is_too_large = program.binaries > MOST_COLUMNS_TO_BRANCH and math.isinf(control.deadline)
        if self.is_rounded and self.bound < self.cutoff and is_too_large:
            raise SearchStoppedError
        return self.bound >= self.cutoff

    def _report(self, stage: str) -> None:
        bound = self.bound if self.best is None else min(self.bound, self.best.value)
        value = None if self.best is None else self.best.value
        self._control.report(SearchProgress(stage, value, math.floor(bound) if math.isfinite(bound) else None))

    def _explore(self, nodes_on_levels: float) -> None:
        """Best first, with a plunge until there is an award from a node whose carriers are settled."""
        plunge = None
        while (plunge or self._open) and nodes_on_levels > 0 and self.bound < self.cutoff:
            node, on_levels = plunge or heapq.heappop(self._open), False
            children: list[_Node] = []
            if node.bound < self.cutoff:
                with suppress(EngineTroubleError):
                    children, on_levels = self._expand(node)
            self._closed = min(self._closed, node.bound) if not children else self._closed
            nodes_on_levels -= on_levels
            plunge = children.pop(0) if children and (not self._cored or self.best is None) else None
            for child in children:
                heapq.heappush(self._open, child)
            self.bound = max(
                self.bound, min(self._closed, *(own.bound for own in (plunge, *self._open[:1]) if own), math.inf)
            )
            self._report("branching on shares" if on_levels else "branching on carriers")
        if plunge is not None:
            heapq.heappush(self._open, plunge)

    def _expand(self, node: _Node) -> tuple[list[_Node], bool]:
        """Its children, the likelier first, and whether they differ in a level."""
        program, engine = self._program, self._engine
        lower, upper = np.zeros(len(program.cost)), self._upper.copy()
        for columns, value in node.fixed:
            (lower if value else upper)[columns] = value
        binary = np.arange(program.binaries)
        engine.set_bounds(binary, lower[binary], upper[binary])
        if not engine.solve():
            ray = np.array(engine.highs.getDualRay()[2], dtype=float)
            rays = (sign * ray / np.abs(ray).max() for sign in (1, -1) if ray.any())
            if any(program.safe_bound(own, lower, upper, with_cost=False)[0] > 0 for own in rays) or _is_empty(
                program, lower, upper
            ):
                node.bound = math.inf
                return [], False
            return self._split(node, np.zeros(len(upper)), upper), True
        point = engine.values
        bound, reduced = program.safe_bound(np.array(engine.highs.getSolution().row_dual), lower, upper)
        node.bound = max(node.bound, bound * program.value_unit)
        self.offer(np.floor(program.mean_levels(point) + WHOLE).astype(np.int64))
        carriers = point[len(program.bid) : program.binaries]
        if node.bound >= self.cutoff:
            return [], False
        if (undecided := (carriers > WHOLE) & (carriers < 1 - WHOLE)).any():
            chosen = int(
                np.where(undecided, carriers if not self._cored else -np.abs(carriers - 0.5), -np.inf).argmax()
            )
            column = np.array([len(program.bid) + chosen])
            return [_Node(node.bound, next(self._numbers), (*node.fixed, (column, value))) for value in (1, 0)], False
        if (pattern := (carriers > 0.5).tobytes()) not in self._cored:
            self._cored.add(pattern)
            self._solve_core(point, reduced, upper)
        return self._split(node, point, upper) if node.bound < self.cutoff else [], True

    def _split(self, node: _Node, point: Floats, upper: Floats) -> list[_Node]:
        """On the level of the bid that is furthest from having just one. With none left to choose, it is priced."""
        program, count = self._program, len(self._instance.route)
        is_open = upper[: len(program.bid)] > 0
        choices = np.bincount(program.bid, is_open, count)
        if (choices <= 1).all():
            self.offer(levels := np.rint(program.mean_levels(upper)).astype(np.int64))
            found = self._instance.evaluate(levels) if choices.all() else None
            node.bound = math.inf if found is None else max(node.bound, found.value)
            return []
        means = program.mean_levels(point)
        scatter = np.bincount(
            program.bid, point[: len(program.bid)] * np.abs(program.level - means[program.bid]), count
        )
        busy = self._instance.demand.sum(axis=1)[self._instance.route] + 1
        bid = int(np.where(choices > 1, scatter * busy + WHOLE * (means > 0), -1).argmax())
        own = program.columns_of(bid)[is_open[program.columns_of(bid)]]
        cut = min(max(int(np.searchsorted(program.level[own], means[bid] + WHOLE, "right")), 1), len(own) - 1)
        sides = (own[cut:], own[:cut]) if point[own[:cut]].sum() >= 0.5 else (own[:cut], own[cut:])
        return [_Node(node.bound, next(self._numbers), (*node.fixed, (side, 0))) for side in sides]

    def _solve_core(self, point: Floats, reduced: Floats, upper: Floats) -> None:
        """Every level is offered to the bids that the relaxation splits, and the cheapest few to the others."""
        program, count = self._program, len(self._program.bid)
        is_open = upper[:count] > 0
        for number, column in program.indicator_column.items():
            if point[column] < 0.5:
                is_open &= ~np.isin(program.bid, self._instance.rules.indicators[number].loads) | (program.level == 0)
        split = program.bid[(point[:count] > WHOLE) & (point[:count] < 1 - WHOLE)]
        kept = is_open & ((point[:count] > WHOLE) | (program.level == 0) | np.isin(program.bid, split))
        others = np.flatnonzero(is_open & ~kept)
        kept[others[np.argsort(reduced[others], kind="stable")[:CORE_COLUMNS]]] = True
        self._report("rounding the shares")
        self._solve_whole(kept, mip_max_nodes=CORE_NODES, mip_rel_gap=max(self._control.gap / 4, 1e-6))

    def _leave_to_the_engine(self) -> None:
        self._report("searching all shares")
        found = self._solve_whole(np.ones(len(self._program.bid), dtype=bool), mip_rel_gap=self._control.gap * 0.9)
        if found is not None and self.best is not None:
            trusted = (found - abs(found) * TRUSTED_ERROR) * self._program.value_unit
            trusted = (
                self.best.value
                if trusted > self.best.value * (1 - math.copysign(3 * TRUSTED_ERROR, self.best.value))
                else trusted
            )
            if trusted > self.bound:
                self.bound, self.certified = trusted, False
        self._control.check()

    def _solve_whole(self, levels: Mask, **options: float) -> float | None:
        """Offers what the engine finds with only these level columns, and returns its bound."""
        program = self._program
        kept = np.append(levels, np.ones(len(program.cost) - len(levels), dtype=bool))
        engine = program.engine(self._control, kept, mip_abs_gap=0.0, mip_feasibility_tolerance=1e-8, **options)
        engine.make_whole(int(kept[: program.binaries].sum()))
        if self.best is not None:
            chosen = program.level == self.best.loads[program.bid]
            if levels[chosen].all() and chosen.sum() == len(self.best.loads):
                engine.highs.setSolution(
                    int(levels.sum()), np.arange(levels.sum(), dtype=np.int32), chosen[levels].astype(float)
                )
        if self._any_award:
            engine.set(mip_max_improving_sols=1)
        status = engine.run()
        if engine.highs.getSolution().value_valid:
            point = np.zeros(len(kept))
            point[kept] = engine.values
            self.offer(np.rint(program.mean_levels(point)).astype(np.int64))
        bound = float(engine.highs.getInfo().mip_dual_bound)
        return bound if status is not EngineStatus.INFEASIBLE and math.isfinite(bound) else None


def _each_unit_at_its_lowest_rate(instance: ShareInstance) -> int:
    """A first bound, which needs no program."""
    lowest = instance.spot.copy()
    bids = np.flatnonzero(instance.highest)
    np.minimum.at(lowest, instance.route[bids], instance.rate[bids, None])
    costs = (instance.demand.astype(object) * lowest).sum(axis=0) * instance.fineness
    return instance.objective.value({scenario: int(cost) for scenario, cost in enumerate(np.atleast_1d(costs))})


def _is_empty(program: ShareProgram, lower: Floats, upper: Floats) -> bool:
    """Whether one row alone cannot be kept. The engine's presolve gives no ray for that."""
    reach = [
        np.bincount(
            program.rows,
            program.factors * np.where(sign * program.factors > 0, upper[program.columns], lower[program.columns]),
            len(program.low),
        )
        for sign in (-1, 1)
    ]
    slack = 1e-9 * (1 + np.abs(reach).max(axis=0))
    return bool(
        ((reach[0] - slack > program.high) | (reach[1] + slack < program.low) | (program.low > program.high)).any()
    )
