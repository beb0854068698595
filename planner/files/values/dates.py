"""Dates as the names of the days, weeks or months they fall in."""

import re
from contextlib import suppress
from datetime import date, timedelta

from planner.files.context import Context, shown
from planner.files.options import Period
from planner.files.values.cells import Cells
from planner.presenting.words import some
from planner_db.records.errors import Choice

MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = re.compile(r"([T ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?)$", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
DATE_ORDERS = ("dmy", "mdy", "ymd")
_ORDER_CHOICES = tuple(
    Choice(label, "date-order", order)
    for order, label in zip(DATE_ORDERS, ("day first", "month first", "year first"), strict=True)
)


def period_names(cells: Cells, period: Period, context: Context) -> dict[int, str]:
    """The period of each code that is a date. The others are reported."""
    days = read_dates(cells, context)
    if days and len(days) == len(cells.distinct):
        _note_thin_periods(cells.sheet.label, set(days.values()), period, context)
    return {code: _name(day, period) for code, day in days.items()}


def read_dates(cells: Cells, context: Context) -> dict[int, date]:
    """The day of each code that is a date. The others are reported."""
    readings = {code: date_readings(text) for code, text in cells.distinct.items()}
    # One date like 13/01/2024 proves the order of its whole column.
    possible = [order for order in DATE_ORDERS if all(order in found for found in readings.values() if found)]
    orders = [context.options.date_order] if context.options.date_order else possible
    days: dict[int, date] = {}
    problems, undecided = {}, {}
    for code, found in readings.items():
        text, candidates = shown(cells.distinct[code]), sorted({found[o] for o in orders if o in found})
        if len(candidates) == 1:
            days[code] = candidates[0]
        elif candidates:
            problem = f"{text} could be {' or '.join(map(str, candidates))}"
            undecided[code] = problem, "Name the order with --date-order dmy, mdy or ymd"
        elif found:
            problems[code] = (
                f"{text} is not in the date order of the rest",
                "Check --date-order, or write 2024-01-31",
            )
        else:
            problems[code] = f"{text} is not a date", "Write it as in 2024-01-31"
    cells.report(context, problems)
    cells.report(context, undecided, _ORDER_CHOICES, Choice("dmy, mdy or ymd", "date-order", "ORDER"))
    return days


def date_readings(text: str) -> dict[str, date]:
    """The date under each order that gives one."""
    text = _WEEKDAY.sub("", _TIME.sub("", text[:60])).casefold()
    if re.fullmatch(r"(19|20)[0-9]{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=\d)(st|nd|rd|th)", "", text).rstrip("."))
    found = {}
    for order in DATE_ORDERS if len(parts) == 3 else ():
        day, month, year = (parts[order.index(letter)] for letter in "dmy")
        named = [str(i) for i, name in enumerate(MONTHS, 1) if len(month) > 2 and name.startswith(month)]
        if re.fullmatch(
            r"[0-9]{1,2} [0-9]{1,2} ([0-9]{2}|[12][0-9]{3})", f"{day} {(month := [*named, month][0])} {year}"
        ):
            with suppress(ValueError):
                found[order] = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    # A leading year or a month's name leaves nothing to choose, whatever the other cells do.
    if len(found) == 1 and (len(parts[0]) == 4 or not "".join(parts).isdigit()):
        return dict.fromkeys(DATE_ORDERS, *found.values())
    return found


def _name(day: date, period: Period) -> str:
    if period == "week":
        year, week, _ = day.isocalendar()
        return f"{year}-W{week:02d}"
    return day.isoformat()[: 7 if period == "month" else 10]


def _note_thin_periods(label: str, days: set[date], period: Period, context: Context) -> None:
    """A cut-off period looks like very low demand, and the lowest demand caps the contracts."""
    first, last = min(days), max(days)
    present = {_name(day, period) for day in days}
    spanned = {_name(first + timedelta(i), period) for i in range((last - first).days)}
    if empty := sorted(spanned - present):
        context.notices.append(f"{label}: {period}s without a row are not scenarios: {some(empty)}.")
    weekend = timedelta(3)
    cut = [
        _name(d, period)
        for d, out in ((first, -weekend), (last, weekend))
        if _name(d + out, period) == _name(d, period)
    ]
    if cut and len(days) > len(present):
        context.notices.append(
            f"{label}: the dates run from {first} to {last}, so {some(dict.fromkeys(cut))} may be incomplete."
        )


def likely_days(cells: Cells, context: Context) -> dict[int, date]:
    """To judge a column by, so an unclear order of day and month is no fault here."""
    readings = {code: found for code, text in cells.distinct.items() if (found := date_readings(text))}
    likeliest = max(DATE_ORDERS, key=lambda o: sum(o in found for found in readings.values()))
    order = context.options.date_order or likeliest
    return {code: found[order] for code, found in readings.items() if order in found}
