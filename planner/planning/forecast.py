"""Forecasts a plan's cost: last year again (a seasonal naive forecast) with a damped trend, and a range around it.

The range follows past changes from year to year. The budget is an empirical quantile of the latest costs, raised by
how far the validation folds overshot that quantile, or by one usual change.
"""

import math
import statistics
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from planner.planning.either_award import Costs
from planner.planning.trials import TrialOutcome

BUDGET_QUANTILE = 0.9
OVERSHOOT_QUANTILE = 0.95
"""Periods of one fold rise and fall together, so there is far less evidence than their number suggests."""
UNTESTED_RISE = Decimal("0.1")
LEAST_RECENT = 12
MOST_YEARS = 4
DAMPING = 0.5
"""The part of last year's change that is expected again."""
USUAL_SWING, YEARS_OF_USUAL = 0.13, 2
"""A total's change from one year to the next, which counts like so many years of the history's own."""
RANGE_SWINGS, BUDGET_SWINGS = 2, 1
"""Eight in ten lie within 1.28 of a known swing. One that rests on a few years needs more."""
WIDEST_YEAR = 2
"""From low to high."""


class CostForecast(NamedTuple):
    """`trend` is the part of `expected_total` that it adds to last year's pattern."""

    budget: Decimal
    expected_total: Decimal
    total_range: tuple[Decimal, Decimal]
    trend: Decimal


def cost_forecast(
    seen: Costs,
    as_they_were: Costs,
    past: Sequence[TrialOutcome],
    season: int | None,
    horizon: int,
    *,
    is_thin: bool,
    volumes: Sequence[int],
) -> CostForecast:
    """`seen` are the plan's costs in time order on the periods as it expects them. `past` are its policy's folds.

    The trend is read from the demand's `volumes` in time order, since a volume that is paid in full hides it.
    """
    latest, lag = _latest(seen, season, horizon), _lag(seen, season, horizon)
    growth = Decimal(math.exp(DAMPING * _trend([*map(Decimal, volumes)], lag))) if season else Decimal(1)
    again, swing = total_again(seen, season, horizon), _swing(as_they_were, lag, horizon)
    overshoots = []
    for outcome in past:
        if (before := _latest(outcome.seen, season, horizon)) and (level := _size(before)):
            high = _quantile(before, BUDGET_QUANTILE)
            overshoots += [(cost - high) / level for cost in outcome.charged if cost is not None]
    rise = max(Decimal(0), _quantile(overshoots, OVERSHOOT_QUANTILE)) if overshoots else UNTESTED_RISE
    high = _quantile(latest, BUDGET_QUANTILE)
    budget = high + max(rise * _size(latest), abs(high) * (growth * Decimal(math.exp(BUDGET_SWINGS * swing)) - 1))
    # One calm year does not rule out a year like the one before it.
    budget = max(budget, _quantile([cost for cost in seen[-2 * len(latest) :] if cost is not None], BUDGET_QUANTILE))
    if is_thin:
        budget = max(budget, max(latest) + UNTESTED_RISE * _size(latest) / 2)
    width = math.exp(RANGE_SWINGS * swing)
    width = min(width, math.sqrt(WIDEST_YEAR) - 1e-3) if 2 * horizon >= lag else width
    total = round(again * growth, 2)
    low, high = sorted(round(total * Decimal(factor), 2) for factor in (1 / width, width))
    return CostForecast(Decimal(math.ceil(budget * 100)) / 100, total, (low, high), total - round(again, 2))


def total_again(costs: Costs, season: int | None, horizon: int) -> Decimal:
    """Over the horizon, if the latest periods came again."""
    latest = _latest(costs, season, horizon) or [Decimal(0)]
    # The seasons' order tells which past period a coming one is like. Without one, any is as likely.
    rounds, rest = divmod(horizon, len(latest))
    mean = sum(latest, Decimal(0)) / len(latest)
    return rounds * len(latest) * mean + (sum(latest[:rest], Decimal(0)) if len(latest) == season else rest * mean)


def periods_needed(season: int | None, horizon: int) -> int:
    """The most of a history that a forecast looks at."""
    return MOST_YEARS * max(season or 0, horizon, LEAST_RECENT)


def _trend(volumes: Sequence[Decimal], lag: int) -> float:
    """The median change against a year before, so that a peak is none. It counts as far as the periods agree on it."""
    changes = _log_ratios(volumes[lag:][-lag:], volumes[:-lag][-lag:])
    if 2 * len(changes) < lag or not (usual := statistics.median(changes)):
        return 0
    return usual * (usual**2 / (usual**2 + statistics.pvariance(changes))) ** 3


def _swing(costs: Costs, lag: int, horizon: int) -> float:
    """The usual change of a total over the horizon against a year before, as a logarithm."""
    span = min(horizon, lag)
    windows = (costs[end - span : end] for end in range(span, len(costs) + 1))
    totals = [None if None in window else sum(filter(None, window), Decimal(0)) for window in windows]
    changes = _log_ratios(totals[lag:], totals)
    years = (len(changes) + span - 1) / lag if changes else 0
    own = statistics.fmean(change**2 for change in changes) if changes else 0
    return math.sqrt((years * own + YEARS_OF_USUAL * USUAL_SWING**2) / (years + YEARS_OF_USUAL))


def _log_ratios(later: Sequence[Decimal | None], earlier: Sequence[Decimal | None]) -> list[float]:
    return [math.log(a / b) for a, b in zip(later, earlier, strict=False) if a and b and a > 0 and b > 0]


def _lag(costs: Costs, season: int | None, horizon: int) -> int:
    return season if season is not None and season > 3 else max(LEAST_RECENT, horizon, len(costs) // 2)


def _latest(costs: Costs, season: int | None, horizon: int) -> list[Decimal]:
    return [cost for cost in costs[-_lag(costs, season, horizon) :] if cost is not None]


def _size(costs: Sequence[Decimal]) -> Decimal:
    return sum(map(abs, costs), Decimal(0)) / len(costs)


def _quantile(values: Sequence[Decimal], share: float) -> Decimal:
    return sorted(values)[math.ceil(share * len(values)) - 1]
