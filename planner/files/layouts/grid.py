"""Demand as a grid: sites down and periods across, or the reverse."""

import re
from collections.abc import Container
from itertools import pairwise

import numpy as np

from planner.files.context import Context, or_else, refuse, shown
from planner.files.formats.sheet import Sheet, column_letters
from planner.files.headings import is_id
from planner.files.layouts.filters import filtered
from planner.files.layouts.grid_columns import (
    is_attribute,
    is_statistic,
    is_upper_label,
    names_a_scenario,
    period_columns,
    stacked_labels,
)
from planner.files.layouts.headers import first_rows, note_mapped, record_rows, with_extras
from planner.files.layouts.matching import is_ignored, match_headers, options_naming
from planner.files.layouts.pivots import filled_down
from planner.files.layouts.table import Table, note_left_out
from planner.files.layouts.titles import with_titles
from planner.files.units import said_in
from planner.files.values.arithmetic import holds_numbers
from planner.files.values.cells import Cells, Mask
from planner.files.vocabulary import is_totals_label
from planner.formats import some
from planner.periods.labels import is_period, length_of

_CAPTION = re.compile(r"(sum|count|average) of .*|column labels|spaltenbeschriftungen", re.IGNORECASE)


def find_grid(sheet: Sheet, sites: Container[str], context: Context) -> Table | None:
    """One record for each cell of the body. None unless one edge of the sheet is made of known sites."""
    row = _header_row(sheet, sites, context)
    if row is None:
        return None
    header, rows = sheet.row(row), record_rows(sheet, row)
    used = np.flatnonzero(sheet.codes[[row, *rows]].any(axis=0)).tolist()
    firsts = {column: at[0] for column, at in match_headers(header, "demand", context).items()}
    named = {column: i for column, i in firsts.items() if i == used[0] or header[i] not in sites}
    if (edge := _edge([Cells(sheet, rows, i, header[i]) for i in used], named, sites, context)) is None:
        return None
    corner = next((column for column, i in named.items() if i == edge), None)
    others = set(used) - {edge, named.get("from"), named.get("year")}
    beside = [i for i in sorted(others) if i > edge or (corner == "site" and length_of(header[i]))]
    down = Cells(sheet, rows, edge, header[edge] or None)
    labels = [i for i in beside if header[i] in sites or not _stands_aside(header[i], context)] or beside
    top = Cells(sheet, np.full(len(labels), row), np.array(labels, dtype=np.int64))
    if not labels or (sites_down := _sites_run_down(down, top, corner, sites, context)) is None:
        return None

    titles = stacked_labels(sheet, row, beside) if sites_down else {i: header[i] for i in labels}
    # Figures under other names than periods, beside the number of each load, are a log's.
    if (
        sites_down
        and not any(map(names_a_scenario, titles.values()))
        and any(is_id(header[i]) for i in used if i != edge)
    ):
        return None
    if not (columns := period_columns(sheet, rows, titles, context) if sites_down else labels):
        return None
    table = Table.of("demand", sheet, rows, "grid", context)
    table = table.with_column("site" if sites_down else "scenario", down, down.title or "(the first column)")
    for column in ("from", "year") if sites_down else ("year",):
        if named.get(column, edge) != edge:
            table = table.with_column(
                column, Cells(sheet, rows, named[column], header[named[column]]), header[named[column]]
            )
    others = set(used) - {*columns, *(cells.position for cells in table.columns.values())}
    table = with_extras(table, [Cells(sheet, rows, i, header[i] or None) for i in sorted(others)], header, context)
    note_mapped(header, "demand", context)
    # The corner and the first label may say what the cells count, as `Sum of Pallets` and `Jan (000s)` do.
    alike = len({said_in(titles[i])[:2] for i in columns}) == 1 and sites_down
    table = with_titles(
        table, row, context, f"{header[used[0]] if header[used[0]] not in sites else ''} {titles[columns[0]] * alike}"
    )
    across = Cells(sheet, np.full(len(columns), row), np.array(columns, dtype=np.int64))
    across = across.saying([titles[i] for i in columns], np.arange(len(columns)))
    return _melted(table, across, sites_down, sites, context)


