"""Problems that share only a count of indicators, such as seasons under a limit on the number of carriers.

An indicator counts once if it is on in any part. Each part is solved alone, which relaxes the shared rows, and a
row that the parts break together is branched on (Land and Doig, 1960). A part whose plan fits a branch keeps it.
"""

import heapq
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from planner_solvers.problem.arrays import Ints
from planner_solvers.problem.instance import Instance
from planner_solvers.problem.load_rows import LoadRules, Row
from planner_solvers.problem.solution import Solution
from planner_solvers.search.control import Control, Work

LEAST_WORK_A_SOLVE, LEAST_WORK_TO_BRANCH = 50_000, 2_000_000
BRANCHING_RESERVE = 3
"""Where there may be branches, the first solves get one part in so many of the time and the work."""


class LinkedPart(NamedTuple):
    """`weight` turns its objective's value into a term of the whole. All parts have the same loads and rules."""

    instance: Instance
    weight: Fraction
    solve: Callable[[Instance, Control], Solution]
    control: Control


class LinkedSolution(NamedTuple):
    """`parts` is None without a plan. `blocked` is a part that has none even alone, with its proof."""

    parts: Sequence[Solution] | None
    value: Fraction | None
    bound: Fraction | None
    infeasible: bool = False
    blocked: tuple[int, Solution] | None = None
    cut_short: bool = False
    certified: bool = True


@dataclass(frozen=True)
class _Branch:
    """Columns that are `off` in all parts, that are `counted` as on somewhere, and that are `forced` on in a part."""

    off: frozenset[int] = frozenset()
    counted: frozenset[int] = frozenset()
    forced: frozenset[tuple[int, int]] = frozenset()
    solutions: Sequence[Solution] = field(default=(), compare=False)
    """The parent's, until it is solved."""


def solve_linked(
    parts: Sequence[LinkedPart], shared: Sequence[int], control: Control, same_in_all: Callable[[Control], Ints | None]
) -> LinkedSolution:
    """`shared` are the rows that hold on all parts together. `same_in_all` finds loads that suit every part."""
    return _LinkedSearch(parts, shared, control).run(same_in_all)


