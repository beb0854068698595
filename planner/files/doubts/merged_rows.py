"""Rows for one scenario and site are summed, unless a column says that they do not belong together."""

import re
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from planner.files.context import Context, shown
from planner.files.doubts.evidence import (
    Pair,
    ask_about,
    groups_of,
    header_words,
    ignoring,
    keeping_each,
    showing,
    told_apart,
)
from planner.files.layouts.grid_columns import SCENARIO_WORDS
from planner.files.layouts.matching import OF_A_PERIOD, loosely, mappings
from planner.files.layouts.table import Table, few_texts
from planner.files.units import IN_A_YEAR, said_in, words_of
from planner.files.values.arithmetic import holds_numbers
from planner.files.values.cells import Cells
from planner.files.values.dates import date_readings, likely_days
from planner.files.values.periods import common_length, is_period, length_of
from planner.files.vocabulary import HEADERS, key, word_set
from planner_db.records.errors import Choice
from planner_db.records.network import Ints
from planner_db.records.tables import Lane

_OF_AN_ORDER = word_set(
    "product sku item article material model vintage brand category commodity customer account carrier line ref "
    "reference id po note notes comment comments description batch lot weight price value amount cost zip postcode"
)
_NUMBERS_ORDERS = word_set("order invoice delivery shipment load trip document doc")
_VERSION = word_set("version revision snapshot scenario case measure metric")
_PAST = word_set("actual actuals act history historical ist")
_DONE = word_set("shipped delivered invoiced")
_AHEAD = word_set("forecast forecasts fcst fc budget target estimate plan projection projected soll")
_A_YEAR = re.compile(r"(?<!\d)(19|20)\d\d")


def with_years(table: Table, context: Context) -> Table:
    """Takes a column such as `Order year` for the year, if one period's name occurs in several."""
    if "year" in table or "year" in mappings("demand", context) or not _repeats_each_year(table["scenario"]):
        return table
    for cells in table.extras:
        said = said_in(str(cells.title))
        is_year = said.period == "year" and OF_A_PERIOD.issuperset(said.rest) and _holds_years(cells, short=True)
        if is_year and told_apart(table["scenario"].numbered(), cells.numbered()):
            context.notices.append(
                f"{table.label}: {shown(str(cells.title))} keeps the periods of different years apart."
            )
            return table.having_used(cells).with_column("year", cells, cells.title)
    return table


def ask_about_merged_rows(table: Table, is_dated: bool, context: Context) -> None:
    """`is_dated` if the table has a scenario column of its own."""

    @cache
    def slots() -> Ints:
        return groups_of(table[column].numbered() for column in ("scenario", "year", "site", "from") if column in table)

    asked_about_time = context.options.period is not None
    for cells in table.extras:
        if _is_version(cells) and (pair := told_apart(slots(), _versions(cells))):
            choices = [*keeping_each(cells, pair[0]), _as_part_of_the_scenario(table, cells, is_dated)]
            _ask(table, cells, pair, "different versions of one figure", choices, context)
        elif not asked_about_time and (found := _other_times(table, cells, is_dated, slots, context)):
            _ask(table, cells, found[0], "different times", found[1], context)
            asked_about_time = True


def ask_about_origins(table: Table, lanes: Sequence[Lane], context: Context) -> None:
    """A `Plant` or a `Warehouse` beside demand may bind each row to it, as `from` would."""
    if "from" in table or context.options.columns.get("demand.from") == "" or not table.extras:
        return
    senders = {lane.origin for lane in lanes}
    for cells in table.extras:
        names = few_texts(cells, len(senders) + 60)
        if (
            len(names) < 2
            or 2 * sum(name in senders for name in names) <= len(names)
            or (all(map(str.isdigit, names)) and not _may_name_a_site(cells))
        ):
            continue
        pairs = cells.combined(table["site"], lambda origin, site: f"{origin}\0{site}" if origin and site else "")
        named = {tuple(text.split("\0", 1)) for text in pairs.distinct.values()}
        routes, sites = {(lane.origin, lane.destination) for lane in lanes}, {site for _, site in named}
        shared = len(named) > len(sites) or any(
            site in sites and (origin, site) not in named for origin, site in routes
        )
        if shared and 2 * len(named & routes) > len(named):
            pair = told_apart(np.zeros(len(table), dtype=np.int64), cells.numbered())
            ask_about(
                cells,
                f"it names an origin for each row: {showing(cells, pair or ())}",
                [
                    Choice("if the units must go straight from there", "column", f"demand.from={cells.title}"),
                    ignoring(table, cells, "if any supply may serve them"),
                ],
                context,
            )


