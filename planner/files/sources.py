"""Finds the tables in a folder, a workbook or a mapping of data frames."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path
from typing import Any

from planner.files.context import Context, refuse
from planner.files.formats.csv_file import read_csv
from planner.files.formats.sheet import MOST_FILE_BYTES, Sheet, Typed
from planner.files.formats.workbook import Workbook, is_workbook
from planner.files.handed import File, Handed, path_of
from planner.files.layouts.headers import find_header
from planner.files.vocabulary import HEADERS, TABLES, key
from planner.presenting.words import some
from planner_db.records.errors import Choice, InputError
from planner_db.records.names import did_you_mean, nearest

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
INSTRUCTIONS = "Read me"
"""The template's first sheet."""

Opener = Callable[[], Sheet]


@dataclass
class Sources:
    """The things that a source holds, by the names that `--table` takes, and those of them that are our tables.

    Attributes
    ----------
    kind
        What to call one of `items`: a file, a sheet or a frame.
    files
        The files that `FILE:SHEET` may name.
    """

    place: str
    kind: str
    items: dict[str, Callable[[str], Sheet]]
    files: Mapping[str, File]
    context: Context
    found: dict[str, dict[str, Opener]] = field(default_factory=dict)
    _books: dict[str, Workbook | None] = field(default_factory=dict)

    def __contains__(self, table: str) -> bool:
        return table in self.found

    def sheets(self, table: str) -> list[Sheet]:
        return [open_sheet() for open_sheet in self.found.get(table, {}).values()]

    def texts(self, table: str) -> set[str]:
        try:
            return {text for sheet in self.sheets(table) for text in sheet.texts}
        except InputError:  # it is reported in that table's turn
            return set()

    def spare(self) -> dict[str, Opener]:
        """What is no table yet, with each sheet of a workbook on its own."""
        taken = {name for found in self.found.values() for name in found}
        spare: dict[str, Opener] = {}
        for name, open_item in self.items.items():
            sheets = self._sheets_of(name) if self.kind == "file" and name not in taken else {}
            spare |= sheets if len(sheets) > 1 else {name: partial(open_item, "")}
        return {name: cache(opener) for name, opener in spare.items() if name not in taken}

    def assign(self) -> "Sources":
        """By `--table` first, and then by name."""
        for option, text in self.context.options.answers():
            ours, _, name = text.partition("=")
            if option == "table" and (named := self._named(name, ours)):
                self.found[ours] = self.found.get(ours, {}) | named
            elif option == "table" and (option, text) not in self.context.inherited:
                names = list(self.spare())
                problem = f"{self.place} has no such {self.kind}{did_you_mean(name, names)}, only {some(names, 12)}"
                self.context.fault(f"--table {text}", problem, "Check its spelling")
        self.context.finish()
        chosen = set(self.found)
        taken = {name for found in self.found.values() for name in found}
        for name in (name for name in self.items if name not in taken):
            table = TABLES.get(key(self._stem(name)))
            if table is not None and table not in chosen:
                for other in self.found.get(table, ()):
                    choices = [Choice(item, "table", f"{table}={item}") for item in (other, name)]
                    remedy = f"Choose with --table {table}=NAME, or remove one"
                    refuse(self.place, f"both {other!r} and {name!r} could be the {table} table", remedy, choices)
                self.found[table] = {name: cache(partial(self.items[name], table))}
        return self

    def note_unused(self) -> None:
        taken = {part for found in self.found.values() for name in found for part in (name, name.partition(":")[0])}
        unused = [name for name in self.items if name not in taken]
        for name in unused:
            if (table := nearest(key(self._stem(name)), sorted(HEADERS.keys() - self.found.keys()), 80)) is not None:
                self.context.notices.append(f"{self.place}: if {name!r} is the {table} table, name it {table}.")
        if unused := [
            name
            for name in unused
            if self._stem(name) != INSTRUCTIONS or len(unused) > 1 or not self._is_template(name)
        ]:
            self.context.notices.append(f"{self.place}: ignored {self.kind}s: {some(unused)}.")

    def _is_template(self, name: str) -> bool:
        return any("planner solve" in text for text in self.items[name]("").texts)

    def _named(self, wanted: str, table: str) -> dict[str, Opener]:
        if names := self._matching(wanted, list(self.items)):
            return {name: cache(partial(self.items[name], table)) for name in names}
        file, colon, sheet = wanted.rpartition(":")
        found: dict[str, Opener] = {}
        for name in self._matching(file, list(self.files)) if colon else self.files if self.kind == "file" else ():
            sheets = {full.removeprefix(f"{name}:"): opener for full, opener in self._sheets_of(name).items()}
            own = self.kind == "sheet" and str(self.files[name]) == self.place
            found |= {s if own else f"{name}:{s}": cache(sheets[s]) for s in self._matching(sheet, list(sheets))}
        if not found and self.kind == "sheet":  # a file beside the workbook
            for name in self._matching(wanted, list(self.files)):
                found[name] = cache(partial(single_sheet, self.files[name], table, self.context))
        return found

    def _matching(self, wanted: str, names: list[str]) -> list[str]:
        """As it is spelt, else without its suffix, else as a pattern."""
        wanted = wanted.strip().casefold().removeprefix("./")
        tests: tuple[Callable[[str], bool], ...] = (
            lambda name: name.strip().casefold() == wanted,
            lambda name: _stem(name).strip().casefold() == wanted,
            lambda name: fnmatchcase(name.casefold(), wanted),
        )
        return next((found for test in tests if (found := list(filter(test, names)))), [])

    def _sheets_of(self, file: str) -> dict[str, Opener]:
        if file not in self._books:
            path = self.files[file]
            is_book = suffix_of(path) in WORKBOOK_SUFFIXES and is_workbook(data := file_bytes(path))
            self._books[file] = Workbook(str(path), data) if is_book else None
        book = self._books[file]
        return {} if book is None else {f"{file}:{name}": partial(book.sheet, name) for name in book.names}

    def _stem(self, name: str) -> str:
        return _stem(name) if self.kind == "file" else name


