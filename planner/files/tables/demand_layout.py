"""One sheet of demand as a table of scenario, site and quantity, whatever its layout."""

import re
from collections.abc import Container, Set
from dataclasses import replace

import numpy as np

from planner.files.ambiguity.evidence import header_words
from planner.files.context import Context, blank, column_choices, shown
from planner.files.formats.sheet import Sheet
from planner.files.headings import MONEY, describes, is_id
from planner.files.layouts.filters import filtered
from planner.files.layouts.grid import find_grid
from planner.files.layouts.headers import COUNT_ROWS, Found, find_header, refuse_headers, table_below
from planner.files.layouts.matching import mappings, match_headers
from planner.files.layouts.matrix import Routes, find_demand_matrix
from planner.files.layouts.pivots import compact_pivot, filled_down
from planner.files.layouts.table import Table, few_texts, first_texts
from planner.files.options import WHICH
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers
from planner.files.values.cells import Cells
from planner.files.values.numbers import mark_of
from planner.files.vocabulary import HEADERS, QUANTITY_WORDS, SCENARIO_WORDS, is_header_word, is_totals_label, key
from planner.periods.dates import date_readings
from planner.periods.labels import is_period
from planner_domain.errors import Choice, Fault, InputError

ONLY_SCENARIO = "base"


def demand_rows(sheet: Sheet, sites: Set[str], routes: Routes, context: Context) -> Table:
    header = find_header(sheet, "demand", context)
    is_open = header is None or _may_be_a_grid(sheet.row(header[0]), header[1], sites, context)
    names_sites = is_open or any(t in sites and not is_header_word(t) for t in sheet.row(header[0] if header else 0))
    if names_sites and (table := find_demand_matrix(sheet, sites, routes, context)) is not None:
        return _with_scenarios(filtered(table, context), context)
    if is_open and (table := compact_pivot(sheet, sites, context) or find_grid(sheet, sites, context)) is not None:
        return table
    row, found = header or refuse_headers(sheet, "demand", context, sites)
    table = _with_scenarios(
        table_below(sheet, row, _by_known_sites(sheet, row, found, sites, context), "demand", context), context
    )
    if not context.options.keep_totals:
        table = _without_totals(table, sites, context)
    table = filled_down(table, context)
    if not context.options.keep_totals:
        table = table.without(table.labelled_totals(table["scenario"].blank & ("scenario" in table)), "totals", context)
    table = filtered(table, context)
    if not context.options.keep_totals:
        _report_subtotals(table, context)
    return table if "demand" in table else _without_quantities(table, context)


def _by_known_sites(sheet: Sheet, row: int, found: Found, sites: Set[str], context: Context) -> Found:
    """Where `Customer` and `Dest city` could both be the site, it is the one whose names the lanes have."""

    def known(columns: list[int]) -> list[int]:
        rows = np.arange(row + 1, min(row + 200, len(sheet.codes)))
        return [i for i in columns if not sites.isdisjoint(Cells(sheet, rows, i).distinct.values())]

    if known(found["site"]) or "site" in mappings("demand", context):
        return found | {"site": known(found["site"]) or found["site"]}
    other = match_headers(
        ["" if i in found["site"] else text for i, text in enumerate(sheet.row(row))], "demand", context
    )
    return other if known(other.get("site", [])) else found


def _may_be_a_grid(header: list[str], found: Found, sites: Set[str], context: Context) -> bool:
    """Whether periods stand beside a header, such as `Volume` or `Delivery day`, that a table of rows has too."""
    if ("demand" in found and {"scenario", "date"} & found.keys()) or "demand" in mappings("demand", context):
        return False
    if "demand" not in found and header[found["site"][0]] in sites:  # a site that is called City
        return True
    others = [text for i, text in enumerate(header) if text and not any(i in at for at in found.values())]
    periods = sum(bool(is_period(text) or SCENARIO_WORDS.intersection(words_of(text))) for text in others)
    # `Forecast demand` and `Actual demand` are two scenarios, where `Pallets` and `Cases` are one in two units.
    titles = [header[i] for i in found.get("demand", ()) if key(header[i]) not in HEADERS["demand"]]
    return periods > 1 or (bool(titles) and len({said_in(title).unit for title in titles}) < len(titles) + periods)


