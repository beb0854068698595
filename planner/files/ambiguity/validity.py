"""Rates that are valid only between two dates."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np

from planner.files.ambiguity.evidence import Pair, Suspect, header_words, offers_of, showing, told_apart
from planner.files.context import Context, blank
from planner.files.layouts.table import Table
from planner.files.options import WHICH
from planner.files.values.cells import Cells
from planner.files.values.dates import day_of_number, likely_days, read_dates
from planner.files.vocabulary import NO_BID, word_set
from planner.periods.dates import date_readings
from planner_domain.errors import Choice
from planner_domain.network import Ints

_STARTS = word_set("from start starts begin begins since effective eff ab von validfrom startdate effectivedate datab")
_ENDS = word_set(
    "to until till thru through end ends expiry expires expire expiration exp bis validto validuntil "
    "enddate expirydate datbi"
)
_OF_A_RATE = word_set("valid validity gültig date dt on of rate contract price tariff offer quote bid period")
FIRST, LAST = date.min.toordinal(), date.max.toordinal()


def validity_columns(extras: tuple[Cells, ...]) -> tuple[Cells | None, Cells | None]:
    """Those of the first and of the last day."""
    dated = [
        (cells, words)
        for cells in extras
        if (words := header_words(cells) - _OF_A_RATE) <= _STARTS | _ENDS
        and any(date_readings(text) or day_of_number(text) for text in cells.distinct.values())
    ]
    end = next((cells for cells, words in dated if words & _ENDS), None)
    return next((cells for cells, words in dated if words and not words & _ENDS), None), end


def valid_rates(table: Table, context: Context) -> Table:
    """With `--valid-on`, the rates of that day. Without it, the rates to one site must all hold at one time."""
    start, end = validity_columns(table.extras)
    if start is None and end is None:
        return table
    offers, dates = offers_of(table), tuple(filter(None, (start, end)))
    both = Cells.joined([table.lines if cells is None else cells for cells in (start, end)]).rewritten(_day_or_open)
    if (day := context.options.valid_on) is None:
        if not any(validity_columns(table.settled)):
            _ask(table, start, end, _bounds(both, likely_days(both, context)), offers, context)
        return replace(table, extras=tuple(cells for cells in table.extras if cells not in dates))
    context.used.add(("valid-on", str(day)))
    first, last = _bounds(both, read_dates(both, context))
    valid = (first <= day.toordinal()) & (day.toordinal() <= last)
    if end is None:  # a later rate ends an earlier one
        latest = np.zeros(int(offers.max()) + 1, dtype=np.int64)
        np.maximum.at(latest, offers[valid], first[valid])
        valid &= first == latest[offers]
    return table.having_used(*dates).without(~valid, f"not valid on {day}", context)


def _day_or_open(text: str) -> str:
    is_open = (
        re.search(r"9999|(31.12|12.31).99$", text)
        or NO_BID.fullmatch(text)
        or text.casefold() in ("open", "ufn", "until further notice")
    )
    return "" if is_open else text


def _bounds(both: Cells, days: dict[int, date]) -> tuple[Ints, Ints]:
    first, last = np.split(both.spread({code: day.toordinal() for code, day in days.items()}, 0), 2)
    return np.where(first, first, FIRST), np.where(last, last, LAST)


def _ask(
    table: Table,
    start: Cells | None,
    end: Cells | None,
    bounds: tuple[Ints, Ints],
    offers: Ints,
    context: Context,
) -> None:
    first, last = bounds
    cells = start or end
    assert cells is not None
    if start is None:  # a rate that has run out is not of the same time as one that runs a year longer
        first = np.where(last < LAST, np.minimum(last - 364, datetime.now(UTC).toordinal()), FIRST)
    pair = _never_together(table["to"].numbered(), first, last) or told_apart(offers, first if start else last)
    if pair is None:
        if start is not None and (ended := last < first.max()).any():
            which = (
                f"{int(ended.sum()):,} rates end before others start ({cells.row_name(int(ended.argmax()))}, for one)"
            )
            context.note(f"{table.label}: {which}, and are used all the same.", "valid_on")
        return
    days = sorted(set(first.tolist() if start else last.tolist()) - {FIRST, LAST}, reverse=True)[:6]
    titles = " and ".join(str(column.title) for column in (start, end) if column is not None)
    choices = [Choice(f"for the rates of {day}", "valid-on", str(day)) for day in map(date.fromordinal, days)]
    problem = (
        f"by {titles}, the rates to {table['to'].text(pair[0])} are those of different times: {showing(cells, pair)}"
    )
    # The newest rates are the likeliest, if each site still has one then.
    served = table["to"].keep((first <= days[0]) & (days[0] <= last)).distinct if days else {}
    unknown = None if start and len(served) == len(table["to"].distinct) else blank("valid-on", WHICH)
    column = Suspect(cells, table, context)
    column.ask(problem, [*choices, column.ignoring("if they are all on offer at once")], unknown, is_sure=True)


def _never_together(groups: Ints, first: Ints, last: Ints) -> Pair | None:
    latest = np.zeros(int(groups.max()) + 1, dtype=np.int64)
    np.maximum.at(latest, groups, first)
    if not (ended := last < latest[groups]).any():
        return None
    record = int(ended.argmax())
    return record, int(((groups == groups[record]) & (first > last[record])).argmax())
