"""Scenarios as periods: when each starts and ends, their order in time, and how many make a year."""

import re
import statistics
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.periods.dates import DATE_ORDERS, MONTHS, date_readings
from planner.periods.labels import length_of

_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_PERIODS_A_YEAR = {"w": 52, "wk": 52, "week": 52, "kw": 52, "cw": 52, "m": 12, "month": 12, "q": 4, "quarter": 4}
_IN_A_YEAR = {"day": 364, "week": 52, "month": 12, "quarter": 4, "year": 1}
_PERIODS_A_YEAR["jan"] = 12  # in a pattern, it stands for the name of any month


class Period(NamedTuple):
    """A scenario's days, from `start` up to but not including `end`. Both are None unless the names give them."""

    name: str
    start: date | None = None
    end: date | None = None

    def lies_mostly_in(self, other: "Period") -> bool:
        if self.start is None or self.end is None or other.start is None or other.end is None:
            return False
        return 2 * (min(self.end, other.end) - max(self.start, other.start)) > self.end - self.start


class Timeline(NamedTuple):
    """The `periods` in the order in which their names were given.

    Attributes
    ----------
    order
        Their indices, earliest first. Unless `is_known`, it is only the order of the names.
    season
        The number of periods after which demand is likely to repeat itself, if the names tell.
    """

    periods: tuple[Period, ...]
    order: list[int]
    is_known: bool
    season: int | None = None


def timeline(names: Sequence[str]) -> Timeline:
    """Parsed once for each list of names, and shared: do not change it."""
    return _timeline(tuple(names))


@lru_cache(maxsize=32)
def _timeline(names: tuple[str, ...]) -> Timeline:
    return _by_date(names) or _by_number(names) or _unordered(names)


def dated(names: Sequence[str], length: str | None) -> list[Period] | None:
    """With their days, or None unless all the names give them. `length` also holds where periods are missing."""
    found = []
    for period in timeline(names).periods:
        if (start := period.start or first_day(period.name)) is None:
            return None
        known = period if period.end else _from(period.name, start, _IN_A_YEAR["day"])
        found.append(_from(period.name, start, _IN_A_YEAR[length]) if length else known)
    return found


def first_day(name: str) -> date | None:
    """Of a date, or of a period such as 2024-W05 or Jan 2024, if it has only one reading."""
    if days := set(date_readings(name).values()):
        return days.pop() if len(days) == 1 else None
    if re.fullmatch(r"(19|20)\d\d", name):
        return date(int(name), 1, 1)
    return time.periods[0].start if (time := _by_number([name])) else None


def _unordered(names: Sequence[str]) -> Timeline:
    return Timeline(tuple(map(Period, names)), list(range(len(names))), False)


def _by_date(names: Sequence[str]) -> Timeline | None:
    readings = [date_readings(name) for name in names]
    if not all(readings):
        return None
    found = []
    for order in (order for order in DATE_ORDERS if all(order in reading for reading in readings)):
        days = [reading[order] for reading in readings]
        gaps = [(later - earlier).days for earlier, later in pairwise(sorted(days))] or [0]
        unevenness = len(set(gaps)) if max(gaps) > 31 or min(gaps) < 28 else 1
        found.append((unevenness, _ranked(days), statistics.median(gaps), days))
    # Where 01/02/2024 could be either, the reading with even steps is meant; a tie leaves the order open.
    evenest = [reading[1:] for reading in found if reading[0] == min(found)[0]]
    if not evenest or any(order != evenest[0][0] for order, _, _ in evenest):
        return _unordered(names)
    ranked, gap, days = evenest[0]
    season = 364 if gap == 1 else round(365 / gap) if gap else 0
    is_dated = season and all(other == days for _, _, other in evenest)
    periods = (_from(name, day, season) if is_dated else Period(name) for name, day in zip(names, days, strict=True))
    return Timeline(tuple(periods), ranked, True, season if season > 1 else None)


