"""Results go to standard output and messages to standard error, both as plain text."""

import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from planner.presenting.views import Page, cell_text, filled_columns
from planner.presenting.words import amount
from planner.results import Progress
from planner_db.records.plans import to_json

T = TypeVar("T")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def _inert(text: str) -> str:
    """A name must not be able to steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


@contextmanager
def _printing() -> Iterator[None]:
    """A reader that has had enough, like `head`, is no failure."""
    try:
        yield
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say(*lines: str) -> None:
    with _printing():
        print(_inert("\n".join(lines)), flush=True)


def paragraph(text: str) -> list[str]:
    return textwrap.wrap(text, 79, break_long_words=False, break_on_hyphens=False)


def tell(message: str) -> None:
    print(_inert(message), file=sys.stderr)


def emit(result: T, as_json: bool, show: Callable[[T], None]) -> None:
    if as_json:
        with _printing():
            sys.stdout.buffer.write(to_json(result).encode() + b"\n")
            sys.stdout.buffer.flush()
    else:
        show(result)


def table(page: Page, most: int | None = None, *, empty: str = "None.") -> None:
    """Columns that are blank throughout are left out."""
    rows = list(page.rows)
    if not rows:
        say(empty)
        return
    columns = []
    for i, numeric in filled_columns(page.header, rows[:most]):
        texts = [_inert(cell_text(row[i])).replace("\n", "\\n") for row in (page.header, *rows[:most])]
        width = max(map(len, texts))
        columns.append([text.rjust(width) if numeric else text.ljust(width) for text in texts])
    say(*("  ".join(line).rstrip() for line in zip(*columns, strict=True)))
    if most is not None and len(rows) > most:
        say(f"... and {len(rows) - most:,} more; --json gives them all.")


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None]]:
    """Shows a search's progress on standard error, and clears it at the end."""
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}"),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
        task = live.add_task("reading", total=None)

        def show(now: Progress) -> None:
            figures = "" if now.bound is None else f": best {amount(now.cost)}, bound {amount(now.bound)}"
            live.update(task, description=f"{now.stage}{figures} (Ctrl-C stops)")

        yield show
