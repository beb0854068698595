"""Brings past spot rates to today's level and keeps their pattern: a classical decomposition into trend and season."""

from dataclasses import replace
from typing import NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from planner.model.market import rates_of, with_rates
from planner.periods.timeline import timeline
from planner.planning.smoothing import rolling
from planner_domain.amounts import UNSET
from planner_domain.log_demand import is_as_paid
from planner_domain.network import COST, LANE, Network

Floats = NDArray[np.float64]

LEAST_PERIODS = 6
WORTH_RESCALING = 0.05
NOISE, SURE = 0.05, 0.25
"""How far the latest level lies from the last year's mean: up to the first it is ignored, from the second it holds."""
ROUNDS_OF_POOLING = 8


class _Levels(NamedTuple):
    """`factors` are scenarios by series. Each lane follows one of them, or with -1 none."""

    series_of_lane: NDArray[np.int64]
    factors: Floats


def has_moving_rates(network: Network) -> bool:
    return bool(_levels(network).factors.size)


def rates_have_moved(network: Network) -> bool:
    """Whether today's level differs enough from some past one to plan on it."""
    series, factors = _levels(network)
    return bool(factors.size and np.abs(factors - 1)[:, series[series >= 0]].mean(axis=1).max() > WORTH_RESCALING)


def at_todays_rates(network: Network) -> Network:
    """Only a lane whose rate is given for most periods has a level. A surge in a few stays as it is."""
    series, factors = _levels(network)
    if not factors.size:
        return network
    rates, lanes = rates_of(network, moving := np.flatnonzero(series >= 0)), list(network.lanes)
    moved = np.rint(rates * factors[:, series[moving]])
    is_needed = _is_shipped(network, moving)
    means = np.rint(np.average(moved, axis=0, weights=is_needed + 1e-9)).astype(np.int64)
    for lane, mean in zip(moving.tolist(), means.tolist(), strict=True):
        lanes[lane] = msgspec.structs.replace(lanes[lane], cost=mean)
    changed = np.where(is_needed, moved.astype(np.int64), UNSET)
    return with_rates(
        replace(network, lanes=tuple(lanes), rates_since={}),
        dict(zip(moving.tolist(), changed.T, strict=True)),
        overriding=True,
    )


def _levels(network: Network) -> _Levels:
    time, series = timeline(network.scenarios), np.full(len(network.lanes), -1)
    given = np.bincount(network.changes[network.changes[:, COST] != UNSET, LANE], minlength=len(series))
    if time.season is None or len(time.order) < LEAST_PERIODS or not given.any():
        return _Levels(series, np.empty((len(time.order), 0)))
    is_paid = np.array([*map(is_as_paid, network.lanes)])
    own = np.flatnonzero((2 * given > len(time.order)) & ~is_paid)
    rates = rates_of(network, own).astype(float)
    own, rates = own[(rates > 0).all(axis=0)], rates[:, (rates > 0).all(axis=0)]
    series[own], since = np.arange(len(own)), [network.rates_since.get(network.lanes[i].name, np.nan) for i in own]
    if given[is_paid].any():
        series[is_paid], since = len(own), [*since, np.nan]
        rates = np.column_stack([rates, _pooled(network, np.flatnonzero(is_paid), time.order)])
    factors = np.empty_like(rates)
    factors[time.order] = _to_today(rates[time.order], np.array(since), time.season)
    return _Levels(series, factors)


def _to_today(rates: Floats, since: Floats, year: int) -> Floats:
    """For series in time order. `since` is how each has moved after its last period, where that is known."""
    adjusted = rates / _seasonal(rates, year)
    trend = rolling(adjusted, min(year, len(rates)) // 2 | 1, np.median)
    usual = adjusted[-year:].mean(axis=0)
    move = np.log(np.where(np.isnan(since), trend[-1], adjusted[-1] * since) / usual)
    today = usual * np.exp(move * ((np.abs(move) - NOISE) / (SURE - NOISE)).clip(0, 1))
    return np.asarray(today / trend / (adjusted / trend)[-year:].mean(axis=0))


def _seasonal(rates: Floats, year: int) -> Floats:
    """What the time of year does to a rate. One year cannot tell that from a trend."""
    if len(rates) < 2 * year:
        return np.ones_like(rates)
    # A median follows a step. One more year without any pattern keeps what only one year shows from counting.
    ratios, plain = rates / rolling(rates, year | 1, np.median), np.ones((1, rates.shape[1]))
    usual = np.array([np.median(np.vstack([ratios[start::year], plain]), axis=0) for start in range(year)])
    return np.asarray((usual / usual.mean(axis=0))[np.arange(len(rates)) % year])


def _is_shipped(network: Network, lanes: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Scenarios by these lanes. What was paid is a rate only where something was shipped."""
    found, column = np.ones((len(network.scenarios), len(lanes)), bool), {r: i for i, r in enumerate(network.pairs)}
    for i, lane in enumerate(network.lanes[i] for i in lanes):
        if is_as_paid(lane):
            found[:, i] = network.pair_demand[:, column[lane.route]] > 0 if lane.route in column else False
    return found


def _pooled(network: Network, lanes: NDArray[np.int64], order: list[int]) -> Floats:
    """One index for routes too thin to have their own: the periods' effects in a two-way fit of log rates."""
    rates = rates_of(network, lanes)
    period, lane = np.nonzero(_is_shipped(network, lanes) & (rates > 0))
    logs, index = np.log(rates[period, lane]), np.zeros(len(rates))
    in_period, on_lane = np.bincount(period, minlength=len(rates)), np.bincount(lane, minlength=len(lanes)).clip(1)
    for _ in range(ROUNDS_OF_POOLING):
        usual = np.bincount(lane, logs - index[period], len(lanes)) / on_lane
        index = np.bincount(period, logs - usual[lane], len(rates)) / in_period.clip(1)
    if len(seen := np.flatnonzero(in_period[order])):
        index[order] = np.interp(np.arange(len(order)), seen, index[order][seen])
    return np.exp(index)
