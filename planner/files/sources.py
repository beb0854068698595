"""Finds the tables in a folder, a workbook or a mapping of data frames."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from planner.files.context import Context, blank, refuse
from planner.files.file_names import TABLE_SUFFIXES, WORKBOOK_SUFFIXES, matching, stem
from planner.files.formats.csv_file import read_csv
from planner.files.formats.file_types import is_workbook, require_text
from planner.files.formats.sheet import MOST_FILE_BYTES, Sheet, Typed
from planner.files.formats.workbook import Workbook
from planner.files.layouts.headers import find_header, first_rows
from planner.files.layouts.matching import match_headers
from planner.files.options import WHICH
from planner.files.staged import File, StagedFiles, path_of
from planner.files.vocabulary import HEADERS, TABLES, key
from planner.formats import some
from planner.periods.labels import periods_in
from planner_domain.errors import Choice, Fault, InputError
from planner_domain.names import did_you_mean, nearest

INSTRUCTIONS = "Read me"
"""The template's first sheet."""
BID_SHEETS = "bid sheets"
"""In `Sources.found`, the copies that carriers returned. They are a part of the lanes."""

Opener = Callable[[], Sheet]
T = TypeVar("T")


@dataclass
class Sources:
    """The things that a source holds, by the names that `--table` takes, and those of them that are our tables.

    Attributes
    ----------
    kind
        What to call one of `items`: a file, a sheet or a frame.
    files
        The files that `FILE:SHEET` may name.
    others
        The files whose suffix is not that of a table.
    """

    place: str
    kind: str
    items: dict[str, Callable[[str], Sheet]]
    files: Mapping[str, File]
    context: Context
    others: Sequence[File] = ()
    found: dict[str, dict[str, Opener]] = field(default_factory=dict)
    _books: dict[str, Workbook | None] = field(default_factory=dict)

    def __contains__(self, table: str) -> bool:
        return table in self.found

    def sheets(self, table: str) -> list[Sheet]:
        return [open_sheet() for open_sheet in self.found.get(table, {}).values()]

    def beside(self, table: str) -> list[Sheet]:
        """To judge another table by. A fault is reported in this table's own turn."""
        try:
            return self.sheets(table)
        except InputError:
            return []

    def is_blank(self, table: str) -> bool:
        """Whether it is there, and has no more than its header."""
        return any(len(sheet.filled_rows()) < 2 for sheet in self.beside(table))

    def set_aside(self, table: str) -> None:
        """From now on it is no table, and nothing is said of it."""
        self.found[f"blank {table}"] = self.found.pop(table)

    def spare(self, most_bytes: int | None = None) -> dict[str, Opener]:
        """What is no table yet, with each sheet of a workbook on its own. A file over `most_bytes` is passed over."""
        taken = {name for found in self.found.values() for name in found}
        spare: dict[str, Opener] = {}
        for name, open_item in self.items.items():
            if most_bytes and name in self.files and path_of(self.files[name]).stat().st_size > most_bytes:
                continue
            sheets = self._sheets_of(name) if self.kind == "file" and name not in taken else {}
            spare |= sheets if len(sheets) > 1 else {name: partial(open_item, "")}
        return {name: cache(opener) for name, opener in spare.items() if name not in taken}

    def assign(self) -> "Sources":
        """By `--table` first, and then by name."""
        for option, text in self.context.options.answers():
            ours, _, name = text.partition("=")
            if option == "table" and (named := self._named(name, ours)):
                self.found[ours] = self.found.get(ours, {}) | named
                self.context.used.add((option, text))
            elif option == "table" and (option, text) not in self.context.inherited:
                names = list(self.spare())
                problem = f"{self.place} has no such {self.kind}{did_you_mean(name, names)}, only {some(names, 12)}"
                self.context.fault(f"--table {text}", problem, "Check its spelling")
        self.context.finish()
        chosen = set(self.found)
        taken = {name for found in self.found.values() for name in found}
        for name in (name for name in self.items if name not in taken):
            table = TABLES.get(key(self._stem(name)))
            if table is not None and table not in chosen and (table != "spot_rates" or self._is_over_time(name)):
                for other in self.found.get(table, ()):
                    choices = [Choice(item, "table", f"{table}={item}") for item in (other, name)]
                    remedy = f"Choose with --table {table}=NAME, or remove one"
                    problem = f"both {other!r} and {name!r} could be the {table} table"
                    refuse(self.place, problem, remedy, choices, blank("table", f"{table}={WHICH}"))
                self.found[table] = self._opened([name], table)
        return self

    def unread(self) -> list[Fault]:
        """Why each file that cannot be a table is none."""
        faults: list[Fault] = []
        for file in self.others:
            try:
                require_text(file.name, file_bytes(file))
                refuse(file.name, "it is neither a CSV file nor a workbook", "Save its table as .csv or .xlsx")
            except InputError as error:
                faults += error.faults
        return faults

    def note_unused(self) -> None:
        taken = {part for found in self.found.values() for name in found for part in (name, name.partition(":")[0])}
        unused = [name for name in self.items if name not in taken]
        for name in unused:
            if TABLES.get(key(self._stem(name))) == "spot_rates":
                remedy = "If they hold from a date, map that with --column spot_rates.date=HEADER"
                self.context.notices.append(f"{self.place}: {name!r} has no date or scenario column. {remedy}.")
            elif (table := nearest(key(self._stem(name)), sorted(HEADERS.keys() - self.found.keys()), 80)) is not None:
                self.context.notices.append(f"{self.place}: if {name!r} is the {table} table, name it {table}.")
        if unused and not (unused == [INSTRUCTIONS] and self.is_template):
            self.context.notices.append(f"{self.place}: ignored {self.kind}s: {some(unused, 20)}.")
        self.context.notices += [f"{fault.place} was not read: {fault.problem}." for fault in self.unread()]

    @property
    def is_template(self) -> bool:
        """Its optional tables are meant to stay empty."""
        if INSTRUCTIONS in self.items:
            return any("planner solve" in text for text in self.items[INSTRUCTIONS]("").texts)
        return self.kind == "file" and Path(self.place, f"{INSTRUCTIONS}.md").is_file()

    def _is_over_time(self, name: str) -> bool:
        """A sheet of spot rates with no dates is a part of the lanes."""
        with suppress(InputError):
            trial, sheet = Context(self.context.options), self.items[name]("spot_rates")
            found = (match_headers(sheet.row(row), "spot_rates", trial) for row in first_rows(sheet))
            return any(columns.keys() & {"date", "scenario"} for columns in found)
        return True

    def _opened(self, names: list[str], table: str) -> dict[str, Opener]:
        """A workbook of demand with a sheet for each period is all of those sheets."""
        opened: dict[str, Opener] = {}
        for name in names:
            sheets = self._sheets_of(name) if table == "demand" and self.kind == "file" else {}
            opened |= of_periods(sheets) or {name: partial(self.items[name], table)}
        return {name: cache(opener) for name, opener in opened.items()}

    def _named(self, wanted: str, table: str) -> dict[str, Opener]:
        if names := matching(wanted, list(self.items)):
            return self._opened(names, table)
        file, colon, sheet = wanted.rpartition(":")
        found: dict[str, Opener] = {}
        for name in matching(file, list(self.files)) if colon else self.files if self.kind == "file" else ():
            sheets = {full.removeprefix(f"{name}:"): opener for full, opener in self._sheets_of(name).items()}
            own = self.kind == "sheet" and str(self.files[name]) == self.place
            found |= {s if own else f"{name}:{s}": cache(sheets[s]) for s in matching(sheet, list(sheets))}
        if not found and self.kind == "sheet":  # a file beside the workbook
            for name in matching(wanted, list(self.files)):
                found[name] = cache(partial(single_sheet, self.files[name], table, self.context))
        return found

    def _sheets_of(self, file: str) -> dict[str, Opener]:
        if file not in self._books:
            path = self.files[file]
            is_book = suffix_of(path) in WORKBOOK_SUFFIXES and is_workbook(data := file_bytes(path))
            self._books[file] = Workbook(str(path), data) if is_book else None
        book = self._books[file]
        return {} if book is None else {f"{file}:{name}": partial(book.sheet, name) for name in book.names}

    def _stem(self, name: str) -> str:
        return stem(name) if self.kind == "file" else name


