"""Rates or demand as a matrix, with origins along one edge and destinations along the other."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from planner.files.context import Context, blank
from planner.files.formats.sheet import Sheet
from planner.files.formats.workbook_scan import ERROR, UNCALCULATED
from planner.files.headings import LIMITS, MONEY, describes
from planner.files.layouts.grid_columns import is_statistic
from planner.files.layouts.headers import find_header, first_rows, note_mapped, record_rows, with_extras
from planner.files.layouts.matching import is_ignored, mappings, match_headers
from planner.files.layouts.table import Table
from planner.files.layouts.titles import with_titles
from planner.files.options import WHICH
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.values.numbers import rough_number
from planner.files.vocabulary import NO_BID, is_header_word, is_totals_label, key, word_set
from planner.formats import some
from planner.periods.labels import is_period
from planner_domain.errors import Choice
from planner_domain.names import squashed

Beside = Callable[[str], Sequence[Sheet]]
"""Gives the sheets of another table."""
Routes = Callable[[], set[tuple[str, str]]]
SAMPLE = 2_000
_FROM = word_set("from origin origins source sources plant plants von")
_TO = word_set("to destination destinations dest customer customers nach")
_MARGINS = dict.fromkeys(word_set("demand demands requirement requirements required bedarf"), "demand")
_MARGINS |= dict.fromkeys(LIMITS - {"max"} | {"supply", "supplies", "angebot"}, "supply")


@dataclass(frozen=True)
class _Frame:
    """`down` names the rows, and `across` the columns of figures. `others` are the remaining columns."""

    row: int
    down: Cells
    across: Cells
    others: list[int]

    @property
    def corner(self) -> list[str]:
        """Its words for origins and destinations, in their order."""
        return [word for word in words_of(self.down.title or "") if word in _FROM | _TO]

    @property
    def says_from_to(self) -> bool:
        return len({word in _TO for word in self.corner}) == 2

    @property
    def has_demand(self) -> bool:
        return "demand" in (*_margins(self.down).values(), *_margins(self.across).values())


def _margins(edge: Cells) -> dict[str, str]:
    """Those of its labels that say `Supply` or `Demand`, and which."""
    meanings = {
        text: {_MARGINS.get(w, "") for w in said_in(text).rest if w != "total"} for text in edge.distinct.values()
    }
    return {text: min(words) for text, words in meanings.items() if len(words) == 1 and min(words)}


def names_in(sheet: Sheet) -> set[str]:
    """Its first texts that could be sites."""
    return {text for text in sheet.texts[:50_000] if text and rough_number(text) is None and not is_header_word(text)}


def needing_sites(sheets: Sequence[Sheet], context: Context) -> set[str]:
    """Those that have demand, or all names in a sheet whose headers do not tell."""
    names: set[str] = set()
    for sheet in sheets:
        row, found = find_header(sheet, "demand", Context(context.options)) or (0, {})
        names |= set() if "site" in found else names_in(sheet)
        for sites in (Cells(sheet, record_rows(sheet, row), at) for at in found.get("site", ())):
            amounts = replace(sites, columns=found.get("demand", found["site"])[0])
            names.update(sites.keep(~amounts.blank & (rough_values(amounts) != 0)).distinct.values())
    return names


def find_matrix(sheet: Sheet, beside: Beside, context: Context) -> Table | None:
    """Of rates. Unless the corner says From / To, an edge must name sites that another table has."""
    needing = needing_sites(beside("demand"), context)
    known = needing.union(*(other.texts for other in beside("sites"))) - {""}
    frame = next(
        (frame for frame in _frames(sheet, "lanes", context) if _has_rates(frame, needing, known, context)), None
    )
    if frame is None:
        return None
    left, top = _margins(frame.down), _margins(frame.across)
    if any(other.label == sheet.label for other in beside("demand")):
        table = _melted(frame, "lanes", set(), left | top, context)
    else:
        table = _melted(frame, "lanes", known, (), context)
    if frame.has_demand:
        for_the_left = 1 if "demand" in top.values() else -1
    else:
        for_the_left = needing.isdisjoint(frame.across.texts()) - needing.isdisjoint(frame.down.texts())
    table = _directed(table, "to", for_the_left, frame, context)
    is_zero = table["cost"].where(lambda text: rough_number(text) == 0)
    if is_zero.any():  # on the diagonal it is no lane
        is_zero &= np.array(table["from"].texts()) == np.array(table["to"].texts())
    return table.without(table["cost"].blank | table["cost"].where(_is_no_lane) | is_zero, "without a rate", None)


def _has_rates(frame: _Frame, needing: Set[str], known: Set[str], context: Context) -> bool:
    left, top = frame.down.distinct.values(), frame.across.texts()
    found = match_headers(frame.down.sheet.row(frame.row), "lanes", context)
    if any(
        found.get(c, [frame.down.position]) != [frame.down.position]
        for c in ("to", "cost", "contract_cost", "spot_cost")
    ):
        return False
    if frame.says_from_to or frame.has_demand or any(not is_header_word(t) for t in {*top} & {*left, *known}):
        return True
    # Origins along the top are in no other table.
    are_names = len(top) > 1 and not frame.others and not any(describes(t, MONEY) or is_period(t) for t in top)
    return (
        are_names
        and len(left) == len(frame.down.rows)
        and not needing.isdisjoint(left)
        and not holds_numbers(frame.down)
    )


def find_demand_matrix(sheet: Sheet, sites: Set[str], routes: Routes, context: Context) -> Table | None:
    """From site to site, or on the edges of the textbook's table of rates."""
    for frame in () if "site" in mappings("demand", context) else _frames(sheet, "demand", context):
        left, top = set(frame.down.distinct.values()), set(frame.across.texts())
        if frame.has_demand and left & sites and top & sites:
            return _on_the_edges(frame, context)
        if not (
            frame.says_from_to or (left & sites and not any(map(is_period, top))) or (frame.corner and top & sites)
        ):
            continue
        # A slip in a name must not turn the matrix into a grid.
        left, top = set(map(_loosely, left)), set(map(_loosely, top))
        pairs = [(_loosely(origin), _loosely(end)) for origin, end in routes()]
        forward = sum(a in left and b in top and a != b for a, b in pairs)
        back = sum(a in top and b in left and a != b for a, b in pairs)
        is_a_grid = all(map(is_period, top)) and not _FROM.intersection(frame.corner)
        if frame.says_from_to or ((forward or back) and not is_a_grid):
            table = _directed(_melted(frame, "demand", sites, (), context), "site", back - forward, frame, context)
            is_none = table["demand"].where(lambda text: NO_BID.fullmatch(text) or rough_number(text) == 0)
            return table.without(table["demand"].blank | is_none, "empty", None)
    return None


