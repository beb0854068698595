"""A buffer for each site from its own swings, pulled towards those of the other sites (shrinkage).

A period is unserved if any one site cannot take its volume. A small site adds as much to that risk as a large one,
and little to the saving, so its buffer is wider: by the square root of how much smaller it is.
"""

import numpy as np
from numpy.typing import NDArray

from planner.periods.timeline import timeline
from planner.planning.smoothing import rolling
from planner_domain.network import Network

Floats = NDArray[np.float64]

MOST_YEARS = 3
YEARS_OF_THE_OTHERS = 1
"""The other sites' swing counts like so many years of a site's own."""
UNSEEN_SWING = 0.08
"""From year to year, where the history is too short to show one."""
SCATTER_WEIGHT = 0.5
"""The quietest period that was seen already allows for much of the scatter."""


def site_margins(network: Network, swings: float) -> tuple[int, ...]:
    """In per cent, for each site or, where demand names its origin, each route."""
    time = timeline(network.scenarios)
    year = time.season if time.season is not None and time.season > 3 else max(8, len(time.order) // 4)
    demand = network.amounts[time.order[-(MOST_YEARS + 1) * year :]].astype(float)
    size = demand[-year:].mean(axis=0)
    margins, used = np.zeros(len(size), dtype=np.int64), size > 0
    if used.any():
        usual_size = (size**2).sum() / size.sum()
        falls = swings * _swings(np.log(demand[:, used] + 1), year) * np.sqrt(np.maximum(usual_size / size[used], 1))
        margins[used] = np.ceil((100 * (1 - np.exp(-falls))).round(6))
    return tuple(margins.tolist())


def _swings(logs: Floats, year: int) -> Floats:
    """How far each level moves from year to year, and how far single periods fall below it."""
    level = rolling(logs, min(year // 4 | 1, len(logs)), np.median)
    scatter = 2 * (np.minimum(logs - level, 0) ** 2).mean(axis=0)
    if 4 * len(logs) >= 5 * year:
        moves = ((level[year:] - level[:-year]) ** 2).mean(axis=0)
    else:
        moves = UNSEEN_SWING**2 + 2 * (np.minimum(level - np.median(logs, axis=0), 0) ** 2).mean(axis=0)
    own, years = np.sqrt(moves + SCATTER_WEIGHT**2 * scatter), max(len(logs) / year - 1, 1)
    others = np.quantile(own, 0.5, method="lower")
    return np.asarray((years * own + YEARS_OF_THE_OTHERS * others) / (years + YEARS_OF_THE_OTHERS))