def _edge(columns: list[Cells], named: dict[str, int], sites: Container[str], context: Context) -> int | None:
    """The column that names the rows. None for a table of rows whose header for the site we do not know."""
    titles = [str(cells.title) for cells in columns]
    edge = next((named[c] for c in ("site", "scenario", "date", "year") if c in named), columns[0].position)
    sites_on_top = sum(title in sites for title in titles)
    if 2 * sites_on_top >= len(titles):
        return edge
    if "site" not in named and named.keys() - {"from", "year"} and not sites_on_top and not any(map(is_period, titles)):
        return None
    candidates = [cells for cells in columns if cells.position == edge] + columns[:4]
    with_sites = (
        c.position for c in candidates if c.position != named.get("from") and _mostly_sites(c, sites, context)
    )
    return next(with_sites, edge)


def _melted(table: Table, across: Cells, sites_down: bool, sites: Container[str], context: Context) -> Table:
    own, other = ("site", "scenario") if sites_down else ("scenario", "site")
    sheet = table.lines.sheet
    body = sheet.codes[np.ix_(table.lines.rows, np.asarray(across.columns))]
    totals, bare = _not_data(across, body.any(axis=0), () if sites_down else sites, context)
    for why, lines in (("totals", totals), ("empty", bare)):
        note_left_out(
            sheet.label, why, "column", [*map(column_letters, np.asarray(across.columns)[lines].tolist())], context
        )
    across = across.keep(~totals & ~bare)

    totals = _not_data(table[own], body.any(axis=1), sites if sites_down else (), context)[0]
    if not context.options.keep_totals:
        totals |= table.labelled_totals(table[own].blank)
    table = filled_down(table.without(totals, "totals", context), context)
    filled = sheet.codes[np.ix_(table.lines.rows, np.asarray(across.columns))].any(axis=1)
    table = table.without(_not_data(table[own], filled, sites if sites_down else (), context)[1], "empty", context)
    table = filtered(table, context)
    table = _without_statistics(table, own, sites, context)
    # Among real periods a site may come twice, if a name beside it, such as a product's, tells the rows apart.
    is_plain = not sites_down or any(map(is_period, across.texts()))
    beside = [
        table["from"],
        table["year"],
        *(c for c in table.extras if is_plain and _tells_rows_apart(c)),
        *table.settled,
    ]
    if sites_down or context.options.period is None:
        _report_repeats(table[own], beside, context)
    if not sites_down or context.options.period is None:
        _report_repeats(across, [], context)
    periods = dict.fromkeys((across if sites_down else table[own]).texts())
    context.notices.append(
        f"{sheet.label}: read as a grid with sites {'down' if sites_down else 'across'} and these "
        f"periods: {some(periods)}."
    )
    table = table.keep(np.repeat(np.arange(len(table)), len(across.rows)))
    top = across.keep(np.resize(np.arange(len(across.rows)), len(table)))
    table = table.with_column(other, top, "(the top row)")
    return table.with_column("demand", Cells(sheet, table.lines.rows, top.columns), "(the cells)")


def _header_row(sheet: Sheet, sites: Container[str], context: Context) -> int | None:
    """The widest row that names its corner; else the first that lists sites; else the first full one.

    Where years stand above months, it is the row of the months.
    """
    used = np.flatnonzero(sheet.codes.any(axis=0))[1:]
    labels = {row: [sheet.texts[code] for code in sheet.codes[row, used].tolist() if code] for row in first_rows(sheet)}
    rows = [row for row, texts in labels.items() if texts and not _is_title(sheet.row(row), sites)]
    for upper, lower in pairwise(rows):
        if _stands_above(sheet.row(upper), sheet.row(lower), sites):
            while lower + 1 in rows and _stands_above(sheet.row(lower), sheet.row(lower + 1), sites):
                lower += 1
            return lower
        if any(text in sites for text in sheet.row(upper)):
            break
    found = {row: match_headers(sheet.row(row), "demand", context).keys() for row in rows}
    if cornered := [row for row in rows if found[row] & {"site", "scenario", "date"}]:
        widest = max(cornered, key=lambda row: (len(labels[row]), "site" in found[row]))
        if 2 * len(labels[widest]) > len(used):
            return widest
    wide = [row for row in rows if 2 * len(labels[row]) > len(used)]
    listing = [row for row in wide if 2 * sum(text in sites for text in labels[row]) > len(labels[row])]
    return min([*listing[:1], *(row for row in wide if len(labels[row]) == len(used))], default=next(iter(wide), None))


