"""Which labels along a grid's edge are periods, and which only stand among them."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from planner.files.context import Context, shown
from planner.files.formats.sheet import Sheet
from planner.files.layouts.matching import is_ignored, options_naming
from planner.files.units import IN_A_YEAR, said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.values.periods import is_period, length_of
from planner.files.vocabulary import HEADERS, REMARKS, hints_at_totals, is_totals_label, key, word_set
from planner_db.records.errors import Choice
from planner_db.records.network import Ints

_ATTRIBUTES = word_set(
    "miles mile mileage km distance stops drops transit leadtime lead postcode postal zip zipcode plz phone lat lon "
    "latitude longitude id code zone rank share % pct percent variance var std stdev stddev sd cv deviation count "
    "cost rate price spend revenue population sqft doors priority index level unnamed blank leer nan no # vs yoy diff"
)
_FILLER = word_set(
    "of total to from per in dev time days store site customer plant depot dc post avg standard orders 0"
)
_STATISTICS = word_set("average avg mean median min minimum max maximum")
SCENARIO_WORDS = word_set(
    "low high mid medium base baseline normal usual typical expected likely quiet busy slow peak offpeak best worst "
    "optimistic pessimistic upside downside stress surge boom recession storm strike outage promo promotion holiday "
    "christmas xmas easter harvest friday spring summer autumn fall winter scenario case"
)
FAR = 4
Verdict = Literal["period", "other", "unclear"]


def is_remark(title: str) -> bool:
    """Whether a header tells of a site, and so is neither a period nor another site."""
    return key(title[:100]) in (*REMARKS, *HEADERS["sites"])


def is_attribute(title: str) -> bool:
    """`Miles to plant` is one, where `High price` and `+10%` may be scenarios."""
    words = set(words_of(title))
    rest = words - _ATTRIBUTES - _FILLER
    return bool(words & _ATTRIBUTES) and (not rest or ("unnamed" in words and all(map(str.isdigit, rest))))


def is_statistic(title: str) -> bool:
    return bool(_STATISTICS.intersection(words_of(title)))


def period_columns(sheet: Sheet, rows: Ints, labels: dict[int, str], context: Context) -> list[int]:
    """Of the columns of a grid whose sites run down. `labels` are their headers."""
    columns = {
        i: Cells(sheet, rows, i, label)
        for i, label in labels.items()
        if not label or not is_ignored(label, "demand", context)
    }
    verdicts = {i: _by_its_header(cells, context) for i, cells in columns.items()}
    periods = [cells for cells in columns.values() if is_period(str(cells.title))]
    named = [cells for i, cells in columns.items() if verdicts[i] is None]
    verdicts |= {cells.position: "unclear" for cells in _longer_than_the_rest(periods, context)}
    for i, cells in columns.items():
        verdicts[i] = verdicts[i] or (_among_periods(cells, periods) if periods else _among_names(cells, named))
        if verdicts[i] == "unclear":
            shows = " and ".join(
                f"{shown(cells.text(r))} in {cells.row_name(r)}" for r in np.flatnonzero(~cells.blank)[:2]
            )
            choices = [
                Choice("if it is no period", "ignore", f"demand.{cells.title}"),
                Choice("if it is demand like the others", "keep-period", str(cells.title)),
            ]
            problem = f"it has numbers ({shows}), but is not like the periods beside it"
            context.ask(f"{sheet.label}, column {cells.title}", problem, choices)
    return [i for i, verdict in verdicts.items() if verdict == "period"]


def _longer_than_the_rest(periods: list[Cells], context: Context) -> list[Cells]:
    """As `Q1` or `2023` is among months."""
    counts = {cells: IN_A_YEAR.get(str(length_of(str(cells.title)))) for cells in periods}
    usual = max((count for cells, count in counts.items() if count and not str(cells.title).isdigit()), default=0)
    longer = (
        cells
        for cells, count in counts.items()
        if count and count < usual and count <= IN_A_YEAR["quarter"] and cells.distinct
    )
    return (
        []
        if context.options.keep_totals
        else [c for c in longer if not options_naming(str(c.title), "keep-period", "demand", context)]
    )


def _by_its_header(cells: Cells, context: Context) -> Verdict | None:
    """Totals, empty columns and blank labels count as periods, since they are dealt with among those."""
    label = str(cells.title)
    if not label or options_naming(label, "keep-period", "demand", context) or is_period(label):
        return "period"
    if is_remark(label) or is_attribute(label) or HEADERS["demand"].get(key(label)) == "year":
        return "other"
    if is_totals_label(label) or not cells.distinct:
        return "period"
    return None if holds_numbers(cells.zeroing("-")) else "other"


def _among_periods(cells: Cells, periods: list[Cells]) -> Verdict:
    label = str(cells.title)
    words = set(words_of(label))
    if is_statistic(label) or _is_statistic_of(cells, periods):
        return "other"
    is_dated = any(length_of(word) in ("month", "week", "quarter") for word in words)
    is_numbered = said_in(label).period is not None and any(map(str.isdigit, words))
    is_named = bool(words & SCENARIO_WORDS) or hints_at_totals(label)
    return "period" if (is_dated or is_numbered or is_named) and not words & _ATTRIBUTES else "unclear"


def _among_names(cells: Cells, named: list[Cells]) -> Verdict:
    """Scenarios may have any names, `Average` too. So here only another unit or size casts doubt on a column."""
    words = set(words_of(str(cells.title)))
    others = [other for other in named[:20] if other is not cells]
    unit = said_in(str(cells.title)).unit
    if (
        unit is not None
        and not words & SCENARIO_WORDS
        and any(said_in(str(other.title)).unit != unit for other in others)
    ):
        return "unclear"
    if len(others) < 2 or words & SCENARIO_WORDS or len(cells.rows) < 2:
        return "period"
    own, body = _figures([cells])[0], _figures(others)
    is_far = (own > FAR * body.max(axis=0)) | (FAR * own < body.min(axis=0))
    return "unclear" if is_far.all() and own.any() else "period"


def _figures(columns: list[Cells]) -> NDArray[np.float64]:
    return np.nan_to_num([rough_values(cells.keep(np.arange(min(len(cells.rows), 200)))) for cells in columns])


def _is_statistic_of(cells: Cells, periods: list[Cells]) -> bool:
    """Whether it is, in three rows or more, their mean or their highest."""
    own, body = _figures([cells])[0], _figures(periods)
    varied = int((body.min(axis=0) < body.max(axis=0)).sum())
    return varied > 2 and any(np.allclose(own, figure, atol=0.051) for figure in (body.mean(axis=0), body.max(axis=0)))


def stacked_labels(sheet: Sheet, header_row: int, columns: list[int]) -> dict[int, str]:
    """Each column's header, with the year that a pivot table writes above it where that is needed."""
    header = [
        text[7:] if text.casefold().startswith("sum of ") and is_period(text[7:]) else text
        for text in sheet.row(header_row)
    ]
    labels = {i: header[i] for i in columns}
    dated = [i for i in columns if is_period(header[i])]
    years: dict[int, str] = {}
    for row in range(header_row - 1, max(header_row - 4, -1), -1) if dated else ():
        above = sheet.row(row)
        if not above[dated[0]] or not all(is_upper_label(above[i]) for i in columns if above[i] and i >= dated[0]):
            break
        current = ""
        for i in columns:
            current = above[i] or current
            if is_totals_label(above[i]) and not is_period(header[i]):
                labels[i] = above[i]
            elif i in dated and is_period(current) and length_of(current) != "quarter":
                years[i] = f"{current} {years.get(i, '')}".rstrip()
    if len(set(years.values())) > 1 and not any(years[i] in labels[i] for i in years if len(years[i]) > 2):
        labels |= {i: f"{year} {labels[i]}" for i, year in years.items()}
    return labels


def is_upper_label(text: str) -> bool:
    return length_of(text) in ("year", "quarter", "month") or is_totals_label(text)
