from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

Period = Literal["day", "week", "month"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves open. Each field is the command-line option of the same name.

    Attributes
    ----------
    columns
        Our column to the file's header, as in `{"from": "A"}` or `{"lanes.cost": "EUR"}`. An empty
        header means that the file has no such column.
    period
        Sum dated demand into one scenario for each day, ISO week or month.
    unit
        Plan in lots of this many units.
    keep_totals
        Take a scenario called "Total" for a scenario.
    shortfall
        A contract lane without a `shortfall_cost` gets this share of its rate: 1 is take-or-pay.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    period: Period | None = None
    unit: Decimal | int | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    keep_totals: bool = False
    shortfall: Decimal | float | None = None