def of_periods(sheets: Mapping[str, T]) -> dict[str, T]:
    """Those that are named after months, weeks or years, if there are several."""
    found = {name: sheet for name, sheet in sheets.items() if periods_in([name.rpartition(":")[2]], 1)}
    has_demand = any(TABLES.get(key(name.rpartition(":")[2])) == "demand" for name in sheets)
    return found if periods_in([name.rpartition(":")[2] for name in found]) and not has_demand else {}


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


def folder_sources(folder: Path | StagedFiles, context: Context) -> Sources:
    files, others = _files_in(folder)
    if len(files) == 1 and key(stem(min(files))) not in TABLES and is_workbook(data := file_bytes(files[min(files)])):
        return replace(workbook_sources(files[min(files)], data, context), others=others)
    items: dict[str, Callable[[str], Sheet]] = {
        name: partial(single_sheet, path, context=context) for name, path in files.items()
    }
    return Sources(str(folder), "file", items, files, context, others).assign()


def workbook_sources(path: File, data: bytes, context: Context) -> Sources:
    book = Workbook(str(path), data)
    items: dict[str, Callable[[str], Sheet]] = {
        name: partial(_whatever_the_table, partial(book.sheet, name)) for name in book.names
    }
    beside = path.parent if isinstance(path, Path) else StagedFiles((path,))
    return Sources(str(path), "sheet", items, _files_in(beside)[0] if context.options.tables else {}, context).assign()


