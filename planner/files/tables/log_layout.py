"""One sheet of shipments as a table of date, ends, units and money, under whatever headers it has."""

import re
from dataclasses import replace

import numpy as np

from planner.files.ambiguity.evidence import bidder_of, header_words
from planner.files.ambiguity.log_columns import ask_which, holds_dates, holds_money, the_amount_paid, the_date
from planner.files.context import Context, refuse, shown
from planner.files.formats.sheet import Sheet
from planner.files.layouts.filters import filtered
from planner.files.layouts.headers import Found, first_rows, table_below
from planner.files.layouts.matching import mappings, match_headers
from planner.files.layouts.table import Table, first_texts
from planner.files.values.arithmetic import holds_numbers
from planner.files.values.cells import Cells
from planner.files.values.numbers import rough_number
from planner.periods.dates import date_readings

_ARROW = re.compile(r"\s*(?:-+>|=+>|[→⇒➔⟶>])\s*")
_BETWEEN_ENDS = _ARROW, re.compile(r"\s+(?:[-\u2013\u2014/|]|to)\s+", re.IGNORECASE), re.compile(r"\s*[-\u2013/]\s*")
"""From the plainest on. All but the arrow need a header that speaks of a route."""
ROWS_LOOKED_AT = 200


def is_log(sheet: Sheet, context: Context, with_money: bool = False) -> bool:
    """Whether each row has a date and both ends. If it must have money, its ends may be left to a question."""
    if (header := _header(sheet, context)) is None:
        return False
    columns, found = _columns(sheet, header[0]), header[1]
    has_ends = "route" in found or {"from", "to"} <= found.keys()
    if not with_money:
        return has_ends
    names = sum(bool(cells.distinct) and not holds_numbers(cells) and not holds_dates(cells) for cells in columns)
    return ("paid" in found or any(map(holds_money, columns))) and (has_ends or names > 1)


def log_rows(sheet: Sheet, context: Context) -> Table:
    """After a question about a column, it lacks that column."""
    if (header := _header(sheet, context)) is None:
        refuse(sheet.label, "it is no log of shipments", "Give it a header row, and each row a date, from and to")
    table = table_below(sheet, *header, "shipments", context)
    declined = {column for column, (_, title) in mappings("shipments", context).items() if not title}
    for column, choose in (("date", the_date), ("paid", the_amount_paid), ("carrier", _the_carrier)):
        if column not in {*table.columns, *declined} and (cells := choose(table, context)) is not None:
            table = table.having_used(cells).with_column(column, cells, cells.title)
    unplaced = table["date"].blank | (table["route"].blank & (table["from"].blank | table["to"].blank))
    table = table.without(table.labelled_totals(unplaced), "totals", context)
    return _with_ends(filtered(table, context), context)


def _header(sheet: Sheet, context: Context) -> tuple[int, Found] | None:
    """The row of words that names most of our columns, among those with dates below them."""
    best: tuple[int, Found] | None = None
    for row in first_rows(sheet):
        titles = list(filter(None, sheet.row(row)))
        if len(titles) < 2 or any(date_readings(text) or rough_number(text) is not None for text in titles):
            if best is not None and len(titles) > 1:
                break
            continue
        columns, found = _columns(sheet, row), match_headers(sheet.row(row), "shipments", context)
        if "date" not in found and not any(map(holds_dates, columns)):
            continue
        as_rates = match_headers(sheet.row(row), "lanes", context)
        ends = {end: [i for i in as_rates.get(end, ()) if not holds_dates(columns[i])] for end in ("from", "to")}
        found = {end: at for end, at in ends.items() if at} | found
        if found.get("from") == found.get("to") and "from" in found:
            found["route"] = found.pop("from")
            del found["to"]
        elif not {"from", "to"} <= found.keys() and "route" not in found:
            routes = [cells.position for cells in columns if _separator(cells)]
            found = (
                {c: at for c, at in found.items() if c not in ("from", "to")} | {"route": routes} if routes else found
            )
        if best is None or (len(found), len(titles)) > (len(best[1]), np.count_nonzero(sheet.codes[best[0]])):
            best = row, found
    return best


def _columns(sheet: Sheet, header_row: int) -> list[Cells]:
    rows = np.arange(header_row + 1, min(header_row + ROWS_LOOKED_AT, len(sheet.codes)))
    return [Cells(sheet, rows, i, title) for i, title in enumerate(sheet.row(header_row))]


def _separator(cells: Cells, is_a_route: bool = False) -> re.Pattern[str] | None:
    """What stands between the two ends in most of its first cells."""
    texts, is_called_so = first_texts(cells), is_a_route or header_words(cells) & {"lane", "route", "relation", "od"}
    for pattern in _BETWEEN_ENDS if is_called_so else [_ARROW]:
        halves = [parts for text in texts if len(parts := pattern.split(text)) == 2 and all(parts)]
        if 2 * len(halves) > len(texts) and (pattern is _ARROW or not any(map(str.isdigit, halves[0])) or is_a_route):
            return pattern
    return None


def _with_ends(table: Table, context: Context) -> Table:
    if "route" not in table:
        names = [
            cells for cells in table.extras if cells.distinct and not holds_dates(cells) and not holds_money(cells)
        ]
        for end, word in (("from", "started"), ("to", "ended")):
            if end not in table:
                ask_which(table, end, f"no column says where a shipment {word}", names, context)
        return table
    routes = table["route"]
    pattern = _separator(routes, is_a_route=True) or _ARROW
    halves = {text: pattern.split(text) for text in routes.distinct.values()}
    remedy = "Write it as in Leeds -> York, with two ends"
    unfit = (code for code, text in routes.distinct.items() if len(halves[text]) != 2 or not all(halves[text]))
    routes.report(context, {code: (f"{shown(routes.distinct[code])} is no route", remedy) for code in unfit})
    table = replace(table, columns={name: cells for name, cells in table.columns.items() if name != "route"})
    for end, half in (("from", 0), ("to", -1)):
        ends = {text: parts[half] or text for text, parts in halves.items()}
        table = table.with_column(end, routes.rewritten(ends.__getitem__))
    return table


def _the_carrier(table: Table, _: Context) -> Cells | None:
    return bidders if (bidders := bidder_of(table)).distinct else None
