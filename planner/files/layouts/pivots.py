"""Pivot tables, which write a label only where it changes."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from planner.files.context import Context
from planner.files.formats.sheet import Sheet
from planner.files.layouts.headers import first_rows, record_rows
from planner.files.layouts.table import Table
from planner.files.values.cells import Cells
from planner.files.vocabulary import is_totals_label, key
from planner.formats import some
from planner.periods.labels import is_period, length_of

_NEEDED = ("from", "to", "site", "scenario", "date", "year")
_AMOUNTS = ("cost", "contract_cost", "spot_cost", "demand", "supply")


def filled_down(table: Table, context: Context) -> Table:
    """Only if the blanks are a pivot's throughout. A label that was forgotten stays blank, and is a fault."""
    edge = min((table[column].position for column in _AMOUNTS if column in table), default=2**31)
    needed = [table[column] for column in _NEEDED if column in table and 0 <= table[column].position < edge]
    if not any(cells.blank.any() and cells.distinct for cells in needed):
        return table
    labels = sorted((c for c in table.every_column if 0 <= c.position < edge and c.distinct), key=lambda c: c.position)
    written = np.column_stack([~cells.blank for cells in labels])
    first, last = written.argmax(axis=1), len(labels) - 1 - written[:, ::-1].argmax(axis=1)
    innermost = max(labels.index(cells) for cells in needed if cells.distinct)
    gaps = ~written & (np.arange(len(labels)) > first[:, None]) & (np.arange(len(labels)) < last[:, None])
    if first[0] or not first.any() or not written.any(axis=1).all() or gaps[:, : innermost + 1].any():
        return table
    filled = {}
    for level, cells in enumerate(labels[: first.max()]):
        source = np.maximum.accumulate(np.where(first <= level, np.arange(len(table)), 0))
        filled[cells] = replace(cells, given=cells.codes[source])
        codes = filled[cells].codes
        if ((first[1:] == level) & (codes[1:] == codes[:-1])).any() and level <= innermost:
            return table
    headings = np.append(first[1:] > last[:-1], False)
    keys = np.column_stack([filled.get(cells, cells).codes for cells in labels])[~headings]
    if not any(cells in filled for cells in needed) or (
        table.name == "demand" and len(np.unique(keys, axis=0)) < len(keys)
    ):
        return table
    titles = some(cells.title for cells in filled)
    context.notices.append(f"{table.label}: read as a pivot table, where a blank {titles} repeats the one above.")
    return table.changed(lambda cells: filled.get(cells, cells)).without(headings, "headings", None)


def compact_pivot(sheet: Sheet, sites: Container[str], context: Context) -> Table | None:
    """Excel's compact form has periods and sites in turn in one column, beside one column of sums."""
    used = np.flatnonzero(sheet.codes[: max(first_rows(sheet), default=0) + 1].any(axis=0)).tolist()
    row = next((r for r in first_rows(sheet) if key(sheet.row(r)[used[0]][:100]) == "rowlabels"), None)
    if row is None or len(used) != 2:
        return None
    rows = record_rows(sheet, row)
    labels, sums = (Cells(sheet, rows, i, sheet.row(row)[i] or None) for i in used)
    texts = labels.texts()
    levels = [
        "site" if t in sites or not is_period(t) else "year" if length_of(t) == "year" else "scenario" for t in texts
    ]
    is_total = labels.where(lambda text: text not in sites and is_totals_label(text))
    order = list(dict.fromkeys(level for level, total in zip(levels, is_total, strict=True) if not total))
    if len(order) < 2 or "site" not in order:
        return None
    table = Table.of("demand", sheet, rows, "pivot table", context).with_column("demand", sums, sums.title)
    for level in order:
        source = np.maximum.accumulate(np.where(np.array(levels) == level, np.arange(len(rows)), 0))
        column = level if "scenario" in order or level == "site" else "scenario"
        table = table.with_column(column, labels.keep(source), labels.title)
    return table.without((np.array(levels) != order[-1]) | is_total, "totals", None)
