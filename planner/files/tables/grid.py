"""Demand as a grid: sites down and periods across, or the reverse."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from planner.files.context import Context, refuse, shown
from planner.files.formats.sheet import Sheet, column_letters
from planner.files.tables.headers import first_rows, match_headers, note_left_out, note_mapped, record_rows
from planner.files.values.cells import Cells, Mask
from planner.files.vocabulary import HEADERS, REMARKS, is_totals_label, key
from planner.presenting.words import some


class Grid(NamedTuple):
    """One record for each cell of the body."""

    scenarios: Cells
    sites: Cells
    demand: Cells
    origins: Cells | None


def find_grid(sheet: Sheet, sites: Container[str], context: Context) -> Grid | None:
    """None unless one edge of the sheet is made of known sites."""
    header_row = _header_row(sheet, sites, context)
    if header_row is None:
        return None
    header, rows = sheet.row(header_row), record_rows(sheet, header_row)
    used = np.flatnonzero(sheet.codes[[header_row, *rows]].any(axis=0)).tolist()
    named = {i: column for column, found in match_headers(sheet, header_row, "demand", context).items() for i in found}
    named = {i: column for i, column in named.items() if i == used[0] or header[i] not in sites}
    origin = next((i for i, column in named.items() if column == "from"), None)
    named = {i: column for i, column in named.items() if i != origin}
    if list(named.values()) != ["site"]:  # only a row for one site can have an origin
        origin = None
    edge = min(named, default=used[0])
    if len(named) > 1 or named.get(edge) in ("demand", "supply", "year"):
        return None
    words = (*REMARKS, *HEADERS["sites"])
    remarks = [i for i in used if i < edge or (i > edge and header[i] not in sites and key(header[i]) in words)]
    remarks = [i for i in remarks if i != origin]
    columns = np.setdiff1d(used, [edge, edge if origin is None else origin, *remarks]).astype(np.int64)
    down = Cells(sheet, rows, edge, header[edge] or None)
    across = Cells(sheet, np.full(len(columns), header_row), columns)
    sites_down = _sites_run_down(down, across, named.get(edge), sites) if len(columns) else None
    if sites_down is None:
        return None
    note_mapped([header[i] for i in (edge, origin) if i is not None], context)
    if remarks:
        context.notices.append(
            f"{sheet.label}: ignored columns: {some(header[i] or column_letters(i) for i in remarks)}."
        )

    body = sheet.codes[np.ix_(rows, columns)]
    down = _data_only(down, body.max(axis=1, initial=0) > 0, sites if sites_down else (), context)
    across = _data_only(across, body.max(axis=0, initial=0) > 0, () if sites_down else sites, context)
    site_labels, scenario_labels = (down, across) if sites_down else (across, down)
    _report_repeats(site_labels, context, None if origin is None else Cells(sheet, down.rows, origin))
    if context.options.period is None:
        _report_repeats(scenario_labels, context)
    context.notices.append(
        f"{sheet.label}: read as a grid with sites {'down' if sites_down else 'across'} "
        f"and these periods: {some(scenario_labels.texts())}."
    )
    cell_rows, cell_columns = np.repeat(down.rows, len(across.rows)), np.tile(across.columns, len(down.rows))
    left = Cells(sheet, cell_rows, edge, down.title)
    top = Cells(sheet, np.full(len(cell_rows), header_row), cell_columns)
    origins = None if origin is None else Cells(sheet, cell_rows, origin, header[origin])
    return Grid(*((top, left) if sites_down else (left, top)), Cells(sheet, cell_rows, cell_columns), origins)


def _header_row(sheet: Sheet, sites: Container[str], context: Context) -> int | None:
    """The widest row that names its corner; else the first that lists sites; else the first full one."""
    used = np.flatnonzero(sheet.codes.any(axis=0))[1:]
    labels = {row: [sheet.texts[code] for code in sheet.codes[row, used].tolist() if code] for row in first_rows(sheet)}
    rows = [row for row, texts in labels.items() if texts and not any(t.endswith(":") for t in sheet.row(row))]
    found = {row: match_headers(sheet, row, "demand", context).keys() for row in rows}
    if cornered := [row for row in rows if found[row] & {"site", "scenario", "date"}]:
        widest = max(cornered, key=lambda row: (len(labels[row]), "site" in found[row]))
        if 2 * len(labels[widest]) > len(used):
            return widest
    wide = [row for row in rows if 2 * len(labels[row]) > len(used)]
    listing = [row for row in wide if 2 * sum(text in sites for text in labels[row]) > len(labels[row])]
    return min([*listing[:1], *(row for row in wide if len(labels[row]) == len(used))], default=next(iter(wide), None))


def _sites_run_down(down: Cells, across: Cells, corner: str | None, sites: Container[str]) -> bool | None:
    def mostly_sites(labels: Cells) -> bool:
        names = [text for text in labels.distinct.values() if not is_totals_label(text) or text in sites]
        return 0 < len(names) <= 2 * sum(name in sites for name in names)

    fits_down, fits_across = mostly_sites(down), mostly_sites(across)
    if corner == "site":
        return True if fits_down else None
    if corner is not None:
        return False if fits_across else None
    place = f"{down.sheet.label}, row {across.rows[0] + 1}"
    if fits_down and (down.title or "") in sites:
        refuse(place, "the grid starts with a site, not with a header", "Add a row that names the periods")
    if fits_down and fits_across:
        remedy = "Write site in the top left cell if sites run down, or scenario if periods do"
        refuse(place, "both edges of the grid look like sites", remedy)
    return fits_down if fits_down or fits_across else None


def _data_only(labels: Cells, filled: Mask, sites: Container[str], context: Context) -> Cells:
    """Without totals, and without lines that are only a label: a footer is not a period of no demand."""
    totals = labels.where(lambda text: text not in sites and is_totals_label(text) and not context.options.keep_totals)
    bare = ~filled & ~totals & ~labels.where(sites.__contains__)
    for why, lines in (("totals", totals), ("empty", bare)):
        if isinstance(labels.columns, int):
            note_left_out(labels.sheet, why, "row", (labels.rows[lines] + 1).tolist(), context)
        else:
            note_left_out(labels.sheet, why, "column", [*map(column_letters, labels.columns[lines].tolist())], context)
    return labels.keep(~totals & ~bare)


def _report_repeats(labels: Cells, context: Context, origins: Cells | None = None) -> None:
    seen = set()
    for record, text in enumerate(labels.texts()):
        line = text, None if origins is None else origins.text(record)
        if text and line in seen:
            remedy = "Merge the two; if this is not a grid, name its columns with --column"
            context.fault(labels.place(record), f"{shown(text)} appears twice in the grid", remedy)
        seen.add(line)
