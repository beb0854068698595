"""Rates as a matrix, with origins down one edge and destinations along the other."""

import re
from collections.abc import Callable, Container

import numpy as np

from planner.files.context import Context
from planner.files.formats.sheet import Broken, Sheet
from planner.files.layouts.headers import caption_above, first_rows, note_mapped, record_rows, with_extras
from planner.files.layouts.matching import is_ignored, match_headers
from planner.files.layouts.table import Table
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers
from planner.files.values.cells import Cells
from planner.files.values.numbers import rough_number
from planner.files.vocabulary import NO_BID, REMARKS, is_header_word, is_totals_label, key, word_set
from planner.presenting.words import some
from planner_db.records.errors import Choice
from planner_db.records.network import Ints

_FROM = word_set("from origin origins source sources plant plants von")
_TO = word_set("to destination destinations dest customer customers nach")
_INDEX = re.compile(r"|unnamed\d+|index|level0")
_NO_SITE = word_set("supply demand capacity average mean min max miles km distance")


def find_matrix(sheet: Sheet, mentioned: Callable[[str], Container[str]], context: Context) -> Table | None:
    """`mentioned` gives the texts of another table. Unless the corner says From / To, the top edge must name a site."""
    rows_on_top = first_rows(sheet)[:10]
    full = next((row for row in rows_on_top if all(sheet.row(row))), len(sheet.codes))  # that is no title
    for row in (row for row in rows_on_top if row <= full):
        header = sheet.row(row)
        if (
            len(header) < 2
            or 2 * sum(map(bool, header[1:])) < len(header) - 1
            or not len(rows := record_rows(sheet, row))
        ):
            continue
        used = np.flatnonzero(sheet.codes[[row, *rows]].any(axis=0)).tolist()
        if len(used) > 2 and _is_index(header[used[0]], Cells(sheet, rows, used[0]), Cells(sheet, rows, used[1])):
            used = used[1:]
        texts = [i for i in used[1:] if not _holds_rates(Cells(sheet, rows, i))]
        across = [i for i in used[1:] if i not in texts]
        named = {c for c, at in match_headers(header, "lanes", context).items() if at != used[:1]}
        if not across or {"to", "cost", "contract_cost", "spot_cost"} & named or not all(header[i] for i in across):
            continue
        down = Cells(sheet, rows, used[0], header[used[0]] or None)
        known = set(down.distinct.values()), mentioned("demand"), mentioned("sites")
        corner = set(words_of(header[used[0]]))
        if (corner & _FROM and corner & _TO) or any(
            header[i] in names for i in across for names in known if not is_header_word(header[i])
        ):
            return _melted(sheet, row, down, across, texts, mentioned("demand"), context)
    return None


def _is_index(title: str, first: Cells, second: Cells) -> bool:
    """A data frame's row numbers, before the column that names the rows."""
    return (
        bool(_INDEX.fullmatch(key(title[:100])))
        and holds_numbers(first)
        and bool(second.distinct)
        and not _holds_rates(second)
    )


def _is_no_lane(text: str) -> bool:
    return NO_BID.fullmatch(text) is not None or text.casefold() in ("inf", "infinity", "∞")


def _holds_rates(cells: Cells) -> bool:
    texts = [text for text in cells.distinct.values() if not _is_no_lane(text) and not isinstance(text, Broken)]
    return len(texts) <= 2 * sum(rough_number(text) is not None for text in texts)


def _melted(
    sheet: Sheet,
    row: int,
    down: Cells,
    across: list[int],
    texts: list[int],
    in_demand: Container[str],
    context: Context,
) -> Table:
    header = sheet.row(row)
    left_aside = [i for i in across if is_ignored(header[i], "lanes", context) or key(header[i][:100]) in REMARKS]
    left_aside += [i for i in across if is_totals_label(header[i]) and not context.options.keep_totals]
    columns: Ints = np.setdiff1d(across, left_aside).astype(np.int64)
    table = Table.of("lanes", sheet, down.rows, "matrix", context)
    found = {c: at[0] for c, at in match_headers(header, "lanes", context).items() if at[0] in texts}
    for column, i in found.items():
        table = table.with_column(column, Cells(sheet, down.rows, i, header[i]), header[i])
    others = sorted({*texts, *left_aside} - {*found.values()})
    table = with_extras(table, [Cells(sheet, down.rows, i, header[i] or None) for i in others], header, context)
    note_mapped(header, "lanes", context)
    table.tallies[0].caption = caption_above(sheet, row)
    table = table.with_column("from", down)
    table = table.without(
        down.where(lambda text: is_totals_label(text) and not context.options.keep_totals), "totals", context
    )
    table = table.without(table["from"].where(lambda text: is_ignored(text, "lanes", context)), "ignored", None)
    for title in (*(header[i] for i in columns), *table["from"].distinct.values()):
        if key(title[:100]) in _NO_SITE:
            choice = Choice("to leave it out, and give such figures in sites or demand", "ignore", f"lanes.{title}")
            context.ask(sheet.label, f"{title!r} on the edge of the matrix is no site", [choice])

    table = table.keep(np.repeat(np.arange(len(table)), len(columns)))
    places = np.resize(columns, len(table))
    left, top = table["from"], Cells(sheet, np.full(len(table), row), places)
    rates = Cells(sheet, table.lines.rows, places)
    turned = _runs_up(header[down.position], left, top, in_demand)
    table = table.with_column("from", top if turned else left, "(the top row)" if turned else "(the first column)")
    table = table.with_column("to", left if turned else top, "(the first column)" if turned else "(the top row)")
    # The corner may say what the rates are in.
    table = table.with_column(
        "cost", rates, header[down.position] if _names_a_unit(header[down.position]) else "(the cells)"
    )
    is_zero = rates.where(lambda text: rough_number(text) == 0)
    diagonal = is_zero & (np.array(left.texts()) == np.array(top.texts())) if is_zero.any() else is_zero
    context.notices.append(
        f"{sheet.label}: read as a matrix of rates from {some(table['from'].distinct.values(), 3)} "
        f"to {some(table['to'].distinct.values(), 3)}."
    )
    if (free := is_zero & ~diagonal).any():
        context.notices.append(
            f"{rates.place(int(free.argmax()))}: a rate of 0 is a lane that costs nothing "
            f"({int(free.sum()):,} in all). "
            "Leave the cell blank if there is no lane."
        )
    return table.without(rates.blank | rates.where(_is_no_lane) | diagonal, "without a rate", None)


def _runs_up(corner: str, left: Cells, top: Cells, in_demand: Container[str]) -> bool:
    """Whether the origins are along the top: by the edge that demand names, or else by the corner."""
    at_left, at_top = (any(text in in_demand for text in edge.distinct.values()) for edge in (left, top))
    words = [word for word in words_of(corner) if word in _FROM | _TO]
    if len(words) == 1:
        return words[0] in _TO
    return at_left if at_left != at_top else bool(words) and words[0] in _TO


def _names_a_unit(corner: str) -> bool:
    said = said_in(corner)
    return bool(said.currency or (said.unit and said.per))
