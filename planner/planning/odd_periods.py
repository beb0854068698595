"""Finds outliers in demand by their distance from a rolling median, in robust standard deviations (a Hampel filter)."""

import numpy as np
from numpy.typing import NDArray

from planner.periods.timeline import Timeline, timeline
from planner.planning.smoothing import rolling
from planner_domain.advice import OddPeriod
from planner_domain.network import Network

Floats = NDArray[np.float64]

LEAST_PERIODS = 8
NEIGHBOURS = 6
"""On each side. Their median is not moved by a run of up to five odd periods."""
FAR = 8
"""In robust standard deviations."""
ODD_PERIOD_SHARE, ODD_CELL_SHARE = 0.3, 0.02
"""The least that must be misplaced, as a share of a usual period's demand."""
ODD_CELL_FACTOR = 4
MOST_CELLS = 4_000_000
"""Beyond this, only the busiest sites are looked at."""


def odd_periods(network: Network) -> tuple[OddPeriod, ...]:
    """A period is held against its neighbours, and is not odd if it looks like most, or like another year's."""
    count = len(network.scenarios)
    names = list(map(str, network.pairs)) or [site.name for site in network.sites]
    amounts = network.amounts
    totals = amounts.sum(axis=0, dtype=float)
    sites = np.argsort(-totals, kind="stable")[: min(np.count_nonzero(totals), MOST_CELLS // count)]
    if count < LEAST_PERIODS or not len(sites):
        return ()
    time = timeline(network.scenarios)
    demand = amounts[time.order][:, sites].astype(float)
    usual = _usual(demand, time)
    volume, off = np.maximum(usual.sum(axis=1), 1), np.abs(demand - usual)
    unlike = np.minimum(off, _unlike_other_years(demand, usual, time))
    # Beside a long peak, an ordinary period is unlike its neighbours.
    from_the_middle = np.abs(demand - np.median(demand, axis=0))
    is_ordinary = from_the_middle.sum(axis=1) < unlike.sum(axis=1) / 2
    unlike[is_ordinary] = np.minimum(unlike, from_the_middle)[is_ordinary]

    shares = unlike.sum(axis=1) / volume
    whole = shares > max(ODD_PERIOD_SHARE, np.median(shares) + FAR * _spread(shares), 2.5 * np.median(shares))
    # Counts scatter by their square root, so a site that is mostly idle is allowed that much too.
    scatter = np.maximum(1.5 * np.median(off, axis=0), np.sqrt(usual + 1) / 2)
    lopsided = (demand > ODD_CELL_FACTOR * usual) | (demand * ODD_CELL_FACTOR < usual)
    least = ODD_PERIOD_SHARE if network.shipments else ODD_CELL_SHARE  # in a log, a burst on one route is no slip
    cells = lopsided & (unlike > FAR * scatter) & (unlike > least * volume[:, None]) & ~whole[:, None]
    cells[:, cells.sum(axis=0) > max(2, count // 20)] = False  # a site that often jumps is just like that

    found = []
    for i in np.flatnonzero(whole | cells.any(axis=1)).tolist():
        site = None if whole[i] else int(np.argmax(unlike[i] * cells[i]))
        part = slice(None) if site is None else site
        figures = (round(float(np.sum(values[i, part]))) for values in (demand, usual, off))
        found.append(
            OddPeriod(
                scenario=network.scenarios[time.order[i]],
                site=None if site is None else names[sites[site]],
                **dict(zip(("demand", "usual", "misplaced"), figures, strict=True)),
            )
        )
    return tuple(found)


def _usual(demand: Floats, time: Timeline) -> Floats:
    count, width = len(demand), 2 * NEIGHBOURS + 1
    if not time.is_known or count <= width:
        return np.broadcast_to(np.median(demand, axis=0), demand.shape)
    return rolling(demand, width, np.median)


def _unlike_other_years(demand: Floats, usual: Floats, time: Timeline) -> Floats:
    """The distance to the same time a season earlier or later, at today's level. A feast may move by a period."""
    nearest = np.full(demand.shape, np.inf)
    if time.season is None or len(demand) < 2 * time.season:
        return nearest
    level = np.maximum(usual.sum(axis=1), 1)
    slack = (-1, 0, 1) if time.season > 12 else (0,)
    for shift in (side * (time.season + more) for side in (-1, 1) for more in slack):
        here = np.arange(max(0, -shift), min(len(demand), len(demand) - shift))
        other = demand[here + shift] * (level[here] / level[here + shift])[:, None]
        peak = np.maximum(other.sum(axis=1) / level[here], 1)  # a peak scatters in proportion to its height
        at_either_level = np.minimum(np.abs(demand[here] - other), np.abs(demand[here] - demand[here + shift]))
        nearest[here] = np.minimum(nearest[here], at_either_level / peak[:, None])
    return nearest


def _spread(values: Floats) -> float:
    return float(1.4826 * np.median(np.abs(values - np.median(values))))
