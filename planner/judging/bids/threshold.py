"""The highest rate at which a bid wins, in few tries."""

import math
from collections.abc import Callable

from planner_db.records.amounts import TICKS
from planner_db.records.tables import Lane

CENT = TICKS // 100


def rate_step(rate: int) -> int:
    """In ticks: a cent, unless the rate is so small that a cent would be coarse."""
    return CENT if abs(rate) >= TICKS else 1


def highest_winning(loss_at: Callable[[int], float], wins: int, loses: int) -> int:
    """The whole number n with a negative `loss_at(n)` and none at n + 1, between one that wins and one that loses.

    The loss is mostly a straight line, so two tries by the secant are followed by one that halves.
    """
    below, above, tries = loss_at(wins), loss_at(loses), 0
    while loses - wins > 1:
        tries += 1
        share = below / (below - above) if tries % 3 and math.isfinite(below - above) else 0.5
        guess = min(max(wins + int(share * (loses - wins)), wins + 1), loses - 1)
        if (loss := loss_at(guess)) < 0:
            wins, below = guess, loss
        else:
            loses, above = guess, loss
    return wins


def shortfall_at(lane: Lane, rate: int) -> int:
    """A bid's price for a unit that is not shipped keeps its share of the rate, as under take-or-pay."""
    given = lane.shortfall_cost or 0
    return given * rate // lane.cost if lane.cost > 0 else given
