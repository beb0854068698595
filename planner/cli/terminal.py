"""Results go to standard output and messages to standard error, both as plain text."""

import errno
import io
import os
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import TextIO, TypeVar

from planner.cli import columns
from planner.documents.document import Document, Figure
from planner.formats import amount, counted
from planner.results import Progress
from planner.tables import DataTable, cell_text, filled_columns, totals_row
from planner_domain.plans import to_json

T = TypeVar("T")
NARROWEST = 40
_COMMAND = re.compile(r" *planner [a-z]+ ")
"""A line to be copied into a shell, which a line break would spoil."""
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def _inert(text: str) -> str:
    """A name must not be able to steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


@contextmanager
def _printing() -> Iterator[None]:
    """A reader that has had enough, like `head`, is no failure."""
    try:
        yield
    except OSError as error:
        if not (isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def is_terminal(stream: TextIO) -> bool:
    """Windows calls its null device a terminal too. Python opens that as a file, and a console as something else."""
    raw = getattr(buffer := getattr(stream, "buffer", None), "raw", buffer)
    return stream.isatty() and not (sys.platform == "win32" and isinstance(raw, io.FileIO))


def say(*lines: str) -> None:
    with _printing():
        print(_fitted("\n".join(lines), sys.stdout), flush=True)


def paragraph(text: str) -> list[str]:
    """Wrapped even where the output goes to a file."""
    return columns.wrapped(text, min(_width_of(sys.stdout) or 80, 100) - 1)


def tell(message: str) -> None:
    """A log or a program gets each message in whole lines, whatever `COLUMNS` says."""
    print(_fitted(message, sys.stderr) if is_terminal(sys.stderr) else _inert(message), file=sys.stderr)


def _width_of(stream: TextIO) -> int | None:
    """None if the text goes to a file or a program, which should get whole lines."""
    if (asked := os.environ.get("COLUMNS", "")).isdecimal() and int(asked):
        return max(int(asked), NARROWEST)
    with suppress(OSError, ValueError):
        return max(os.get_terminal_size(stream.fileno()).columns or 80, NARROWEST)
    return None


def _fitted(text: str, stream: TextIO) -> str:
    """Broken between words, since a terminal would break it within a number."""
    if (width := _width_of(stream)) is None:
        return _inert(text)
    lines = (
        [line] if _COMMAND.match(line) else columns.wrapped(line, width, "  ") for line in _inert(text).split("\n")
    )
    return "\n".join(chain.from_iterable(lines))


def emit(result: T, as_json: bool, show: Callable[[T], None]) -> None:
    if as_json:
        with _printing():
            sys.stdout.buffer.write(to_json(result).encode() + b"\n")
            sys.stdout.buffer.flush()
    else:
        show(result)


def table(
    page: DataTable, most: int | None = None, *, empty: str = "None.", rest: str = "--json gives everything"
) -> None:
    """Blank columns are left out. With `most`, so are later rows, and spare columns that do not fit."""
    rows, width = list(page.rows), _width_of(sys.stdout)
    if not rows:
        say(empty)
        return
    totals = totals_row(page, rows)
    shown = [page.header, *rows[:most], *([totals] if totals else [])]
    filled = [
        columns.TextColumn([_inert(cell_text(row[i])).replace("\n", "\\n") for row in shown], numeric)
        for i, numeric in filled_columns(page.header, rows[:most])
    ]
    kept = filled if width is None or most is None else columns.fitting(filled, page.spare, width)
    say(*columns.lines(kept, width))
    missing = [counted(len(rows) - most, "more row")] if most is not None and len(rows) > most else []
    missing += [counted(len(filled) - len(kept), "more column")] if kept != filled else []
    if missing:
        say(f"... and {' and '.join(missing)}; {rest}.")


def document(given: Document, most: int | None, rest: str) -> None:
    """Without its charts. `most` is the rows to show of each table, or None for all, and `rest` says where more are."""
    say(f"{given.subject}", *paragraph(f"{given.title}."))
    for text in (*given.summary, *given.cautions):
        say(*paragraph(text))
    for section in given.sections:
        if section.page is not None or (section.text and not section.charts):
            say("", f"{section.title}:", *chain.from_iterable(map(paragraph, section.text)))
        if section.page is not None:
            if units := section.page.units:
                say(*paragraph(_units_line(units, section.page)))
            table(section.page, most and min(most, max(section.first_rows, 12)), rest=rest)
        for text in section.notes:
            say(*paragraph(text))
    if given.footer:
        say("", *given.footer)


def figures(given: Sequence[Figure]) -> None:
    parts = zip(*((figure.label, figure.text, figure.note) for figure in given), strict=True)
    cells = [columns.TextColumn(list(map(_inert, texts)), i == 1) for i, texts in enumerate(parts)]
    say(*(f"  {line}" for line in columns.lines(cells, None)))


def _units_line(units: Mapping[str, str], page: DataTable) -> str:
    titles = defaultdict(list)
    for column, _ in filled_columns(page.header, list(page.rows)):
        titles[units.get(page.header[column])].append(page.header[column])
    return " ".join(f"{', '.join(own)}: {unit}." for unit, own in titles.items() if unit)


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None]]:
    """Shows a search's progress on standard error, and clears it at the end."""
    from rich import progress
    from rich.console import Console

    parts = (
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*parts, console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
        task = live.add_task("reading", total=None)

        def show(now: Progress) -> None:
            figures = "" if now.bound is None else f": best {amount(now.cost)}, bound {amount(now.bound)}"
            live.update(task, description=_inert(f"{now.stage}{figures} (Ctrl-C stops)"))

        yield show
