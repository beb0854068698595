"""Which labels along a grid's edge are periods, and which only stand among them."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from planner.files.context import Context, blank, shown
from planner.files.formats.sheet import Sheet
from planner.files.headings import IDS, MONEY, describes
from planner.files.layouts.matching import is_ignored, options_naming
from planner.files.options import WHICH
from planner.files.units import IN_A_YEAR, said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.vocabulary import HEADERS, SCENARIO_WORDS, hints_at_totals, is_totals_label, key, word_set
from planner.periods.labels import is_period, length_of
from planner_domain.errors import Choice
from planner_domain.network import Ints

_OF_A_SITE = MONEY | word_set(
    "unit share % pct percent variance var std dev stdev stddev sd cv deviation count doors priority blank leer "
    "nan vs yoy "
    "diff"
)
_STATISTICS = word_set("average avg mean median min minimum max maximum")
FAR = 4
Verdict = Literal["period", "other", "unclear"]


def is_attribute(title: str) -> bool:
    """Whether a header tells of a site. `Miles to plant` does, where `High price` and `+10%` may be scenarios."""
    is_a_change = title[:1] in "+-" or title[:1].isdigit() or key(title) == "sales"
    return key(title) in HEADERS["sites"] or (
        describes(title, _OF_A_SITE) and not is_a_change and not names_a_scenario(title)
    )


def names_a_scenario(label: str) -> bool:
    words = words_of(label)
    return is_period(label) or any(
        word in SCENARIO_WORDS or length_of(word) in ("month", "week", "quarter") for word in words
    )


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
            context.ask(f"{sheet.label}, column {cells.title}", problem, choices, blank("ignore", WHICH))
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
    if is_attribute(label) or HEADERS["demand"].get(key(label)) == "year":
        return "other"
    if is_totals_label(label) or not cells.distinct:
        return "period"
    return None if holds_numbers(cells.zeroing("-")) else "other"


def _among_periods(cells: Cells, periods: list[Cells]) -> Verdict:
    label = str(cells.title)
    words = set(words_of(label))
    if is_statistic(label) or _is_statistic_of(cells, periods):
        return "other"
    is_numbered = said_in(label).period is not None and any(map(str.isdigit, words))
    is_named = names_a_scenario(label) or hints_at_totals(label)
    return "period" if (is_numbered or is_named) and not words & (_OF_A_SITE | IDS) else "unclear"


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
