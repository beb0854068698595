"""What the coming periods will cost, from the latest ones and from how far such guesses were off before."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from planner.planning.trials import Costs, Outcome

NINE_IN_TEN = 0.9
WITH_ROOM_FOR_CHANCE = 0.95
"""Periods of one fold rise and fall together, so there is far less evidence than their number suggests."""
UNTESTED_RISE = Decimal("0.1")
LEAST_RECENT = 12


class Outlook(NamedTuple):
    budget: Decimal
    expected_total: Decimal


def outlook(seen: Costs, past: Sequence[Outcome], season: int | None, horizon: int, is_thin: bool) -> Outlook:
    """`seen` are the plan's costs in time order, and `past` the folds of the same way of planning."""
    overshoots, drifts = [], []
    for outcome in past:
        if (before := _latest(outcome.seen, season, horizon)) and (level := _size(before)):
            high = _quantile(before, NINE_IN_TEN)
            came = [(i, cost) for i, cost in enumerate(outcome.charged) if cost is not None]
            overshoots += [(cost - high) / level for _, cost in came]
            drifts += [(cost - before[i % len(before)]) / level for i, cost in came]
    latest = _latest(seen, season, horizon)
    rise = max(Decimal(0), _quantile(overshoots, WITH_ROOM_FOR_CHANCE)) if overshoots else UNTESTED_RISE
    budget = _quantile(latest, NINE_IN_TEN) + rise * _size(latest)
    # One calm year does not rule out a year like the one before it.
    budget = max(budget, _quantile([cost for cost in seen[-2 * len(latest) :] if cost is not None], NINE_IN_TEN))
    if is_thin:
        budget = max(budget, max(latest) + UNTESTED_RISE * _size(latest) / 2)
    # The seasons' order tells which past period a coming one is like. Without one, any is as likely.
    rounds, rest = divmod(horizon, len(latest))
    mean = sum(latest, Decimal(0)) / len(latest)
    total = rounds * len(latest) * mean + (sum(latest[:rest], Decimal(0)) if len(latest) == season else rest * mean)
    drift = sum(drifts, Decimal(0)) / len(drifts) if drifts and not is_thin else 0
    return Outlook(Decimal(math.ceil(budget * 100)) / 100, round(total + horizon * drift * _size(latest), 2))


def _latest(costs: Costs, season: int | None, horizon: int) -> list[Decimal]:
    count = season if season is not None and season > 7 else max(LEAST_RECENT, horizon, len(costs) // 2)
    return [cost for cost in costs[-count:] if cost is not None]


def _size(costs: Sequence[Decimal]) -> Decimal:
    return sum(map(abs, costs), Decimal(0)) / len(costs)


def _quantile(values: Sequence[Decimal], share: float) -> Decimal:
    return sorted(values)[math.ceil(share * len(values)) - 1]
