"""Demand as a grid: sites down and periods across, or the reverse."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from db.network import Ints
from planner.tables.cells import Cells
from planner.tables.context import Context, refuse, shown
from planner.tables.sheet import Sheet, column_letters
from planner.tables.table import first_rows, note_totals
from planner.tables.vocabulary import HEADERS, REMARKS, is_totals_label, key
from planner.words import some


class Grid(NamedTuple):
    """One record for each cell of the body."""

    scenarios: Cells
    sites: Cells
    demand: Cells


def find_grid(sheet: Sheet, sites: Container[str], context: Context) -> Grid | None:
    """None unless one edge of the sheet is made of known sites."""
    header_row = _header_row(sheet)
    if header_row is None:
        return None
    header = sheet.row(header_row)
    rows = sheet.filled_rows()
    rows = rows[rows > header_row]
    edge, *body = np.flatnonzero(sheet.codes[[header_row, *rows]].any(axis=0)).tolist()
    if not body or any(HEADERS["demand"].get(key(header[i])) and header[i] not in sites for i in body):
        return None
    remarks = [i for i in body if header[i] not in sites and key(header[i]) in (*REMARKS, *HEADERS["sites"])]
    columns = np.setdiff1d(body, remarks).astype(np.int64)
    down, across = (
        Cells(sheet, rows, edge, header[edge] or None),
        Cells(sheet, np.full(len(columns), header_row), columns),
    )
    sites_down = _sites_run_down(down, across, header[edge], sites)
    if sites_down is None:
        return None
    if remarks:
        context.notices.append(f"{sheet.label}: ignored columns: {some(header[i] for i in remarks)}.")

    down = _without_totals(down, sites if sites_down else (), "row", context)
    across = _without_totals(across, () if sites_down else sites, "column", context)
    site_labels, scenario_labels = (down, across) if sites_down else (across, down)
    _report_repeats(site_labels, context)
    if context.options.period is None:
        _report_repeats(scenario_labels, context)
    context.notices.append(
        f"{sheet.label}: read as a grid with sites {'down' if sites_down else 'across'} "
        f"and these periods: {some(scenario_labels.texts())}."
    )
    assert not isinstance(across.columns, int)
    cell_rows, cell_columns = np.repeat(down.rows, len(across.rows)), np.tile(across.columns, len(down.rows))
    left = Cells(sheet, cell_rows, edge, down.title)
    top = Cells(sheet, np.full(len(cell_rows), header_row), cell_columns)
    return Grid(*((top, left) if sites_down else (left, top)), Cells(sheet, cell_rows, cell_columns))


def _header_row(sheet: Sheet) -> int | None:
    """The first row that has a label over most of the columns. Title rows are narrower."""
    used = np.flatnonzero(sheet.codes.any(axis=0))[1:]
    for row in first_rows(sheet):
        labels = np.count_nonzero(sheet.codes[row, used])
        cornered = any(key(text) in HEADERS["demand"] for text in sheet.row(row)[: used[0]]) if labels else False
        if labels and ((cornered and labels > 1) or labels == len(used) or labels > max(2, len(used) / 2)):
            return row
    return None


def _sites_run_down(down: Cells, across: Cells, corner: str, sites: Container[str]) -> bool | None:
    def mostly_sites(labels: Cells) -> bool:
        names = [text for text in labels.distinct.values() if not is_totals_label(text) or text in sites]
        return 0 < len(names) <= 2 * sum(name in sites for name in names)

    fits_down, fits_across = mostly_sites(down), mostly_sites(across)
    meaning = HEADERS["demand"].get(key(corner))
    if meaning == "site":
        return True if fits_down else None
    if meaning in ("scenario", "date"):
        return False if fits_across else None
    place = f"{down.sheet.label}, row {across.rows[0] + 1}" if len(across.rows) else down.sheet.label
    if fits_down and corner in sites:
        refuse(place, "the grid starts with a site, not with a header", "Add a row that names the periods")
    if fits_down and fits_across:
        remedy = "Write site in the top left cell if sites run down, or scenario if periods do"
        refuse(place, "both edges of the grid look like sites", remedy)
    return fits_down if fits_down or fits_across else None


def _without_totals(labels: Cells, sites: Container[str], what: str, context: Context) -> Cells:
    if context.options.keep_totals:
        return labels
    totals = labels.where(lambda text: text not in sites and is_totals_label(text))
    at: Ints = labels.rows if isinstance(labels.columns, int) else labels.columns
    places = (at[totals] + 1).tolist() if what == "row" else list(map(column_letters, at[totals].tolist()))
    note_totals(labels.sheet, what, places, context)
    return labels.keep(~totals)


def _report_repeats(labels: Cells, context: Context) -> None:
    seen = set()
    for record, text in enumerate(labels.texts()):
        if text and text in seen:
            remedy = "Merge the two; if this is not a grid, name its columns with --column"
            context.fault(labels.place(record), f"{shown(text)} appears twice in the grid", remedy)
        seen.add(text)
