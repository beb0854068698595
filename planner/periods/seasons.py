"""The season of each scenario."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from planner.formats import some
from planner.periods.dates import MONTHS
from planner.periods.labels import length_of
from planner.periods.timeline import Period, dated, timeline
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.options import CALENDAR, SeasonKind

_QUARTERS, _MONTHS = CALENDAR["quarter"], CALENDAR["month"]


def with_seasons(network: Network, kind: SeasonKind, known: Mapping[str, str | None] | None = None) -> Network:
    """With a season for each scenario. `known` are named ones from elsewhere. Raises `UsageError` if one has none."""
    names = network.scenarios
    own = {name: season for name, season in zip(names, network.seasons, strict=False) if season}
    found = season_names(names, kind, {**(known or {}), **own}, network.labels.period)
    if lacking := [name for name, season in zip(names, found, strict=True) if season is None]:
        raise UsageError(Message("no_named_season" if kind == "named" else "no_dated_season", names=some(lacking)))
    return network if tuple(found) == network.seasons else replace(network, seasons=tuple(found))


def season_names(
    names: Sequence[str], kind: SeasonKind, known: Mapping[str, str | None], length: str | None
) -> list[str | None]:
    """For each period, or None where it has no season."""
    if kind == "named":
        return _named_like(known, names, length)
    if periods := dated(names, None):
        return [_season_on(period.start, kind) if period.start else None for period in periods]
    return [_without_a_year(name, kind) for name in names]


def by_season(network: Network) -> dict[str, list[int]]:
    """After `with_seasons`, the scenarios of each season that has any, in the order of the year."""
    is_calendar = set(network.seasons) <= {*_QUARTERS, *_MONTHS}
    in_time = _QUARTERS + _MONTHS if is_calendar else [network.seasons[i] for i in timeline(network.scenarios).order]
    found: dict[str | None, list[int]] = {season: [] for season in in_time}
    for scenario, season in enumerate(network.seasons):
        found[season].append(scenario)
    return {season: scenarios for season, scenarios in found.items() if season and scenarios}


def _season_on(day: date, kind: SeasonKind) -> str:
    return _QUARTERS[(day.month - 1) // 3] if kind == "quarter" else _MONTHS[day.month - 1]


def _named_like(known: Mapping[str, str | None], names: Sequence[str], length: str | None) -> list[str | None]:
    """For each of `names`, its season in `known`, or else that of the same time in another year, the latest first."""
    seasons = {name: season for name, season in known.items() if season}
    if not seasons or seasons.keys() >= set(names):
        return [seasons.get(name) for name in names]
    periods = {period.name: period for period in dated([*dict.fromkeys([*seasons, *names])], length) or ()}
    named = sorted((periods[name] for name in seasons if periods), key=lambda period: period.start or date.min)[::-1]

    def inherited(name: str) -> str | None:
        return next((seasons[other.name] for other in named if _is_same_time(periods[name], other)), None)

    return [seasons.get(name) or inherited(name) for name in names]


def _is_same_time(period: Period, other: Period) -> bool:
    if period.start is None or other.start is None or other.end is None:
        return False
    days = (period.start - other.start).days % 365.25
    return (
        2 * min(days, 365.25 - days) <= (other.end - other.start).days + 2
        and abs((period.start - other.start).days) > 300
    )


def _without_a_year(name: str, kind: SeasonKind) -> str | None:
    """As in `Jan`, `FY24 P07 Jan` or `Q3`. A fiscal year's quarters are not the calendar's."""
    words = re.findall(r"[a-z]{3,}", name.casefold())
    months = [i for i, month in enumerate(MONTHS, 1) if any(map(month.startswith, words))]
    if len(months) == 1 and length_of(name) in ("month", "day"):
        return _season_on(date(2000, months[0], 1), kind)
    return name.upper() if kind == "quarter" and name.upper() in _QUARTERS else None
