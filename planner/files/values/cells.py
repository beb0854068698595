"""A column of cells that knows where each one came from."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from planner.files.context import Context, shown
from planner.files.formats.sheet import BLANK, Broken, Sheet, column_letters
from planner_db.records.network import Ints

Mask = NDArray[np.bool_]
_UNFIT_FOR_NAMES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
MOST_NAME_LENGTH = 1_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Some cells of a sheet, one for each record. `title` names their column in messages."""

    sheet: Sheet
    rows: Ints
    columns: Ints | int
    title: str | None = None

    @cached_property
    def codes(self) -> NDArray[np.int32]:
        if isinstance(self.columns, int) and self.columns < 0:
            return np.zeros(len(self.rows), dtype=np.int32)
        return np.asarray(self.sheet.codes[self.rows, self.columns])

    @cached_property
    def distinct(self) -> dict[int, str]:
        """The texts that occur, by code, without the blank."""
        present = np.zeros(len(self.sheet.texts), dtype=bool)
        present[self.codes] = True
        present[BLANK] = False
        return {code: self.sheet.texts[code] for code in np.flatnonzero(present).tolist()}

    @property
    def blank(self) -> Mask:
        return np.asarray(self.codes == BLANK)

    def spread(self, values: dict[int, int], default: int) -> Ints:
        """One value for each record, from one for each code."""
        table = np.full(len(self.sheet.texts), default, dtype=np.int64)
        table[list(values)] = list(values.values())
        return table[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        return self.spread({code: 1 for code, text in self.distinct.items() if test(text)}, 0) > 0

    def texts(self) -> list[str]:
        texts = map(self.sheet.texts.__getitem__, self.codes.tolist())
        return list(texts if self.sheet.delimiter else map(str, texts))

    def text(self, record: int) -> str:
        return self.sheet.texts[int(self.codes[record])]

    def place(self, record: int) -> str:
        column = self.columns if isinstance(self.columns, int) else int(self.columns[record])
        return f"{self.sheet.label}, row {self.rows[record] + 1}, column {self.title or column_letters(column)}"

    def zeroing(self, text: str) -> Self:
        """The same cells, with `text` taken for 0."""
        if text not in self.distinct.values():
            return self
        return replace(self, sheet=replace(self.sheet, texts=[t if t != text else "0" for t in self.sheet.texts]))

    def keep(self, records: Mask) -> Self:
        columns = self.columns if isinstance(self.columns, int) else self.columns[records]
        return replace(self, rows=self.rows[records], columns=columns)

    def faulty(self, records: Mask) -> Iterator[int]:
        """These records, but each cell once: in a grid, many records share a label."""
        found = np.flatnonzero(records)
        columns = self.columns if isinstance(self.columns, int) else self.columns[found]
        firsts = np.unique(self.rows[found] * (self.sheet.codes.shape[1] + 1) + columns, return_index=True)[1]
        return map(int, found[firsts])

    def report(self, context: Context, problems: dict[int, tuple[str, str]]) -> None:
        """Add a fault for each cell whose code has a problem and a remedy."""
        if problems:
            for record in self.faulty(np.isin(self.codes, list(problems))):
                context.fault(self.place(record), *problems[int(self.codes[record])])

    def check_names(self, context: Context, needed: str | None = None) -> None:
        """With `needed`, a blank is a fault too."""
        problems = {BLANK: ("it is blank", f"Give the {needed}")} if needed else {}
        texts = self.distinct.values()
        suspect = not self.sheet.delimiter or max(map(len, texts), default=0) > MOST_NAME_LENGTH
        for code, text in self.distinct.items() if suspect or _UNFIT_FOR_NAMES.search("".join(texts)) else ():
            if isinstance(text, Broken):
                problems[code] = broken_cell(text)
            elif len(text) > MOST_NAME_LENGTH or _UNFIT_FOR_NAMES.search(text):
                problems[code] = f"{shown(text)} is too long or has a control character", "Retype the name"
        self.report(context, problems)


def broken_cell(text: Broken) -> tuple[str, str]:
    return text, "Open the workbook, give the cell a value of its own and save it"
