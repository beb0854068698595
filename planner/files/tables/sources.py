"""Finds the tables in a folder or a workbook."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TypeVar

from planner.files.context import Context, refuse
from planner.files.formats.csv_file import read_csv
from planner.files.formats.sheet import MOST_FILE_BYTES, Sheet, Typed
from planner.files.formats.workbook import Workbook, is_workbook
from planner.files.tables.headers import find_table
from planner.files.vocabulary import HEADERS, TABLES, key
from planner.presenting.words import some
from planner_db.records.names import nearest

T = TypeVar("T")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)

Sources = dict[str, Callable[[], Sheet]]
"""For each table that is present, how to read it."""


def file_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            refuse(str(path), "it is a folder", "Give the file in it")
        if not path.is_file():
            refuse(str(path), "there is no such file", "Check the path")
        if path.stat().st_size > MOST_FILE_BYTES:
            refuse(str(path), f"it is over the limit of {MOST_FILE_BYTES >> 30} GiB", "Sum or split the data")
        return path.read_bytes()
    except OSError as error:
        refuse(str(path), f"it cannot be read ({error.strerror})", "Check the file and its permissions")


def suffix_of(path: Path) -> str:
    return path.suffix.strip().casefold()


def folder_sources(folder: Path, context: Context) -> Sources:
    try:
        files = [
            p for p in sorted(folder.iterdir()) if suffix_of(p) in TABLE_SUFFIXES and not p.name.startswith((".", "~"))
        ]
    except OSError as error:
        refuse(str(folder), f"it cannot be read ({error.strerror})", "Check its permissions")
    found = _by_table(str(folder), ((path.name, _stem(path), path) for path in files), context)
    if not found and len(files) == 1 and is_workbook(data := file_bytes(files[0])):
        return workbook_sources(Workbook(str(files[0]), data), context)
    if others := [path.name for path in files if path not in found.values()]:
        context.notices.append(f"{folder}: ignored files: {some(others)}.")
    return {table: partial(single_sheet, path, table, context) for table, path in found.items()}


def workbook_sources(workbook: Workbook, context: Context) -> Sources:
    found = _by_table(workbook.label, ((name, name, name) for name in workbook.names), context)
    if others := [name for name in workbook.names if name not in found.values()]:
        context.notices.append(f"{workbook.label}: ignored sheets: {some(others)}.")
    return {table: partial(workbook.sheet, name) for table, name in found.items()}


def single_sheet(path: Path, table: str, context: Context) -> Sheet:
    """A file that holds one table, whatever its suffix says."""
    data = file_bytes(path)
    if not is_workbook(data):
        return read_csv(str(path), data, context)
    workbook = Workbook(str(path), data)
    named = [name for name in workbook.names if TABLES.get(key(name)) == table]
    sheets = [sheet for sheet in map(workbook.sheet, named or workbook.names) if sheet.codes.size]
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if _could_hold(sheet, table, context)]
    if len(sheets) != 1:
        refuse(str(path), f"it is not clear which of its sheets holds the {table}", f"Name that sheet {table}")
    if len(workbook.names) > 1:
        context.notices.append(f"{sheets[0].label} was read, and the other sheets were ignored.")
    return sheets[0]


def _could_hold(sheet: Sheet, table: str, context: Context) -> bool:
    """Any sheet with numbers in it could be a demand grid."""
    could_be_grid = table == "demand" and min(sheet.codes.shape) > 1 and any(isinstance(t, Typed) for t in sheet.texts)
    return could_be_grid or find_table(sheet, table, Context(context.options)) is not None


def _stem(path: Path) -> str:
    """Windows hides suffixes, and so people save lanes.csv.csv."""
    inner = Path(path.stem)
    return inner.stem if suffix_of(inner) in TABLE_SUFFIXES else path.stem


def _by_table(place: str, candidates: Iterable[tuple[str, str, T]], context: Context) -> dict[str, T]:
    """`candidates` are a label, the name to match and the thing itself."""
    found: dict[str, tuple[str, T]] = {}
    unmatched = []
    for label, name, item in candidates:
        if (table := TABLES.get(key(name))) is None:
            unmatched.append((label, key(name)))
        elif table in found:
            refuse(
                place,
                f"both {found[table][0]!r} and {label!r} could be the {table} table",
                "Remove or rename one",
            )
        else:
            found[table] = label, item
    for label, name in unmatched:
        if (table := nearest(name, sorted(HEADERS.keys() - found.keys()), 80)) is not None:
            context.notices.append(f"{place}: if {label!r} is the {table} table, name it {table}.")
    return {table: item for table, (_, item) in found.items()}