def frame_sources(frames: Mapping[str, Any], context: Context) -> Sources:
    from planner.files.formats.frame import frame_sheet

    items: dict[str, Callable[[str], Sheet]] = {
        str(name): partial(_whatever_the_table, partial(frame_sheet, f"frame {name}", frame))
        for name, frame in frames.items()
    }
    return Sources("the frames", "frame", items, {}, context).assign()


def demand_sheets(path: File, context: Context) -> list[Sheet]:
    """A file that holds only demand. `--table demand=` may name its sheets."""
    if not is_workbook(data := file_bytes(path)):
        return [read_csv(str(path), data, context)]
    book = Workbook(str(path), data)
    named = [answer for answer in context.options.answers() if answer[0] == "table" and answer[1].startswith("demand=")]
    wanted = [text.partition("=")[2].rpartition(":")[2] for _, text in named]
    sheets = [sheet for name in wanted for sheet in matching(name, book.names)]
    for _, text in () if sheets else set(named) - context.inherited:
        refuse(f"--table {text}", f"{path} has no such sheet, only {some(book.names, 12)}", "Check its spelling")
    sheets = sheets or list(of_periods(dict.fromkeys(book.names)))
    return list(map(book.sheet, dict.fromkeys(sheets))) or [single_sheet(path, "demand", context)]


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
        problem = f"it is not clear which of its sheets holds the {table}" if sheets else "it is empty"
        refuse(str(path), problem, remedy, choices, blank("table", f"{table}={WHICH}") if sheets else None)
    if len(workbook.names) > 1:
        context.notices.append(f"{fitting[0].label} was read, and the other sheets were ignored.")
    return fitting[0]


def _whatever_the_table(open_sheet: Opener, _: str) -> Sheet:
    return open_sheet()


def _files_in(folder: Path | StagedFiles) -> tuple[dict[str, File], list[File]]:
    """Those that may be tables, and the others that someone may have meant to be read."""
    try:
        files = folder.files if isinstance(folder, StagedFiles) else sorted(filter(Path.is_file, folder.iterdir()))
        visible: list[File] = [file for file in files if not file.name.startswith((".", "~"))]
        beside = (".toml", ".md") if isinstance(folder, StagedFiles) else (".toml", ".md", ".json", ".html", ".py", "")
        others = [file for file in visible if suffix_of(file) not in (*TABLE_SUFFIXES, *beside)]
        return {file.name: file for file in visible if suffix_of(file) in TABLE_SUFFIXES}, others
    except OSError as error:
        refuse(str(folder), f"it cannot be read ({error.strerror})", "Check its permissions")


def _could_hold(sheet: Sheet, table: str, context: Context) -> bool:
    """Any sheet with numbers in it could be a demand grid."""
    could_be_grid = table == "demand" and min(sheet.codes.shape) > 1 and any(isinstance(t, Typed) for t in sheet.texts)
    return could_be_grid or (table in HEADERS and find_header(sheet, table, Context(context.options)) is not None)
