"""The folds of a history, and how one policy fared on them."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from planner.planning.trials import TrialOutcome
from planner_domain.plans import Options

FOLDS = 4
LEAST_HISTORY = 4
OVERLOADED_AT_MOST = Fraction(1, 20)
"""The buffer is raised only if more of the unseen periods, and more than one, could not take their volume."""
PEAK_WEIGHT = Decimal("0.3")
"""A policy's score is its mean cost plus this times its most expensive period."""


class Fold(NamedTuple):
    train: tuple[int, ...]
    test: tuple[int, ...]


class PolicyRecord(NamedTuple):
    """One policy's results over all folds. Each `short` period got too little; the other unserved ones too much."""

    policy: Options
    outcomes: list[TrialOutcome]

    @property
    def periods(self) -> int:
        return sum(len(outcome.costs) for outcome in self.outcomes)

    @property
    def unserved(self) -> int:
        return sum(outcome.costs.count(None) for outcome in self.outcomes)

    @property
    def short(self) -> int:
        return sum(outcome.charged.count(None) for outcome in self.outcomes)

    @property
    def overloaded(self) -> int:
        return self.unserved - self.short

    @property
    def tolerated(self) -> int:
        """How many periods may be unable to take their volume."""
        return max(1, int(OVERLOADED_AT_MOST * self.periods))

    @property
    def has_plans(self) -> bool:
        return all(outcome.load is not None for outcome in self.outcomes)


class Score(NamedTuple):
    """`dearest` is each fold's dearest period, averaged over the folds."""

    mean: Decimal
    dearest: Decimal

    @property
    def total(self) -> Decimal:
        return self.mean + PEAK_WEIGHT * self.dearest


def folds_of(history: Sequence[int], horizon: int, season: int | None) -> list[Fold]:
    """Each trains on all that came before it, and on a whole season if the history allows."""
    count = len(history)
    if count < LEAST_HISTORY:
        return []
    length = max(horizon, min(13, count // 4))
    last = count - min(length, max(1, count // 5))
    least = max(-(-count // 3), season if season is not None and 3 * season <= 2 * count else 0)
    first = min(last, max(least, last - (FOLDS - 1) * length, 2))
    starts = sorted({first + round(i * (last - first) / (FOLDS - 1)) for i in range(FOLDS)})
    return [Fold(tuple(history[:start]), tuple(history[start : start + length])) for start in starts]
