"""Which labels along a grid's edge are periods, and which only stand among them."""

from typing import Literal

import numpy as np

from planner.files.context import Context, shown
from planner.files.formats.sheet import Sheet
from planner.files.layouts.matching import is_ignored, options_naming
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.values.periods import is_period, length_of
from planner.files.vocabulary import HEADERS, REMARKS, hints_at_totals, is_totals_label, key, word_set
from planner_db.records.errors import Choice
from planner_db.records.network import Ints

_ATTRIBUTES = word_set(
    "miles mile mileage km distance stops drops transit leadtime postcode postal zip zipcode plz phone "
    "lat lon latitude "
    "longitude id code zone rank share % pct percent variance var std stdev stddev sd cv deviation count "
    "cost rate price spend revenue population sqft doors priority index unnamed blank vs yoy diff delta"
)
_STATISTICS = word_set("average avg mean median min minimum max maximum")
SCENARIO_WORDS = word_set(
    "low high mid medium base baseline normal usual typical expected likely quiet busy slow peak offpeak best worst "
    "optimistic pessimistic upside downside stress surge boom recession storm strike outage promo promotion holiday "
    "christmas xmas easter harvest friday spring summer autumn fall winter scenario case"
)
Verdict = Literal["period", "other", "unclear"]


def is_remark(title: str) -> bool:
    """Whether a header tells of a site, and so is neither a period nor another site."""
    return key(title[:100]) in (*REMARKS, *HEADERS["sites"])


def is_attribute(title: str) -> bool:
    return bool(_ATTRIBUTES.intersection(words_of(title))) or title.casefold() in (
        "(leer)",
        "nan",
        "level_0",
        "#",
        "no",
    )


def is_statistic(title: str) -> bool:
    return bool(_STATISTICS.intersection(words_of(title)))


def period_columns(sheet: Sheet, rows: Ints, labels: dict[int, str], context: Context) -> list[int]:
    """Of the columns of a grid whose sites run down. `labels` are their headers."""
    plain = [i for i, label in labels.items() if is_period(label) and not is_ignored(label, "demand", context)]
    certain, kept = set(plain), []
    for i, label in labels.items():
        cells = Cells(sheet, rows, i, label or None)
        verdict = "period" if i in certain else _verdict(cells, label, plain, context)
        if verdict == "unclear":
            shows = " and ".join(
                f"{shown(cells.text(r))} in {cells.row_name(r)}" for r in np.flatnonzero(~cells.blank)[:2]
            )
            context.ask(
                f"{sheet.label}, column {label}",
                f"it has numbers ({shows}), but is not named like the periods beside it, such as "
                f"{shown(labels[plain[0]])}",
                [
                    Choice("if it is no period", "ignore", f"demand.{label}"),
                    Choice("if it is demand like the others", "keep-period", label),
                ],
            )
        if verdict == "period":
            kept.append(i)
    return kept


def _verdict(cells: Cells, label: str, plain: list[int], context: Context) -> Verdict:
    if label and is_ignored(label, "demand", context):
        return "other"
    if (
        not label
        or options_naming(label, "keep-period", "demand", context)
        or (is_totals_label(label) and "%" not in label)
    ):
        return "period"  # a blank label is reported, and totals are left out, with the periods
    if is_remark(label) or is_attribute(label) or HEADERS["demand"].get(key(label)) == "year":
        return "other"
    if not cells.distinct:
        return "period"
    if not holds_numbers(cells.zeroing("-")):
        return "other"
    if len(plain) < 2:  # beside Low and High, an Average is a scenario too
        return "period"
    if is_statistic(label) or _is_statistic_of(cells, plain):
        return "other"
    said = said_in(label)
    dated = any(length_of(word) in ("month", "week", "quarter") for word in words_of(label))
    numbered = said.period is not None and any(word.isdigit() for word in said.rest)
    return (
        "period"
        if dated or numbered or hints_at_totals(label) or SCENARIO_WORDS.intersection(words_of(label))
        else "unclear"
    )


def _is_statistic_of(cells: Cells, periods: list[int]) -> bool:
    """Whether it is, in three rows or more, their mean or their highest."""
    own = rough_values(cells)[:200]
    body = np.nan_to_num([rough_values(Cells(cells.sheet, cells.rows[:200], i)) for i in periods])
    varied = int((body.min(axis=0) < body.max(axis=0)).sum())
    return varied > 2 and any(np.allclose(own, figure, atol=0.051) for figure in (body.mean(axis=0), body.max(axis=0)))


def stacked_labels(sheet: Sheet, header_row: int, columns: list[int]) -> dict[int, str]:
    """Each column's header, with the year that a pivot table writes above it where that is needed."""
    header = sheet.row(header_row)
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
