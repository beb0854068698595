"""What is known about a network besides its figures. None of it enters the fingerprint."""

from decimal import Decimal

import msgspec

MOST_PLACES = 50
FILTERED = "by --where"
UNSERVED = "served by no lane"
"""In `TableRead.left_out`, the reason for the rows of `LeftOutDemand`."""


class Labels(msgspec.Struct, frozen=True, kw_only=True):
    """What the figures count, as far as the files or the options say.

    Attributes
    ----------
    currency
        A code or a sign, such as `EUR` or `$`.
    quantity_unit
        In the plural, such as `pallets`. It is the user's unit, also where a plan is in lots of it.
    period
        What one scenario spans: `day`, `week`, `month`, `quarter` or `year`.
    """

    currency: str | None = None
    quantity_unit: str | None = None
    period: str | None = None


class TableRead(msgspec.Struct, frozen=True, kw_only=True):
    """How one file or sheet was read.

    Attributes
    ----------
    shape
        `rows`, or the layout that was recognised, such as `grid` or `matrix`.
    columns
        Our column to the file's header.
    harmless
        For those of the `ignored` headers that nobody was asked about, why they change nothing.
    left_out
        For each reason, how many rows.
    """

    table: str
    source: str
    shape: str = "rows"
    columns: dict[str, str] = {}
    ignored: tuple[str, ...] = ()
    rows_used: int = 0
    left_out: dict[str, int] = {}
    harmless: dict[str, str] = {}


class LeftOutDemand(msgspec.Struct, frozen=True, kw_only=True):
    """Demand that no lane serves, which an import was told to leave out. No plan covers or prices it.

    Attributes
    ----------
    units, by_period
        In the user's own units, not in lots. `units` is None where an earlier release kept only the count of `rows`.
    places
        The sites or routes that it was for, largest first, and at most `MOST_PLACES` of them.
    """

    units: float | None
    rows: int = 0
    by_period: dict[str, float] = {}
    places: tuple[str, ...] = ()


class Provenance(msgspec.Struct, frozen=True, kw_only=True):
    """`read_options` are each option's name and value, as `ReadOptions.answered` takes them.

    It `is_audited` if each column of its files was used, shown to be harmless or asked about.
    `unended` names its text files whose last line had no line end, or is None if nobody looked.
    `partial_periods` are those in which its dated rows begin or end.
    """

    labels: Labels = Labels()
    tables: tuple[TableRead, ...] = ()
    read_options: tuple[tuple[str, str], ...] = ()
    left_out: LeftOutDemand | None = None
    is_audited: bool = False
    unended: tuple[str, ...] | None = None
    partial_periods: tuple[str, ...] = ()

    @property
    def kept_answers(self) -> tuple[tuple[str, str], ...]:
        """For the next reading. What was read before the audit needs no new answers, unless it was plainly misread."""
        if self.is_audited or not self.tables:
            return self.read_options
        headers = (f"{t.table}.{header}" for t in self.tables for header in (*t.ignored, *t.columns.values()))
        return (
            *self.read_options,
            *(("accepted", subject) for subject in dict.fromkeys(("names", "layout", "rules", *headers))),
        )


class Reconciliation(msgspec.Struct, frozen=True, kw_only=True):
    """Control totals, to hold against the files as an accountant would. Units are the user's own, not lots.

    Attributes
    ----------
    rows_read, rows_used, rows_left_out
        Below the headers of all tables. Those left out are counted for each reason.
    total_units, units_left_out
        The demand of all scenarios that is planned for, and that which `--known-only` dropped.
    share_with_rate
        Of both together, the part that some lane serves.
    total_money
        What the demand that has a rate would cost at its lowest rate, with no limit or fee. Like the share, it is
        None where ways are very long, or rebates go round in a circle.
    """

    rows_read: int
    rows_used: int
    rows_left_out: dict[str, int]
    total_units: Decimal
    units_left_out: float | None
    share_with_rate: float | None
    total_money: Decimal | None


class Understood(msgspec.Struct, frozen=True, kw_only=True):
    """The input in a few figures, to hold against what the user knows of it.

    `tables` tell of the last import. The figures are those of the network, or the part of it, that was
    looked at. Like a plan's, they are in lots of `unit`.
    """

    tables: tuple[TableRead, ...]
    labels: Labels
    unit: Decimal
    sites: int
    lanes: int
    contract_lanes: int
    periods: int
    first_period: str | None
    last_period: str | None
    total_demand: int
    lowest_rate: Decimal | None
    highest_rate: Decimal | None
    reconciliation: Reconciliation | None = None
