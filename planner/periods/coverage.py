"""Which periods the dates of a history cover only in part."""

from collections.abc import Collection
from datetime import date, timedelta

import numpy as np

from planner_domain.log_demand import follows_its_log
from planner_domain.network import Network
from planner_domain.shipments import period_name

MOST_MISSING = 0.1
"""Of a period's working days. A month that starts with a holiday is whole."""
_LONGEST = 366


def partly_covered(days: Collection[date], length: str) -> list[str]:
    """The first and the last period, if the dates begin or end inside them. Weekdays with no rows do not count."""
    if len(days) <= len({period_name(day, length) for day in days}):
        return []
    working = [any(day.weekday() == weekday for day in days) for weekday in range(7)]
    ordered = np.array(sorted(days), dtype="datetime64[D]")
    usual_step = np.median(np.busday_count(ordered[:-1], ordered[1:], weekmask=working))
    found = []
    for edge, outwards in ((min(days), -1), (max(days), 1)):
        name, around = period_name(edge, length), (edge + timedelta(i) for i in range(-_LONGEST, _LONGEST))
        own = [day for day in around if working[day.weekday()] and period_name(day, length) == name]
        missing = sum((day - edge).days * outwards > 0 for day in own)
        found += [name] if missing > MOST_MISSING * len(own) and missing >= usual_step else []
    return list(dict.fromkeys(found))


def partial_periods(network: Network) -> tuple[str, ...]:
    """Those of its scenarios that its log, or the dated rows of its files, cover only in part."""
    partial = network.provenance.partial_periods
    if network.shipments and follows_its_log(network):
        partial = tuple(partly_covered(network.shipments.days, str(network.labels.period)))
    return tuple(name for name in partial if name in network.scenarios)