def _may_name_a_site(cells: Cells) -> bool:
    return bool(
        header_words(cells) & word_set("plant warehouse whse dc depot hub mill factory origin source point werk")
    )


def _ask(table: Table, cells: Cells, pair: Pair, what: str, choices: list[Choice], context: Context) -> None:
    rows = f"{shown(table['site'].text(pair[1]))} in {shown(table['scenario'].text(pair[1]))}"
    problem = f"the demand of {rows} would be summed over {what}: {showing(cells, pair)}"
    ask_about(cells, problem, [*choices, ignoring(table, cells, "to sum them")], context)


def _is_version(cells: Cells) -> bool:
    words = header_words(cells)
    if words & _OF_AN_ORDER or not (texts := few_texts(cells, 24)):
        return False
    said = [set(words_of(text)) for text in texts]
    versions = [bool(words & (_PAST | _AHEAD)) for words in said]
    is_status = any(words & _AHEAD for words in said) and any(words & _DONE for words in said)
    is_a_case = all(words & SCENARIO_WORDS for words in said) and not header_words(cells) & {
        "priority",
        "urgency",
        "risk",
        "season",
        "service",
    }
    return (
        bool(words & _VERSION and len(words) < 3)
        or sum(versions) > 1
        or is_status
        or (is_a_case and any(w & {"base", "baseline", "best", "worst", "optimistic", "upside"} for w in said))
    )


def _versions(cells: Cells) -> Ints:
    return cells.numbered(lambda text: "actual" if text.casefold() in _PAST | _DONE else text.casefold())


def _other_times(
    table: Table, cells: Cells, is_dated: bool, slots: Callable[[], Ints], context: Context
) -> tuple[Pair, list[Choice]] | None:
    """Two rows that would be summed, though the column says that they are not of one period, and the ways out."""
    words, title, when = header_words(cells), str(cells.title), table["scenario"]
    if words & _OF_AN_ORDER:
        return None
    sample = list(filter(None, cells.keep(np.arange(min(len(table), 50))).texts()))
    if (
        sample
        and all(map(date_readings, sample))
        and not (words & _NUMBERS_ORDERS and all(map(str.isdigit, sample)) and "date" not in words)
    ):
        return _other_dates(table, cells, is_dated, slots, context)
    said = said_in(title)
    is_timed = (
        said.period is not None and OF_A_PERIOD.issuperset(said.rest) and not title.casefold().endswith("s")
    ) or key(title) == "period"
    length = (said.period if is_timed else None) or (None if all(map(str.isdigit, sample)) else common_length(sample))
    if not words & _NUMBERS_ORDERS and _holds_years(cells, short=False):
        length = "year"
    own = said_in(str(when.title)).period or common_length(when.distinct.values())
    if not is_dated:
        if not (
            length
            or is_timed
            or (sample and all(is_period(t) and not t.isdigit() for t in sample) and not words & _NUMBERS_ORDERS)
            or _names_cases(sample, words)
        ):
            return None
    elif (
        length is None
        or (own is None and not is_timed and length != "year")
        or (
            own is not None
            and (
                IN_A_YEAR[length] >= IN_A_YEAR[own]
                or not _repeats_each_year(when)
                or ("year" in table and length == "year")
            )
        )
    ):
        return None
    values = cells.numbered(str.casefold)
    if is_dated and own == "week" and length != "year" and not _in_three_or_in_all(when.numbered(), values):
        return None  # a week may well lie in two months
    if (pair := told_apart(slots(), values)) is None:
        return None
    apart = Choice("to keep the years apart", "column", f"demand.year={title}")
    first = (
        apart
        if length == "year" and is_dated and "year" not in table
        else _as_part_of_the_scenario(table, cells, is_dated)
    )
    return pair, [first, *keeping_each(cells, pair[0])[:1]]