def _by_number(names: Sequence[str]) -> Timeline | None:
    """Names of one pattern, such as week2, 2024-W05, Jan 2024 or Q1/24."""
    patterns, keys = zip(*map(_pattern_and_numbers, names), strict=True)
    if len(set(patterns)) > 1 or not keys[0] or len(set(keys)) < len(keys):
        return None
    if len(keys[0]) == 2 and "year" not in patterns[0] and _ends_with_the_longer_period(patterns[0], keys):
        keys = tuple(key[::-1] for key in keys)
    if len(keys[0]) == 2 and {0, 99} <= {key[0] for key in keys}:  # years of two digits, across the turn of a century
        keys = tuple((year + 100 * (year < 50), period) for year, period in keys)
    words = [word for word in patterns[0] if word in _PERIODS_A_YEAR]
    is_in_a_year = len(keys[0]) == 2 and "year" in patterns[0]
    season = _PERIODS_A_YEAR[words[-1]] if words else 12 if set(map(length_of, names)) == {"month"} else None
    is_dated = is_in_a_year and "fy" not in patterns[0]
    periods = [
        _numbered(n, key[0], key[1], season) if season and is_dated else Period(n)
        for n, key in zip(names, keys, strict=True)
    ]
    if season is None and is_in_a_year:
        season = next((count for count in (4, 12, 52) if max(key[1] for key in keys) <= count + (count == 52)), None)
    if season and len(keys[0]) == 1:
        keys = _across_new_year(keys, season)
    if {"fy", "jan"} <= {*patterns[0]} and len(keys[0]) == 2:
        # Months with a gap in the calendar's order are those of a year that starts at another time.
        months = [12 * year + month for year, month in keys]
        if max(months) - min(months) >= len(months):
            return None
    return Timeline(tuple(periods), _ranked(keys), True, season)


def _numbered(name: str, year: int, number: int, season: int) -> Period:
    """An ISO week, or a month or quarter of the calendar."""
    try:
        start = (
            date.fromisocalendar(year, number, 1) if season == 52 else date(year, (number - 1) * 12 // season + 1, 1)
        )
    except ValueError:
        return Period(name)
    return _from(name, start, season)


def _from(name: str, start: date, season: int) -> Period:
    if 12 % season:
        return Period(name, start, start + timedelta(round(364 / season)))
    years, month = divmod(start.month - 1 + 12 // season, 12)
    return Period(name, start, date(start.year + years, month + 1, min(start.day, 28)))


def _ends_with_the_longer_period(pattern: tuple[str, ...], keys: Sequence[tuple[int, ...]]) -> bool:
    """As Wk1 24, Jan-24, 1/24 and 5 Jan do, and 24 W1 and Jan 5 do not. Years of two digits follow each other."""
    places, columns = [i for i, token in enumerate(pattern) if token in ("#", "jan")], list(zip(*keys, strict=True))
    is_named, may_be_years = [], []
    for i, values in zip(places, map(set, columns), strict=True):
        word = pattern[i - 1] if i and pattern[i - 1] != "jan" else ""
        is_named.append(
            pattern[i] == "jan" or max(values) <= (13 if word == "p" else _PERIODS_A_YEAR.get(word, -2) + 1)
        )
        in_a_row = min(values) >= 10 and max(values) - min(values) < len(values)
        may_be_years.append(not is_named[-1] and (in_a_row or {0, 99} <= values))
    if all(may_be_years):
        return len(set(columns[1])) < len(set(columns[0]))
    return may_be_years[1] or (pattern[places[1]] == "jan" and not may_be_years[0] and not is_named[0])


def _across_new_year(keys: Sequence[tuple[int, ...]], season: int) -> tuple[tuple[int, ...], ...]:
    """Nov, Dec, Jan, Feb are one run, and so are weeks 51, 52 and 1."""
    numbers = sorted(number for (number,) in keys)
    starts = [later for earlier, later in pairwise(numbers) if later - earlier > 1]
    is_one_run = len(starts) == 1 and numbers[0] == 1 and numbers[-1] in (season, season + (season == 52))
    return tuple((number + 100 * (is_one_run and number < starts[0]),) for (number,) in keys)


def _pattern_and_numbers(name: str) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """The numbers come with the year first."""
    pattern, years, others = [], [], []
    name = re.sub(r"^(0[1-9]|1[0-2])(20\d\d)$", r"\1 \2", name)
    for token in _TOKEN.findall(name.casefold()):
        month = next((i for i, full in enumerate(MONTHS, 1) if len(token) > 2 and full.startswith(token)), None)
        if month is not None:
            pattern.append("jan")
            others.append(month)
        elif not token.isascii() or not token.isdigit() or len(token) > 18:
            pattern.append(token)
        elif re.fullmatch(r"(19|20)\d\d", token) and len(_TOKEN.findall(name)) > 1 and not _is_only_number(name):
            pattern.append("year")
            years.append(int(token))
        else:
            pattern.append("#")
            others.append(int(token))
    return tuple(pattern), (*years, *others)


def _is_only_number(name: str) -> bool:
    """As in week2000, which follows week1899 like any other."""
    return re.fullmatch(r"(?!jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d+", name.casefold()) is not None


def _ranked(keys: Sequence[object]) -> list[int]:
    return sorted(range(len(keys)), key=keys.__getitem__)  # type: ignore[arg-type]
