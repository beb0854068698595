"""Writes tables as CSV or as a workbook. Text stays text, and a file appears whole or not at all."""

import csv
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from planner.files.formats.csv_file import FORMULA_LIKE
from planner.presenting.views import Cell, Page, cell_text
from planner_db.records.errors import UsageError

MOST_SHEET_ROWS = 1_048_576


def require_vacant(path: Path) -> None:
    if path.is_file() and path.stat().st_size:
        raise UsageError(f"{path} already exists. Choose another path, or pass --replace.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror}. Check the path and the free space.") from None


def write_csv(path: Path, page: Page) -> None:
    def safe(cell: Cell) -> Cell:
        if isinstance(cell, str):
            return f"'{cell}" if FORMULA_LIKE.match(cell.lstrip()) else cell
        return f"{Decimal(repr(cell)):f}".removesuffix(".0") if isinstance(cell, float) else cell

    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(page.header)
        writer.writerows(map(safe, row) for row in page.rows)


def write_workbook(path: Path, pages: Iterable[Page]) -> None:
    import xlsxwriter

    with replacing(path) as scratch, scratch.open("wb") as file:
        book = xlsxwriter.Workbook(file)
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
                        _write_text(book, sheet, row, column, cell)
                    elif cell is not None:
                        sheet.write_number(row, column, cell, money if isinstance(cell, Decimal) else None)
                    widths[column] = max(widths[column], len(cell_text(cell)))
            for column, width in enumerate(widths):
                sheet.set_column(column, column, min(width, 60) + 2)
        book.close()


def _write_text(book: Any, sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[:1], book.add_format(), text[1:])
    else:
        sheet.write_string(row, column, text)
