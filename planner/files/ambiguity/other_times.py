"""Rows of demand that would be summed into one scenario, though a column says that they are of different times."""

import re
from itertools import islice, pairwise

import numpy as np

from planner.files.ambiguity.evidence import Pair, Suspect, Verdict, alike_in, distinct_rows, told_apart
from planner.files.context import Context, blank
from planner.files.headings import describes, is_id
from planner.files.layouts.matching import OF_A_PERIOD, mappings
from planner.files.layouts.table import Table, few_texts, first_texts
from planner.files.options import WHICH
from planner.files.units import IN_A_YEAR, said_in
from planner.files.values.cells import Cells
from planner.files.values.dates import likely_days
from planner.files.vocabulary import HEADERS, key
from planner.periods.dates import date_readings
from planner.periods.labels import common_length
from planner_domain.errors import Choice

_WITH_A_YEAR = re.compile(r"(19|20)\d\d.*|.*(?<!\d)(19|20)\d\d")
_SHORT_YEAR = re.compile(r"(?i)(y|year ?|fy ?)?(\d\d?|\d{4}|\d{2,4}[-/]\d{2,4})")
MOST_DAYS_APART = 270
"""Dates that lie further apart are not of one month or quarter, however late an order was shipped."""


def with_years(table: Table, context: Context) -> Table:
    """Takes a column such as `Order year` for the year, if one period's name occurs in several."""
    labels = islice(table["scenario"].distinct.values(), 50)
    if "year" in {*mappings("demand", context), *table.columns} or all(
        _WITH_A_YEAR.fullmatch(t) or date_readings(t) for t in labels
    ):
        return table
    for cells in table.extras:
        texts = few_texts(cells) if _named_length(cells) == "year" else []
        if (
            texts
            and all(map(_SHORT_YEAR.fullmatch, texts))
            and told_apart(table["scenario"].numbered(), cells.numbered())
        ):
            context.notices.append(f"{table.label}: {cells.title!r} keeps the periods of different years apart.")
            return table.having_used(cells).with_column("year", cells, cells.title)
    return table


def other_times(column: Suspect) -> Verdict:
    """For dates or periods beside the demand, under a header that says no more than that."""
    table, context, texts, named = column.table, column.context, first_texts(column.cells), _named_length(column.cells)
    has_scenarios = any({"scenario", "date", "year"} & tally.columns.keys() for tally in table.tallies)
    are_dates = all(map(date_readings, texts)) and not is_id(column.title)
    if table.name != "demand" or not (named or are_dates or (not column.is_numeric and common_length(texts))):
        return None
    own = said_in(table["scenario"].title or "").period or common_length(table["scenario"].distinct.values())
    scenarios, pair, choice = alike_in(table, "scenario", "year"), None, as_scenarios(column)
    if are_dates:
        choice = column.taking("date", "to sum by its dates, with --period")
        if HEADERS["demand"].get(key(column.title)) == "date" or "date" in mappings("demand", context):
            choice = Choice("to sum by its dates", "period", own if own in ("day", "week") else "month")
    if not has_scenarios:
        pair = told_apart(alike_in(table, "site", "from"), column.values)
    elif not named and not (_are_the_rows_own(column) if are_dates else common_length(texts) == "day"):
        return None
    elif context.options.period or context.is_open("period"):
        return "the dates decide the period"
    elif are_dates:
        pair = None if own == "year" else _years_apart(column.cells, scenarios, context)
    elif named and IN_A_YEAR[named] < IN_A_YEAR.get(str(own), 365):
        pair = None if own == "week" and _only_straddle(table, column.cells) else told_apart(scenarios, column.values)
    if pair is None:
        return "its times lie within the periods"
    problem = (
        f"the demand of {table['scenario'].text(pair[1])!r} would be summed over different times: {column.rows(pair)}"
    )
    return column.ask(problem, [choice, column.keeping_each(pair[0])[0], column.ignoring("to sum them")], None, True)