def file_bytes(path: File) -> bytes:
    content = path_of(path)
    try:
        if content.is_dir():
            refuse(str(path), "it is a folder", "Give the file in it")
        if not content.is_file():
            refuse(str(path), "there is no such file", "Check the path")
        if content.stat().st_size > MOST_FILE_BYTES:
            refuse(str(path), f"it is over the limit of {MOST_FILE_BYTES >> 30} GiB", "Sum or split the data")
        return content.read_bytes()
    except OSError as error:
        refuse(str(path), f"it cannot be read ({error.strerror})", "Check the file and its permissions")


def suffix_of(path: File) -> str:
    return path.suffix.strip().casefold()


def folder_sources(folder: Path | Handed, context: Context) -> Sources:
    files = _table_files(folder)
    if len(files) == 1 and key(_stem(min(files))) not in TABLES and is_workbook(data := file_bytes(files[min(files)])):
        return workbook_sources(files[min(files)], data, context)
    items: dict[str, Callable[[str], Sheet]] = {
        name: partial(single_sheet, path, context=context) for name, path in files.items()
    }
    return Sources(str(folder), "file", items, files, context).assign()


def workbook_sources(path: File, data: bytes, context: Context) -> Sources:
    book = Workbook(str(path), data)
    items: dict[str, Callable[[str], Sheet]] = {
        name: partial(_whatever_the_table, partial(book.sheet, name)) for name in book.names
    }
    beside = path.parent if isinstance(path, Path) else Handed((path,))
    return Sources(str(path), "sheet", items, _table_files(beside) if context.options.tables else {}, context).assign()


def frame_sources(frames: Mapping[str, Any], context: Context) -> Sources:
    from planner.files.formats.frame import frame_sheet

    items: dict[str, Callable[[str], Sheet]] = {
        str(name): partial(_whatever_the_table, partial(frame_sheet, f"frame {name}", frame))
        for name, frame in frames.items()
    }
    return Sources("the frames", "frame", items, {}, context).assign()


def demand_sheets(path: Path, context: Context) -> list[Sheet]:
    """A file that holds only demand. `--table demand=` may name its sheets."""
    named = [(name, text) for name, text in context.options.answers() if name == "table" and text.startswith("demand=")]
    if named and is_workbook(data := file_bytes(path)):
        book = Workbook(str(path), data)
        wanted = [text.partition("=")[2].rpartition(":")[2].strip().casefold() for _, text in named]
        if sheets := [
            n for n in book.names if any(n.strip().casefold() == w or fnmatchcase(n.casefold(), w) for w in wanted)
        ]:
            return list(map(book.sheet, sheets))
        for _, text in set(named) - context.inherited:
            refuse(f"--table {text}", f"{path} has no such sheet, only {some(book.names, 12)}", "Check its spelling")
    return [single_sheet(path, "demand", context)]


def single_sheet(path: File, table: str, context: Context) -> Sheet:
    """A file that holds one table, whatever its suffix says."""
    data = file_bytes(path)
    if not is_workbook(data):
        return read_csv(str(path), data, context)
    workbook = Workbook(str(path), data)
    named = [name for name in workbook.names if TABLES.get(key(name)) == table]
    sheets = {name: sheet for name in named or workbook.names if (sheet := workbook.sheet(name)).codes.size}
    fitting = [sheet for sheet in sheets.values() if len(sheets) == 1 or _could_hold(sheet, table, context)]
    if len(fitting) != 1:
        choices = [Choice(name, "table", f"{table}={path.name}:{name}") for name in sheets]
        remedy = f"Name that sheet {table}, or pass --table {table}=FILE:SHEET"
        refuse(str(path), f"it is not clear which of its sheets holds the {table}", remedy, choices)
    if len(workbook.names) > 1:
        context.notices.append(f"{fitting[0].label} was read, and the other sheets were ignored.")
    return fitting[0]


def _whatever_the_table(open_sheet: Opener, _: str) -> Sheet:
    return open_sheet()


def _table_files(folder: Path | Handed) -> dict[str, File]:
    try:
        files = folder.files if isinstance(folder, Handed) else sorted(folder.iterdir())
        return {p.name: p for p in files if suffix_of(p) in TABLE_SUFFIXES and not p.name.startswith((".", "~"))}
    except OSError as error:
        refuse(str(folder), f"it cannot be read ({error.strerror})", "Check its permissions")


def _could_hold(sheet: Sheet, table: str, context: Context) -> bool:
    """Any sheet with numbers in it could be a demand grid."""
    could_be_grid = table == "demand" and min(sheet.codes.shape) > 1 and any(isinstance(t, Typed) for t in sheet.texts)
    return could_be_grid or (table in HEADERS and find_header(sheet, table, Context(context.options)) is not None)


def _stem(name: str) -> str:
    """Windows hides suffixes, and so people save lanes.csv.csv."""
    path = Path(name)
    return _stem(path.stem) if suffix_of(path) in TABLE_SUFFIXES else name
