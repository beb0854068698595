"""Finds a sheet's header row, and hands out its columns."""

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import NoReturn, Self

import numpy as np

from planner.files.context import Context, column_choices, refuse, shown
from planner.files.formats.sheet import Sheet, column_letters
from planner.files.values.cells import Cells, Mask
from planner.files.vocabulary import HEADERS, REQUIRED, fits_column, hints_at_totals, key
from planner.presenting.words import some
from planner_db.records.names import nearest
from planner_db.records.network import Ints
from planner_db.records.provenance import TableRead

MOST_TITLE_ROWS = 50


@dataclass(frozen=True, eq=False)
class Table:
    """A sheet whose header row gave `positions`. `rows` are its records."""

    sheet: Sheet
    header: list[str]
    positions: dict[str, int]
    rows: Ints

    def __getitem__(self, column: str) -> Cells:
        position = self.positions.get(column, -1)
        return Cells(self.sheet, self.rows, position, self.header[position] if position >= 0 else column)

    def __len__(self) -> int:
        return len(self.rows)

    def labelled_totals(self, records: Mask) -> Mask:
        """Those of `records` that say Total in any cell."""
        found = np.zeros(len(self), dtype=bool)
        cells = self.sheet.codes[self.rows[records]]
        labels = [code for code in np.unique(cells).tolist() if hints_at_totals(self.sheet.texts[code])]
        found[records] = np.isin(cells, labels).any(axis=1)
        return found

    def without(self, totals: Mask, context: Context) -> Self:
        note_left_out(self.sheet, "totals", "row", (self.rows[totals] + 1).tolist(), context)
        return replace(self, rows=self.rows[~totals])


def note_left_out(sheet: Sheet, why: str, what: str, places: list[int] | list[str], context: Context) -> None:
    if places:
        context.notices.append(f"{sheet.label}: left out as {why}: {what} {some(places)}.")


def first_rows(sheet: Sheet) -> list[int]:
    return list(sheet.filled_rows()[:MOST_TITLE_ROWS].tolist())


def record_rows(sheet: Sheet, header_row: int) -> Ints:
    """The filled rows below the header. Exports that were paged or pasted together repeat it."""
    rows = sheet.filled_rows()
    rows, header = rows[rows > header_row], sheet.codes[header_row]
    first, *others = np.flatnonzero(header).tolist()
    suspects = rows[sheet.codes[rows, first] == header[first]]
    repeats = suspects[(sheet.codes[suspects] == header).all(axis=1)]
    return rows[~np.isin(rows, repeats)] if len(repeats) and others else rows


def _without_footers(sheet: Sheet, rows: Ints, context: Context) -> Ints:
    """A footer is one sentence, alone in a row below the last record."""
    end = len(rows)
    while end and len(texts := list(filter(None, sheet.row(rows[end - 1])))) == 1 and len(texts[0].split()) > 2:
        end -= 1
    note_left_out(sheet, "a footer", "row", (rows[end:] + 1).tolist(), context)
    return rows[:end]


def note_mapped(headers: list[str], context: Context) -> None:
    used = set(map(key, headers))
    context.mapped |= {target for target, title in context.options.columns.items() if not title or key(title) in used}


def find_table(sheet: Sheet, name: str, context: Context) -> Table | None:
    """None if no row has the table's required headers."""
    fitting = [
        (row, found)
        for row in first_rows(sheet)
        if not _missing(name, found := match_headers(sheet, row, name, context))
    ]
    if not fitting:
        return None
    row, found = max(fitting, key=lambda fit: (len(fit[1]), -np.count_nonzero(sheet.codes[fit[0]])))
    header, positions = sheet.row(row), {}
    for column, candidates in found.items():
        exact = [i for i in candidates if key(header[i]) == key(column)]
        if len(candidates := exact or candidates) > 1:
            problem = f"{some(header[i] for i in candidates)} could each be the {column} column"
            remedy = f"Choose with --column {column}=HEADER, or rename one"
            context.fault(
                f"{sheet.label}, row {row + 1}",
                problem,
                remedy,
                column_choices(name, column, (header[i] for i in candidates)),
            )
        positions[column] = candidates[0]
    note_mapped([header[position] for position in positions.values()], context)
    rows = record_rows(sheet, row)
    table = Table(sheet, header, positions, rows if name == "sites" else _without_footers(sheet, rows, context))
    _note_unused_columns(table, name, context)
    columns = {column: header[position] for column, position in positions.items()}
    context.tables.append(
        TableRead(table=name, source=PurePath(sheet.label).name, columns=columns, rows_used=len(table))
    )
    return table