def _loosely(name: str) -> str:
    return squashed(name) if len(name) > 2 else name


def has_margins(sheet: Sheet, context: Context) -> bool:
    is_a_list = find_header(sheet, "lanes", context) is not None
    return not is_a_list and any(frame.has_demand for frame in _frames(sheet, "lanes", context))


def _frames(sheet: Sheet, name: str, context: Context) -> Iterator[_Frame]:
    """One for each row that could be the top edge."""
    rows_on_top = first_rows(sheet)[:10]
    full = next((row for row in rows_on_top if all(sheet.row(row))), len(sheet.codes))  # that is no title
    for row in (row for row in rows_on_top if row <= full):
        header = sheet.row(row)
        if len(header) < 2 or 2 * sum(map(bool, header[1:])) < len(header) - 1:
            continue
        rows, found = record_rows(sheet, row), match_headers(header, name, context)
        times = [found[column][0] for column in ("scenario", "date", "year") if column in found]
        used = np.flatnonzero(sheet.codes[[row, *rows[:SAMPLE]]].any(axis=0)).tolist()
        columns = [Cells(sheet, rows, i, header[i] or None) for i in used if i not in times]
        figures = [cells for cells in columns if _holds_figures(cells)]
        if not len(rows) or not figures:
            continue
        # The names of the rows may be numbers, and a data frame's own numbers may stand before them.
        down = next((cells for cells in columns if cells not in figures), columns[0])
        has_an_index = down is not columns[0] and re.fullmatch(r"|unnamed\d+|index|level0", key(columns[0].title or ""))
        if not has_an_index and not _FROM.intersection(words_of(down.title or "")):
            down = columns[0]
        across = [cells.position for cells in figures[bool(has_an_index) :] if cells is not down]
        if across and all(header[i] for i in across):
            others = [*times, *(cells.position for cells in columns if cells is not down and cells not in figures)]
            yield _Frame(row, down, Cells(sheet, np.full(len(across), row), np.array(across, dtype=np.int64)), others)


def _is_no_lane(text: str) -> bool:
    return NO_BID.fullmatch(text) is not None or text.casefold() in ("inf", "infinity", "∞")


