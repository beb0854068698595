"""How far spot rates or demand can fall before an award stops paying: its saving on a grid of changes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from planner.model.aim import repeated
from planner.model.market import rates_of, with_rates
from planner.planning.either_award import costs_of, least_loads, loads_of
from planner.planning.trials import take_or_pay
from planner.results import Yardstick
from planner_domain import rounding
from planner_domain.contracts import MarketCase, Sensitivity
from planner_domain.network import Network
from planner_domain.plans import Plan

Floats = NDArray[np.float64]

MARKETS = (-100, -50, -30, -15, 0, 25, 50)
FALLS = (0, 10, 20, 35, 50, 75, 100)
"""In per cent. Between two of them the saving is taken to be straight."""
MOST_CELLS = 6_000
"""Lanes times scenarios at each point. A larger network is priced on a sample, from cheap to expensive."""
FEWEST_SCENARIOS = 2
NOISE = 1e-6


def sensitivity(plan: Plan, network: Network, nothing: Yardstick) -> Sensitivity | None:
    """None where no saving is stated. A volume that must move and no longer can is paid in full."""
    if nothing.mean is None or nothing.plan_mean is None or all(contract.signed for contract in plan.contracts):
        return None
    served = [i for i, cost in enumerate(nothing.costs) if cost is not None]
    ranked = sorted(served, key=lambda i: nothing.costs[i] or 0)
    count = min(len(served), max(FEWEST_SCENARIOS, MOST_CELLS // len(network.lanes)))
    sample = network.keeping(sorted(ranked[(2 * i + 1) * len(ranked) // (2 * count)] for i in range(count)))
    ours, theirs = _mean_costs(plan, sample)
    if np.isnan([ours, theirs]).any():
        return None
    # The sample tells only the changes, so that the costs as they are stay exact.
    usual = MARKETS.index(0)
    ours, theirs = (
        _anchored(costs, usual, float(mean)) for costs, mean in ((ours, nothing.plan_mean), (theirs, nothing.mean))
    )
    by_market, by_fall = np.split(theirs - ours, [len(MARKETS)])
    pays = by_market[usual] > 0
    cases = zip(MARKETS, ours, theirs, strict=False)
    return Sensitivity(
        spot_fall=_break_even([-change for change in MARKETS[usual::-1]], by_market[usual::-1]) if pays else 0.0,
        demand_fall=_break_even(FALLS, [by_market[usual], *by_fall]) if pays else 0.0,
        spot_rise=None if pays else _break_even(MARKETS[usual:], -by_market[usual:]),
        cases=tuple(MarketCase(change / 100, _cents(a), _cents(b)) for change, a, b in cases if change > -100),
        sample=count if count < len(served) else None,
    )


def _mean_costs(plan: Plan, sample: Network) -> tuple[Floats, Floats]:
    """With the award and without it, for each of `MARKETS` and then of `FALLS`, in one model."""
    points, spot = len(MARKETS) + len(FALLS) - 1, np.flatnonzero([not lane.contract for lane in sample.lanes])
    usual = rates_of(sample, spot)
    rates = np.concatenate([rounding.nearest(usual, Fraction(100 + change, 100)) for change in MARKETS])
    rates = np.concatenate([rates, np.tile(usual, (len(FALLS) - 1, 1))])
    fallen = [rounding.keeping_totals(sample.amounts, Fraction(100 - fall, 100)) for fall in FALLS[1:]]
    stacked = repeated(sample, [str(point) for point in range(points)])
    stacked = stacked.with_amounts(np.concatenate([*[sample.amounts] * len(MARKETS), *fallen]))
    stacked = with_rates(stacked, dict(zip(spot.tolist(), rates.T, strict=True)), overriding=True)
    stacked = take_or_pay(replace(stacked, rules=()))
    both = np.array(
        [costs_of(stacked, loads) for loads in (loads_of(plan, stacked), least_loads(stacked))], dtype=float
    )
    both = both.reshape(2, points, -1)
    weights = np.array(sample.weights, dtype=float) * ~np.isnan(both).any(axis=(0, 1))
    means = np.nan_to_num(both) @ weights / weights.sum() if weights.any() else both[..., 0] * np.nan
    return means[0], means[1]


def _anchored(costs: Floats, usual: int, exact: float) -> Floats:
    own = float(costs[usual])
    return costs * (exact / own) if own * exact > 0 else costs + (exact - own)


def _break_even(changes: Sequence[int], savings: Sequence[float] | Floats) -> float | None:
    """The first change at which the saving turns into a loss, rounded down to a tenth of a per cent."""
    for (near, saved), (far, lost) in pairwise(zip(changes, savings, strict=True)):
        if lost < -NOISE:
            return math.floor(10 * (near + (far - near) * max(saved, 0) / (max(saved, 0) - lost)) + 1e-6) / 1000
    return None


def _cents(amount: float) -> Decimal:
    return round(Decimal(amount), 2)
