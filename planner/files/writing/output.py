"""Writes tables as CSV or as a workbook. Text stays text, and a file appears whole or not at all."""

import csv
import io
import secrets
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path, PureWindowsPath
from typing import Any

from planner.files.formats.csv_file import FORMULA_LIKE
from planner.files.writing import windows_paths
from planner.tables import Cell, DataTable, cell_text
from planner_domain.errors import UsageError

MOST_SHEET_ROWS = 1_048_576
PAUSES_FOR_A_READER = (0.01, 0.05, 0.2, 0.5)


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turns the system's refusals into a message. Even a look at a path can be refused."""
    if isinstance(path, PureWindowsPath) and (objection := windows_paths.bad_name(path)):
        raise UsageError(f"Cannot write {path}: {objection}")
    try:
        if "\0" in str(path):
            raise OSError("its name holds a null character")
        yield
    except OSError as error:
        reason = windows_paths.explained(error) if isinstance(path, PureWindowsPath) else None
        reason = reason or f"{error.strerror or error}. Check the path and the free space."
        raise UsageError(f"Cannot write {path}: {reason}") from None


def require_vacant(path: Path) -> None:
    with writing_to(path):
        if path.is_file() and path.stat().st_size:
            raise UsageError(f"{path} already exists. Choose another path, or pass --replace.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
    with writing_to(path):
        if path.exists() and not path.is_file():
            raise UsageError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
        scratch = path.with_name(f".planner-{secrets.token_hex(8)}.part")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            _put_in_place(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)


def _put_in_place(scratch: Path, path: Path) -> None:
    """Windows replaces no file that is open, and a virus scanner or another request may have it for a moment."""
    for pause in PAUSES_FOR_A_READER:
        try:
            scratch.replace(path)
            return
        except OSError as error:
            if not windows_paths.may_be_in_use(error):
                raise
        time.sleep(pause)
    scratch.replace(path)


def write_csv(path: Path, page: DataTable) -> None:
    def safe(cell: Cell) -> Cell:
        if isinstance(cell, str):
            return f"'{cell}" if FORMULA_LIKE.match(cell.lstrip()) else cell
        return f"{Decimal(repr(cell)):f}".removesuffix(".0") if isinstance(cell, float) else cell

    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(page.header)
        writer.writerows(map(safe, row) for row in page.rows)


def write_workbook(path: Path, pages: Iterable[DataTable]) -> None:
    import xlsxwriter

    with replacing(path) as scratch:
        # XlsxWriter is kept off the disk: on a full one it leaves its temporary files and a half-closed archive.
        content = io.BytesIO()
        book = xlsxwriter.Workbook(content, {"in_memory": True, "use_zip64": True})
        bold = book.add_format({"bold": True, "bottom": 1})
        money = book.add_format({"num_format": "#,##0.00##"})
        for page in pages:
            sheet = book.add_worksheet(page.name)
            sheet.write_row(0, 0, page.header, bold)
            sheet.freeze_panes(1, 0)
            widths = [len(title) for title in page.header]
            for row, cells in enumerate(page.rows, 1):
                if row >= MOST_SHEET_ROWS:
                    raise UsageError(f"The {page.name} table has more rows than a sheet can hold. Write to a folder.")
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        write_text(book, sheet, row, column, cell)
                    elif cell is not None:
                        sheet.write_number(row, column, cell, money if isinstance(cell, Decimal) else None)
                    widths[column] = max(widths[column], len(cell_text(cell)))
            for column, width in enumerate(widths):
                sheet.set_column(column, column, min(width, 60) + 2)
        book.close()
        scratch.write_bytes(content.getbuffer())


def write_text(book: Any, sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[:1], book.add_format(), text[1:])
    else:
        sheet.write_string(row, column, text)