def _holds_figures(cells: Cells) -> bool:
    first = cells.keep(np.arange(min(len(cells.rows), SAMPLE))).texts()
    texts = {text for text in first if text and not _is_no_lane(text)}
    return len(texts) <= 2 * sum(rough_number(text) is not None or text in (ERROR, UNCALCULATED) for text in texts)


def _melted(frame: _Frame, name: str, sites: Set[str], margins: Collection[str], context: Context) -> Table:
    """One record for each cell, with its two labels as `left` and `top`."""
    sheet, down = frame.down.sheet, frame.down
    header, table = sheet.row(frame.row), Table.of(name, sheet, down.rows, "matrix", context)

    def is_no_site(text: str) -> bool:
        is_total = is_totals_label(text) and not context.options.keep_totals and text not in sites
        return is_total or text in margins or is_ignored(text, name, context)

    top = frame.across.keep(~frame.across.where(is_no_site))
    filled = top.keep(sheet.codes[np.ix_(down.rows, np.asarray(top.columns))].any(axis=0))
    for label in (*filled.texts(), *down.keep(~down.where(is_no_site)).distinct.values()):
        is_a_word = key(label) in _MARGINS or is_statistic(label) or describes(label)
        if (
            is_a_word
            and label.replace(" ", "").isalpha()
            and label not in sites
            and label not in context.options.rename
        ):
            choices = (
                Choice("to leave it out", "ignore", f"{name}.{label}"),
                Choice("if it is a site", "rename", f"{label}={label}"),
            )
            context.ask(
                sheet.label, f"{label!r} on the edge of the matrix may be no site", choices, blank("ignore", WHICH)
            )
    others = {i: Cells(sheet, down.rows, i, header[i] or None) for i in frame.others}
    for column, at in match_headers(header, name, context).items():
        table = table.with_column(column, others.pop(at[0]), header[at[0]]) if at[0] in others else table
    note_mapped(header, name, context)
    table = with_titles(
        with_extras(table, list(others.values()), header, context), frame.row, context, down.title or ""
    )
    table = table.with_column("left", down).without(
        down.where(is_no_site), "totals or margins", None if margins else context
    )
    table = table.keep(np.repeat(np.arange(len(table)), len(top.rows)))
    top = top.keep(np.resize(np.arange(len(top.rows)), len(table)))
    amounts = Cells(sheet, table.lines.rows, top.columns)
    return table.with_column("top", top).with_column("cost" if name == "lanes" else name, amounts, "(the cells)")


def _directed(table: Table, end: str, for_the_left: int, frame: _Frame, context: Context) -> Table:
    """`for_the_left` is above 0 if the other table speaks for destinations down the side. Else the corner decides."""
    by_the_corner = len(frame.corner) == 1 or (frame.corner and (not for_the_left or end == "site"))
    is_turned = frame.corner[0] in _TO if by_the_corner else for_the_left > 0
    edges = [(table["left"], "(the first column)"), (table["top"], "(the top row)")]
    table = table.without_column("left").without_column("top")
    table = table.with_column("from", *edges[is_turned]).with_column(end, *edges[not is_turned])
    origins, ends = (some(table[column].distinct.values(), 3) for column in ("from", end))
    what = "rates" if end == "to" else "demand"
    context.notices.append(f"{table.label}: read as a matrix of {what} from {origins} to {ends}.")
    return table


def _on_the_edges(frame: _Frame, context: Context) -> Table:
    """A record for each site that has a figure in a row or column called `Demand` or `Supply`."""
    sheet, margins, places = frame.down.sheet, _margins(frame.down) | _margins(frame.across), []
    tops = zip(np.asarray(frame.across.columns).tolist(), frame.across.texts(), strict=True)
    for (row, left), (column, top) in product(zip(frame.down.rows.tolist(), frame.down.texts(), strict=True), tops):
        if (left in margins) != (top in margins) and not is_totals_label(top if left in margins else left):
            site = (frame.row, column) if left in margins else (row, frame.down.position)
            places.append((row, column, *site, margins.get(left, margins.get(top)) == "demand"))
    rows, columns, site_rows, site_columns, is_demand = np.array(places, dtype=np.int64).reshape(-1, 5).T
    amounts, table = Cells(sheet, rows, columns), Table.of("demand", sheet, rows, "matrix", context)
    table = with_titles(table, frame.row, context).with_column(
        "site", Cells(sheet, site_rows, site_columns), "(the edges)"
    )
    for ours, is_own in (("demand", is_demand), ("supply", 1 - is_demand)):
        table = table.with_column(ours, replace(amounts, given=(amounts.codes * is_own).astype(np.int32)), "(its edge)")
    return table