def require_table(sheet: Sheet, name: str, context: Context) -> Table:
    table = find_table(sheet, name, context)
    if table is None:
        refuse_headers(sheet, name, context)
    return table


def refuse_headers(sheet: Sheet, name: str, context: Context) -> NoReturn:
    rows = first_rows(sheet)
    if not rows:
        refuse(sheet.label, "it is empty", f"Give it a header row with {', '.join(REQUIRED[name])}")
    row = max(rows, key=lambda r: (len(match_headers(sheet, r, name, context)), np.count_nonzero(sheet.codes[r])))
    missing = _missing(name, match_headers(sheet, row, name, context))
    problem = f"there is no {' or '.join(missing)} column among {some(filter(None, sheet.row(row)), 12)}"
    refuse(
        f"{sheet.label}, row {row + 1}",
        problem,
        f"Rename a header, or map it with --column {missing[0]}=HEADER",
        column_choices(name, missing[0], sheet.row(row)),
    )


def match_headers(sheet: Sheet, row: int, name: str, context: Context) -> dict[str, list[int]]:
    """For each of our columns, the positions in `row` that could be it."""
    words, header = HEADERS[name], sheet.row(row)
    keys = [key(text[:100]) for text in header]
    chosen: dict[str, list[int]] = {}
    for target, title in sorted(context.options.columns.items(), key=lambda mapping: "." in mapping[0]):
        if (name, target) == ("demand", "from") and _means_another_column(title, context):
            continue
        if (column := target.removeprefix(f"{name}.")) in words.values():
            exact = [i for i, text in enumerate(header) if text and text.casefold() == title.strip().casefold()]
            positions = exact or [i for i, word in enumerate(keys) if word and word == key(title)]
            if positions or not title:
                chosen[column] = positions
    taken = {i for positions in chosen.values() for i in positions}
    found: dict[str, list[int]] = {}
    for i, word in enumerate(keys):
        if i not in taken and word in words and words[word] not in chosen and fits_column(header[i], name, words[word]):
            found.setdefault(words[word], []).append(i)
    found = {column: positions for column, positions in (found | chosen).items() if positions}
    # A history of loads has the headers of a lanes table. Without an origin, `to` is more often a date.
    if name == "demand" and "site" not in found and (ends := match_headers(sheet, row, "lanes", context)).get("from"):
        found |= {"site": ends["to"]} if "to" in ends else {}
    return found


def _means_another_column(title: str, context: Context) -> bool:
    """Whether a header that `--column from=` gives for the lanes is something else in the demand."""
    others = (theirs for ours, theirs in context.options.columns.items() if ours.rpartition(".")[2] != "from")
    return HEADERS["demand"].get(key(title), "from") != "from" or key(title) in map(key, others)


def _missing(name: str, found: dict[str, list[int]]) -> list[str]:
    return [c for c in REQUIRED[name] if c not in found and not (c == "scenario" and "date" in found)]


def _note_unused_columns(table: Table, name: str, context: Context) -> None:
    sheet, ignored = table.sheet, []
    last_titled = max(i for i, text in enumerate(table.header) if text)
    absent = set(HEADERS[name].values()) - table.positions.keys()
    for position in sorted(set(range(len(table.header))) - set(table.positions.values())):
        cells, title = Cells(sheet, table.rows, position), table.header[position]
        if title:
            match = nearest(key(title[:100]), sorted(absent), 75)
            ignored.append(shown(title) + (f" (did you mean {match}?)" if match else ""))
        elif position > last_titled and sheet.delimiter is not None:
            for record in cells.faulty(~cells.blank):
                problem = f"{shown(cells.text(record))} lies beyond the last header"
                remedy = f"Put quotes around a value that contains {sheet.delimiter!r}, or add a header"
                context.fault(cells.place(record), problem, remedy)
        elif not cells.blank.all():
            ignored.append(f"column {column_letters(position)}")
    if ignored:
        context.notices.append(f"{sheet.label}: ignored columns: {', '.join(ignored)}.")