def _with_scenarios(table: Table, context: Context) -> Table:
    """The column that names the periods is called `scenario` from here on."""
    period = context.options.period
    if "date" in table and (period or "scenario" not in table):
        if period is None:
            context.fault(
                f"{table.label}, column {table['date'].title}",
                "these are dates, not scenarios",
                "Sum them with --period day, week or month",
                [Choice(f"for one scenario a {length}", "period", length) for length in ("week", "month", "day")],
            )
        table = table.without_column("scenario")
        return replace(table, columns={"scenario" if c == "date" else c: cells for c, cells in table.columns.items()})
    if "date" in table:
        table = replace(table.without_column("date"), extras=(*table.extras, table["date"]))
    if "year" in table and "scenario" not in table:
        return replace(table, columns={"scenario" if c == "year" else c: cells for c, cells in table.columns.items()})
    return table


def _without_totals(table: Table, sites: Container[str], context: Context) -> Table:
    totals = table["site"].where(lambda name: name not in sites and is_totals_label(name))
    totals |= table["scenario"].where(is_totals_label) | table["year"].where(is_totals_label)
    return table.without(totals | table.labelled_totals(table["site"].blank), "totals", context)


def _report_subtotals(table: Table, context: Context) -> None:
    for cells in (cells for cells in table.extras if not is_id(str(cells.title))):
        suspect = cells.where(
            lambda text: (
                len(text) < 16
                and not text[-1].isdigit()
                and (is_totals_label(text) or re.match(r"(?i)all( \w+s)?$", text))
            )
        )
        for record in cells.faulty(suspect) if suspect.any() and not suspect.all() else ():
            remedy = "Delete the row, or pass --keep-totals if it is real demand"
            choices = (
                Choice("to leave out such rows", "where", f"{cells.title}!={cells.text(record)}"),
                Choice("if they are real demand", "keep-totals", "yes"),
            )
            context.fault(cells.place(record), "the row looks like a subtotal of others", remedy, choices)


def _without_quantities(table: Table, context: Context) -> Table:
    """A log has one row for each load. That is plain only if no column could be the quantity."""
    candidates = [cells for cells in table.extras if _could_count(cells)]
    declined = mappings("demand", context).get("demand", ("", None))[1] == ""
    if "supply" in table and (declined or not table.extras):
        return table
    is_log = bool(table.extras) or any(
        map(date_readings, few_texts(table["scenario"].keep(np.arange(min(len(table), 5)))))
    )
    is_log = is_log or len(np.unique(np.column_stack([table["scenario"].codes, table["site"].codes]), axis=0)) < len(
        table
    )
    if "supply" not in table and (declined or (is_log and not candidates)):
        context.notices.append(f"{table.label}: it has no quantities, so each row counts as one load.")
        return table.with_column("demand", replace(table.lines.all_saying("1"), title="loads"), "(1 for each row)")
    titles = [str(cells.title) for cells in (*candidates, *table.extras)]
    could = f", though {shown(titles[0])} could be one" if candidates else ""
    remedy = "Rename its header, map it with --column demand=HEADER, or pass --column demand= if each row is one load"
    choices = [*column_choices("demand", "demand", titles), COUNT_ROWS]
    # Where the rows are numbered loads, a weight tells of each one, and is seldom what a rate is paid on.
    if any(is_id(str(cells.title)) for cells in table.extras) and all(
        "weight" in header_words(cells) for cells in candidates
    ):
        choices.insert(0, choices.pop())
    is_plain = len(candidates) == 1 and bool(header_words(candidates[0]) & QUANTITY_WORDS)
    unknown = None if is_plain else blank("column", f"demand.demand={WHICH}")
    raise InputError([Fault(table.label, f"there is no demand column{could}", remedy, tuple(choices), unknown)])


def _could_count(cells: Cells) -> bool:
    title, texts = str(cells.title), first_texts(cells)
    if (
        describes(title, MONEY - {"amount", "value", "sales"})
        or is_id(title)
        or said_in(title).currency
        or said_in(title).period
    ):
        return bool(header_words(cells) & QUANTITY_WORDS)
    with_units = bool(texts) and all(text[0].isdigit() and said_in(text).unit for text in texts)
    is_money = any(said_in(mark_of(text)).currency for text in texts)
    return bool(header_words(cells) & QUANTITY_WORDS or with_units) or (
        holds_numbers(cells) and not is_money and not all(map(date_readings, texts))
    )
