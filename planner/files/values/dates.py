"""Dates as the names of the days, weeks or months they fall in."""

import re
from datetime import date, timedelta

from planner.files.context import Context, blank, or_else, shown
from planner.files.formats.sheet import MIXED, Typed
from planner.files.options import WHICH, PeriodLength
from planner.files.values.cells import Cells
from planner.formats import some
from planner.periods.coverage import partly_covered
from planner.periods.dates import DATE_ORDERS, date_readings
from planner_domain.errors import Choice
from planner_domain.shipments import period_name

_ORDER_CHOICES = tuple(
    Choice(label, "date-order", order)
    for order, label in zip(DATE_ORDERS, ("day first", "month first", "year first"), strict=True)
)


def period_names(cells: Cells, period: PeriodLength, context: Context) -> dict[int, str]:
    """The period of each code that is a date. The others are reported."""
    days = read_dates(cells, context)
    if days and len(days) == len(cells.distinct):
        note_thin_periods(cells.sheet.label, set(days.values()), period, context)
    return {code: period_name(day, period) for code, day in days.items()}


def read_dates(cells: Cells, context: Context) -> dict[int, date]:
    """The day of each code that is a date. The others are reported."""
    readings = {code: date_readings(text) or day_of_number(text) for code, text in cells.distinct.items()}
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
                or_else("Write it as 2024-01-31", "check --date-order"),
            )
        else:
            problems[code] = f"{text} is not a date", "Write it as in 2024-01-31"
    cells.report(context, problems)
    cells.report(context, undecided, _ORDER_CHOICES, blank("date-order", WHICH))
    return days | _turned_back(cells, days, context) if cells.sheet.delimiter in (None, MIXED) else days


def _turned_back(cells: Cells, days: dict[int, date], context: Context) -> dict[int, date]:
    """A spreadsheet that expects the other order converts dates up to the 12th, wrongly, and leaves the rest."""
    converted = {code: day for code, day in days.items() if isinstance(cells.distinct[code], Typed)}
    left = [code for code in days if code not in converted and re.match(r"\d\d?[-/.]\d\d?[-/.]", cells.distinct[code])]
    if not left or any(days[code].day <= 12 for code in left) or any(day.day > 12 for day in converted.values()):
        return {}
    turned = {code: date(day.year, day.day, day.month) for code, day in converted.items() if day.day != day.month}
    if turned and context.options.excel_dates is None:
        code, first, last = next(iter(turned)), min(map(days.__getitem__, left)), max(map(days.__getitem__, left))
        problem = (
            f"dates up to the 12th are dates, and later ones such as {shown(cells.distinct[left[0]])} are text, so a "
            f"spreadsheet may have swapped day and month: {days[code]} would be {turned[code]}"
        )
        strays = [
            sum(not first - timedelta(31) < own[c] < last + timedelta(31) for c in turned) for own in (turned, days)
        ]
        choices = (
            Choice("to turn them back", "excel-dates", "swapped"),
            Choice("if they are right", "excel-dates", "right"),
        )
        context.ask(
            cells.place(int(cells.among([code]).argmax())),
            problem,
            choices,
            None if strays[0] < strays[1] else blank("excel-dates", WHICH),
        )
    return turned if context.options.excel_dates == "swapped" else {}


def day_of_number(text: str) -> dict[str, date]:
    """A spreadsheet counts days from 1900, and shows that number where the format is lost. These are 1982 to 2064."""
    found = re.fullmatch(r"([345][0-9]{4})([.,][0-9]+)?", text)
    return dict.fromkeys(DATE_ORDERS, date(1899, 12, 30) + timedelta(int(found[1]))) if found else {}


def note_thin_periods(label: str, days: set[date], period: str, context: Context) -> None:
    """A cut-off period looks like very low demand, and the lowest demand caps the contracts."""
    first, last = min(days), max(days)
    present = {period_name(day, period) for day in days}
    spanned = {period_name(first + timedelta(i), period) for i in range((last - first).days)}
    if empty := sorted(spanned - present):
        context.notices.append(f"{label}: {period}s without a row are not scenarios: {some(empty)}.")
    if cut := partly_covered(days, period):
        context.partial_periods += cut
        context.notices.append(f"{label}: the dates run from {first} to {last}, so {some(cut)} may be incomplete.")


def likely_days(cells: Cells, context: Context) -> dict[int, date]:
    """To judge a column by, so an unclear order of day and month is no fault here."""
    readings = {
        code: found for code, text in cells.distinct.items() if (found := date_readings(text) or day_of_number(text))
    }
    likeliest = max(DATE_ORDERS, key=lambda o: sum(o in found for found in readings.values()))
    order = context.options.date_order or likeliest
    return {code: found[order] for code, found in readings.items() if order in found}