def _names_cases(texts: list[str], words: frozenset[str]) -> bool:
    return (
        bool(texts)
        and not words & {"priority", "urgency"}
        and all(SCENARIO_WORDS.intersection(words_of(t)) for t in texts)
    )


def _other_dates(
    table: Table, cells: Cells, is_dated: bool, slots: Callable[[], Ints], context: Context
) -> tuple[Pair, list[Choice]] | None:
    """Dates beside a month's or a week's name matter if they lie in different years."""
    title = str(cells.title)
    if not is_dated:
        pair = told_apart(slots(), cells.numbered())
        return pair and (pair, [Choice("to sum by date, with --period", "column", f"demand.date={title}")])
    when = table["scenario"]
    is_date = HEADERS["demand"].get(key(title)) == "date" or loosely(title, "demand") == "date"
    length = said_in(str(when.title)).period or common_length(when.distinct.values())
    if (
        not is_date
        or length in (None, "year")
        or "year" in table
        or not _repeats_each_year(when)
        or header_words(cells) & {"birth", "expiry", "opening", "start", "contract", "update"}
    ):
        return None
    days = cells.spread({code: day.toordinal() for code, day in likely_days(cells, context).items()}, 0)
    groups = when.numbered()
    latest = np.zeros(int(groups.max()) + 1, dtype=np.int64)
    np.maximum.at(latest, groups, days)
    if not (early := (days > 0) & (latest[groups] - days > 270)).any():
        return None
    record = int(early.argmax())
    later = int(((groups == groups[record]) & (days == latest[groups])).argmax())
    by_date = Choice("to sum by its dates", "period", "month" if length == "quarter" else str(length))
    is_known = HEADERS["demand"].get(key(title)) == "date"
    return (record, later), [
        by_date if is_known else Choice("to sum by its dates, with --period", "column", f"demand.date={title}")
    ]


def _as_part_of_the_scenario(table: Table, cells: Cells, is_dated: bool) -> Choice:
    when = table["scenario"]
    if is_dated and when.title is None:  # a grid, whose periods have no header to join
        return Choice("to make each a scenario of its own", "column", f"demand.year={cells.title}")
    titles = f"{cells.title}+{when.title}" if is_dated else cells.title
    return Choice("to make each a scenario of its own", "column", f"demand.scenario={titles}")


def _in_three_or_in_all(groups: Ints, values: Ints) -> bool:
    """Whether some group has three values, or each of several has two."""
    counts = np.bincount(groups[np.unique(groups_of([groups, values]), return_index=True)[1]])
    counts = counts[counts > 0]
    return bool(counts.max() > 2 or (len(counts) > 1 and counts.min() > 1))


def _repeats_each_year(labels: Cells) -> bool:
    """`Jan` and `W5` come again. `2024-01` and a date do not."""
    return bool(labels.distinct) and not all(
        _A_YEAR.match(t) or _A_YEAR.search(t[-4:]) or date_readings(t) for t in list(labels.distinct.values())[:50]
    )


def _holds_years(cells: Cells, *, short: bool) -> bool:
    texts = few_texts(cells, 30)
    if short:
        return bool(texts) and all(
            length_of(t) == "year" or re.fullmatch(r"(?i)(y|year ?)?\d\d?|\d{4}[-/]\d{2,4}", t) for t in texts
        )
    years = sorted(int(t) for t in texts if t.isascii() and t.isdigit() and length_of(t) == "year")
    return len(years) == len(texts) > 1 and years[-1] - years[0] < 2 * len(years) and holds_numbers(cells)