def _are_the_rows_own(dates: Suspect) -> bool:
    """A `Forecast date` may tell versions apart instead, and dates in only some rows may be those of a cancellation."""
    if describes(dates.title):
        return not tells_exports_apart(dates)
    return not dates.cells.blank.any() and dates.splits_demand() is None


def tells_exports_apart(column: Suspect) -> bool:
    """As `Source file` and `Updated` may, where no id tells the rows of one site and period apart."""
    table = column.table
    is_of_an_export = table.name == "demand" and column.words & {"file", "updated", "modified"}
    return bool(is_of_an_export and not any(is_id(str(c.title)) for c in table.extras) and column.splits_demand())


def as_scenarios(column: Suspect) -> Choice:
    """A year is put before the scenario's name, which also works in a grid."""
    table, label = column.table, "to make each a scenario of its own"
    if "year" in table and table["scenario"].title:
        return column.taking("scenario", label, f"{column.title}+{table['scenario'].title}")
    return column.taking("year" if table["scenario"].title else "scenario", label)


def ask_about_new_year(table: Table, context: Context) -> None:
    """A calendar year beside an ISO week changes in the middle of a week, which then gets two names."""
    has_weeks = "year" in table and said_in(table["scenario"].title or "").period == "week"
    if not has_weeks or context.options.repeats == "sum" or context.is_open("period"):
        return
    runs = table.keep(np.flatnonzero(np.diff(alike_in(table, "year", "scenario"), prepend=-1))[:100_000])
    years = runs["year"].numbered()
    weeks = np.array([int(re.sub(r"\D", "", text)[-2:] or 0) for text in runs["scenario"].texts()] + [0, 0])
    turns = np.flatnonzero((weeks[:-3] >= 52) & (weeks[1:-2] == 1) & (years[:-1] == years[1:])).tolist()
    if split := [i for i in turns if weeks[i - 1] == weeks[i] or weeks[i + 2] == 1]:
        titles = [cells.title for cells in table.extras if HEADERS["demand"].get(key(str(cells.title))) == "date"]
        choices = [Choice(f"to sum by {title!r}", "period", "week") for title in titles[:1]]
        choices.append(Choice("if each year and week is a scenario as it stands", "repeats", "sum"))
        problem = "a week has two years around here, so this is the calendar's year and not the week's"
        context.ask(runs["year"].place(split[0] + 1), problem, choices, None if titles else blank("repeats", WHICH))


def _years_apart(cells: Cells, scenarios: np.typing.NDArray[np.int64], context: Context) -> Pair | None:
    """As the first and the last days of 2024 are, which a calendar year beside an ISO week both calls 2024, week 1."""
    days = cells.spread({code: day.toordinal() for code, day in likely_days(cells, context).items()}, 0)
    latest = np.zeros(int(scenarios.max()) + 1, dtype=np.int64)
    np.maximum.at(latest, scenarios, days)
    if not (early := (days > 0) & (latest[scenarios] - days > MOST_DAYS_APART)).any():
        return None
    record = int(early.argmax())
    return record, int(((scenarios == scenarios[record]) & (days == latest[scenarios])).argmax())


def _named_length(cells: Cells) -> str | None:
    """`Fiscal month` names one, where `Lead time days` and `Model year` do not."""
    said = said_in(title := str(cells.title))
    return (
        said.period
        if OF_A_PERIOD.issuperset(said.rest) and not title.casefold().endswith(("s", "ly")) and not said.unit
        else None
    )


def _only_straddle(table: Table, longer: Cells) -> bool:
    """A week may lie in two months or quarters, as the last of one and the first of the next. Weeks 1 to 3 cannot."""
    weeks: dict[str, set[tuple[int, ...]]] = {}
    for year, week, label in distinct_rows(table["year"], table["scenario"], longer):
        weeks.setdefault(f"{year} {label}", set()).add(tuple(map(int, re.findall(r"[0-9]{1,9}", f"{year} {week}"))))
    spans = sorted((min(own), max(own)) for own in weeks.values())
    return all(end < start or (end == start and end[-1:] > (3,)) for (_, end), (start, _) in pairwise(spans))