class _LinkedSearch:
    def __init__(self, parts: Sequence[LinkedPart], shared: Sequence[int], control: Control) -> None:
        self._parts, self._control, self._rules = parts, control, parts[0].instance.rules
        self._shared = [self._rules.rows[row] for row in shared]
        self._own = tuple(row for i, row in enumerate(self._rules.rows) if i not in shared)
        self._best: tuple[Fraction, Sequence[Solution]] | None = None
        self._certified, self._cut_short = True, False

    def run(self, same_in_all: Callable[[Control], Ints | None]) -> LinkedSolution:
        work, root = self._control.work.left, self._solved(_Branch())
        work -= self._control.work.left
        if root.solutions[-1].infeasible:
            return LinkedSolution(None, None, None, True, (len(root.solutions) - 1, root.solutions[-1]))
        if (bound := self._bound(root)) is None:
            return LinkedSolution(None, None, None, cut_short=self._cut_short)
        if self._broken(root) is not None and (loads := same_in_all(self._share(self._control, 4))) is not None:
            self._note(self._solved(replace(self._like(loads), solutions=root.solutions)))
        if self._best is not None and self._control.gap and math.isfinite(self._control.work.left):
            # Each branch is a search of its own, so they get no more work than the first solves took.
            self._control.work.left = min(self._control.work.left, max(work, LEAST_WORK_TO_BRANCH))
        lowest = self._branch_and_bound(root, bound)
        if self._best is None:
            return LinkedSolution(None, None, lowest, lowest is None, None, self._cut_short)
        value, solutions = self._best
        bound = value if lowest is None else min(value, lowest)
        return LinkedSolution(solutions, value, bound, False, None, self._cut_short, self._certified)

    def _branch_and_bound(self, root: _Branch, bound: Fraction) -> Fraction | None:
        """The least bound of all that is left open or has a plan. It first dives, and then takes the lowest bound."""
        closed: list[Fraction] = []
        waiting: list[tuple[Fraction, int, _Branch]] = []
        ticket, branch, is_diving = count(0, -1), root, True
        while True:
            children: list[_Branch] = []
            if (own := self._bound(branch)) is None:
                closed += [] if branch.solutions[-1].infeasible else [bound]
            elif self._note(branch) | self._is_settled(bound := max(bound, own)):
                closed.append(bound)
            else:
                children = list(self._children(branch))
            is_diving = is_diving and bool(children) and not self._control.expired
            for child in children[is_diving:]:
                heapq.heappush(waiting, (bound, next(ticket), child))
            if is_diving:
                branch = children[0]
            elif waiting and not self._is_settled(waiting[0][0]) and not self._control.expired:
                bound, _, branch = heapq.heappop(waiting)
            else:
                break
            branch = self._solved(branch)
        self._cut_short |= self._control.expired
        return min([*closed, *(bound for bound, _, _ in waiting)], default=None)

    def _is_settled(self, bound: Fraction) -> bool:
        return self._best is not None and self._best[0] - bound <= Fraction(self._control.gap) * abs(self._best[0])

    def _bound(self, branch: _Branch) -> Fraction | None:
        """None unless every part has a plan."""
        bounds = [None if solution.best is None else solution.bound for solution in branch.solutions]
        if None in bounds:
            return None
        return sum((part.weight * (b or 0) for part, b in zip(self._parts, bounds, strict=True)), Fraction(0))

    def _note(self, branch: _Branch) -> bool:
        """Keeps its plan if that is the best so far. Returns whether there is nothing to branch on."""
        if self._bound(branch) is None:
            return True
        if self._broken(branch) is not None:
            return False
        pairs = zip(self._parts, branch.solutions, strict=True)
        value = sum((part.weight * solution.best.value for part, solution in pairs if solution.best), Fraction(0))
        if self._best is None or value < self._best[0]:
            self._best = value, branch.solutions
        return True

    def _volumes(self, branch: _Branch) -> Ints:
        """For each column that is an indicator, its loads in all parts."""
        loads = sum(solution.best.loads for solution in branch.solutions if solution.best)
        return np.append(np.zeros_like(loads), self._rules.members.sums(np.asarray(loads)).astype(np.int64))

    def _broken(self, branch: _Branch) -> Row | None:
        on = self._volumes(branch) > 0 if self._shared else np.empty(0, dtype=bool)
        return next((row for row in self._shared if not row.low <= on[row.columns].sum() <= row.high), None)

    def _children(self, branch: _Branch) -> Iterator[_Branch]:
        """The likeliest first. Between them they hold every plan of `branch` that keeps the broken row."""
        row, volumes = self._broken(branch), self._volumes(branch)
        assert row is not None
        columns, children = [c for c in row.columns.tolist() if c not in branch.off], list[_Branch]()
        if (volumes[columns] > 0).sum() > row.high:
            column = max((c for c in columns if c not in branch.counted), key=volumes.__getitem__)
            children.append(replace(branch, counted=branch.counted | {column}))
        elif unused := [c for c in columns if not volumes[c]]:
            column = min(unused, key=lambda c: c not in branch.counted)
            for part in range(len(self._parts)):
                forced = branch.forced | {(part, column)}
                children.append(replace(branch, counted=branch.counted | {column}, forced=forced))
        else:
            return
        children += [replace(branch, off=branch.off | {column})] * (column not in branch.counted)
        yield from filter(self._is_possible, children)

    def _is_possible(self, branch: _Branch) -> bool:
        return all(
            len(branch.counted.intersection(columns)) <= row.high and len(set(columns) - branch.off) >= row.low
            for row, columns in ((row, row.columns.tolist()) for row in self._shared)
        )

    def _like(self, loads: Ints) -> _Branch:
        """With just the indicators that `loads` have on, so that they fit it."""
        point = self._rules.point(loads)
        columns = {column for row in self._shared for column in row.columns.tolist()}
        needed = {column for row in self._shared if row.low > 0 for column in row.columns.tolist() if point[column]}
        on = frozenset(column for column in columns if point[column])
        return _Branch(frozenset(columns - on), on, frozenset((0, column) for column in needed))

    def _rules_of(self, part: int, branch: _Branch) -> LoadRules:
        rows = list(self._own)
        for row in (row for row in self._shared if row.high < len(row.columns)):
            others = np.setdiff1d(row.columns, list(branch.counted))
            room = row.high - (len(row.columns) - len(others))
            rows += [Row(others, np.ones_like(others), high=room)] * bool(len(others))
        one = np.ones(1, dtype=np.int64)
        rows += [Row(column * one, one, high=0) for column in sorted(branch.off)]
        rows += [Row(column * one, one, low=1) for own, column in sorted(branch.forced) if own == part]
        return LoadRules(self._rules.indicators, tuple(rows))

    def _solved(self, branch: _Branch) -> _Branch:
        """It ends at the first part without a plan."""
        solutions: list[Solution] = []
        for i, part in enumerate(self._parts):
            rules, known = self._rules_of(i, branch), branch.solutions[i] if branch.solutions else None
            if known is None or known.best is None or not rules.allow(known.best.loads):
                left = len(self._parts) - i
                control = self._share(
                    part.control, left + (BRANCHING_RESERVE - 1) * len(self._parts) * bool(self._shared)
                )
                allowed = control.work.left
                known = part.solve(replace(part.instance, rules=rules) if self._shared else part.instance, control)
                self._control.spend(max(allowed - control.work.left, LEAST_WORK_A_SOLVE) if allowed < math.inf else 0)
                self._certified &= known.certified
                self._cut_short |= known.cut_short
            solutions.append(known)
            if known.best is None:
                break
        return replace(branch, solutions=solutions)

    def _share(self, control: Control, among: int) -> Control:
        whole = self._control
        deadline = time.monotonic() + whole.seconds_left / among
        return replace(control, deadline=deadline, work=Work(whole.work.left / among))
