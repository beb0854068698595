"""Tables of whole numbers that take little room: those that are mostly 0, and those that are the same throughout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from planner_domain.rounding import Ints

CELLS_A_CHUNK = 1 << 17


@dataclass(frozen=True, eq=False)
class SparseTable:
    """The cells that are not 0, by their `places` in the table read row by row. Those are sorted."""

    shape: tuple[int, int]
    places: Ints
    values: Ints

    @classmethod
    def of(cls, table: "Ints | SparseTable") -> "SparseTable":
        if isinstance(table, SparseTable):
            return table
        places = np.flatnonzero(table)
        return cls((table.shape[0], table.shape[1]), places, table.ravel()[places].astype(np.int64))

    @classmethod
    def empty(cls, rows: int, columns: int = 0) -> Self:
        return cls((rows, columns), np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64))

    @classmethod
    def summed(cls, shape: tuple[int, int], rows: Ints, columns: Ints, values: Ints) -> Self:
        """Of entries in any order. Those with a row or a column of -1 are left out."""
        kept = (rows >= 0) & (columns >= 0)
        places, place_of_entry = np.unique((rows * shape[1] + columns)[kept], return_inverse=True)
        sums = np.zeros(len(places), dtype=np.int64)
        np.add.at(sums, place_of_entry, values[kept])
        return cls(shape, places[sums != 0], sums[sums != 0])

    @property
    def rows(self) -> Ints:
        return self.places // max(self.shape[1], 1)

    @property
    def columns(self) -> Ints:
        return self.places % max(self.shape[1], 1)

    def dense(self, first: int = 0, stop: int | None = None) -> Ints:
        """These rows, or all of them."""
        stop, width = self.shape[0] if stop is None else min(stop, self.shape[0]), self.shape[1]
        own = slice(*np.searchsorted(self.places, (first * width, stop * width)))
        table = np.zeros((stop - first, width), dtype=np.int64)
        table.ravel()[self.places[own] - first * width] = self.values[own]
        return table

    def row(self, number: int) -> tuple[Ints, Ints]:
        """Its columns that are not 0, and their values."""
        own = slice(*np.searchsorted(self.places, (number * self.shape[1], (number + 1) * self.shape[1])))
        return self.places[own] - number * self.shape[1], self.values[own]

    def sum(self, axis: int) -> Ints:
        totals = np.zeros(self.shape[1 - axis], dtype=np.int64)
        np.add.at(totals, self.rows if axis else self.columns, self.values)
        return totals

    def with_rows(self, kept: Sequence[int]) -> Self:
        """Each is given once."""
        rows = _new_numbers(kept, self.shape[0])[self.rows]
        return self.summed((len(kept), self.shape[1]), rows, self.columns, self.values)

    def with_columns(self, kept: Sequence[int]) -> Self:
        return self.merged(_new_numbers(kept, self.shape[1]), len(kept))

    def merged(self, new_columns: Sequence[int] | Ints, count: int) -> Self:
        """With each column added to its new one."""
        columns = np.asarray(new_columns, dtype=np.int64)[self.columns]
        return self.summed((self.shape[0], count), self.rows, columns, self.values)

    def equals(self, other: "SparseTable") -> bool:
        same = np.array_equal(self.places, other.places) and np.array_equal(self.values, other.values)
        return self.shape == other.shape and same


def uniform(value: int, rows: int, columns: int) -> Ints:
    """A read-only table that has one value throughout, and takes no room."""
    return np.broadcast_to(np.int64(value), (rows, columns))


def is_uniform(table: Ints) -> bool:
    return bool(table.size) and table.strides == (0, 0)


def taken(table: Ints, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Ints:
    """These rows and columns, or for None all. A `uniform` table stays one."""
    if is_uniform(table):
        sizes = (size if own is None else len(own) for size, own in zip(table.shape, (rows, columns), strict=True))
        return uniform(int(table[0, 0]), *sizes)
    table = table if rows is None else table[np.asarray(rows, dtype=np.intp)]
    return table if columns is None else table[:, np.asarray(columns, dtype=np.intp)]


def as_bytes(table: Ints | SparseTable) -> Iterator[bytes]:
    """All of its cells, a few rows at a time."""
    step = max(1, CELLS_A_CHUNK // max(table.shape[1], 1))
    for first in range(0, table.shape[0], step):
        rows = table.dense(first, first + step) if isinstance(table, SparseTable) else table[first : first + step]
        yield rows.astype("<i8", copy=False).tobytes()


def _new_numbers(kept: Sequence[int], count: int) -> Ints:
    numbers = np.full(count, -1)
    numbers[np.asarray(kept, dtype=np.intp)] = np.arange(len(kept))
    return numbers