def _is_title(row: list[str], sites: Container[str]) -> bool:
    is_caption = (
        any(map(_CAPTION.fullmatch, row))
        and "Row Labels" not in row
        and not any(text in sites or is_period(text) for text in row if text)
    )
    return is_caption or any(text.endswith(":") for text in row)


def _stands_above(upper: list[str], lower: list[str], sites: Container[str]) -> bool:
    first = next((i for i, text in enumerate(upper) if i and length_of(text) in ("year", "quarter", "month")), None)
    if first is None or any(text in sites for text in lower[:first]) or not is_period(lower[first]):
        return False
    above, below = (list(filter(None, row[first:])) for row in (upper, lower))
    periods = [text for text in below if is_period(text)]
    # Plain numbers could be a first row of demand, unless the row above leaves gaps or repeats itself.
    named = not any(text.isdigit() for text in periods) or len(set(above)) < len(periods)
    return named and all(map(is_upper_label, above)) and 2 * len(periods) > len(below)


def _stands_aside(title: str, context: Context) -> bool:
    """Whether a header is no site, if sites run across."""
    return bool(title) and (is_attribute(title) or is_statistic(title) or is_ignored(title, "demand", context))


def _mostly_sites(labels: Cells, sites: Container[str], context: Context) -> bool:
    names = [text for text in labels.distinct.values() if not is_totals_label(text) or text in sites]
    known = sum(name in sites for name in names)
    return known > 0 and (len(names) <= 2 * known or (context.options.known_only and not holds_numbers(labels)))


def _sites_run_down(
    down: Cells, across: Cells, corner: str | None, sites: Container[str], context: Context
) -> bool | None:
    fits_down, fits_across = (_mostly_sites(edge, sites, context) for edge in (down, across))
    if corner == "site":
        return True if fits_down or 2 * sum(map(is_period, across.texts())) > len(across.rows) > 1 else None
    if corner == "scenario" and fits_down and not fits_across and all(map(is_period, across.texts()[:2])):
        return True  # the corner names the top edge
    if corner is not None:
        return False if fits_across and corner in ("scenario", "date", "year") else None
    place = f"{down.sheet.label}, row {across.rows[0] + 1}"
    if (fits_down or fits_across) and (down.title or "") in sites:
        refuse(place, "the grid starts with a site, not with a header", "Add a row that names the periods")
    if fits_down and fits_across:
        remedy = (
            "Write site in the top left cell if sites run down, or scenario if periods do. "
            "For demand from one site to another, give a row for each pair, with the columns from, to and demand"
        )
        refuse(place, "both edges of the grid look like sites", remedy)
    return fits_down if fits_down or fits_across else None


def _not_data(labels: Cells, filled: Mask, sites: Container[str], context: Context) -> tuple[Mask, Mask]:
    """The totals, and the lines that are only a label: a footer is not a period of no demand."""
    totals = labels.where(lambda text: text not in sites and is_totals_label(text) and not context.options.keep_totals)
    return totals, ~filled & ~totals & ~labels.where(sites.__contains__)


def _without_statistics(table: Table, column: str, sites: Container[str], context: Context) -> Table:
    """A row below the sites or the periods may be their average. Among named scenarios, it is one of them."""
    labels = table[column]
    is_plain = column == "site" or sum(map(is_period, labels.distinct.values())) > 1

    def is_no_data(text: str) -> bool:
        is_figure = (is_statistic(text) and not said_in(text).rest[1:]) or (
            is_attribute(text) and not any(map(str.isdigit, text))
        )
        doubtful = is_plain and is_figure and not options_naming(text, "keep-period", "demand", context)
        return text not in sites and (is_ignored(text, "demand", context) or bool(doubtful))

    dropped = labels.where(is_no_data)
    if dropped.any():
        context.notices.append(
            f"{table.label}: left out, as they are no {column}s: {some(labels.keep(dropped).texts())}."
        )
    return table.without(dropped, "statistics", None)


def _tells_rows_apart(cells: Cells) -> bool:
    return not holds_numbers(cells) or said_in(cells.title or "").period == "year"


def _report_repeats(labels: Cells, beside: list[Cells], context: Context) -> None:
    seen = set()
    for record, line in enumerate(zip(labels.texts(), *(cells.texts() for cells in beside), strict=True)):
        if line[0] and line in seen:
            remedy = or_else("Merge the two", "name its columns with --column if this is not a grid")
            context.fault(labels.place(record), f"{shown(line[0])} appears twice in the grid", remedy)
        seen.add(line)
