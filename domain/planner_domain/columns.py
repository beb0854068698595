"""How a column is declared. Files, stores, export, diff and the networkx graph all follow the declaration."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from typing import get_type_hints

import msgspec


class Kind(Enum):
    """What a column holds, and what becomes of it in lots."""

    TEXT = auto()
    SITE = auto()
    """A lane's end. In a file it makes the site, and in a store the site must exist."""
    LANE_KIND = auto()
    """The words spot and contract, held as False and True."""
    RATE = auto()
    """Money for one unit, held in ticks for one lot."""
    LUMP_SUM = auto()
    """Money that is paid once, held in ticks. Lots leave it as it is."""
    AT_MOST = auto()
    """A quantity that may be unlimited. Lots round it down."""
    AT_LEAST = auto()
    """A quantity that lots round up."""
    EXACTLY = auto()
    """A quantity that must be whole lots."""
    DEGREES = auto()
    DAY = auto()
    """A date, as text such as 2024-01-31."""
    FRACTION = auto()
    """A `Decimal` from 0 to 1."""
    WEIGHT = auto()
    """A `Decimal` above 0."""
    LEVEL = auto()
    """A `Decimal` above 0, of which only the ratios count."""
    MEASURE = auto()
    """One of the words in `tables.MEASURES`."""
    RULE_LIMIT = auto()
    """A `Decimal` in the terms of its rule's measure."""


@dataclass(frozen=True)
class Column:
    """Goes into `Annotated` on a record's field, whose default is what a blank means.

    Attributes
    ----------
    words
        Other headers that mean it, in lower case and without spaces or punctuation.
    header, stored
        Its name in files, and in the stores and on a graph. By default the field's, and then the header.
    needed
        What a blank should have held, if a blank is a fault.
    price_of
        What it pays for, if it cannot be negative.
    spelt_out
        Its default is written out, not left blank.
    before
        The field that it is shown in front of, since the fields' own order is part of the fingerprint.
    """

    kind: Kind
    words: str = ""
    header: str = ""
    stored: str = ""
    needed: str | None = None
    price_of: str | None = None
    contract_only: bool = False
    spelt_out: bool = False
    before: str | None = None
    field: str = ""
    default: object = None


@cache
def columns_of(record: type[msgspec.Struct]) -> tuple[Column, ...]:
    """In the order in which people see them, with the names and the default filled in."""
    hints = get_type_hints(record, include_extras=True)
    columns: list[Column] = []
    for field in msgspec.structs.fields(record):
        (column,) = hints[field.name].__metadata__
        header, default = column.header or field.name, None if field.required else field.default
        place = next((i for i, other in enumerate(columns) if other.field == column.before), len(columns))
        named = replace(column, field=field.name, header=header, stored=column.stored or header, default=default)
        columns.insert(place, named)
    return tuple(columns)


def headers_of(record: type[msgspec.Struct]) -> tuple[str, ...]:
    return tuple(column.header for column in columns_of(record))


def stored_names(record: type[msgspec.Struct]) -> tuple[str, ...]:
    return tuple(column.stored for column in columns_of(record))
