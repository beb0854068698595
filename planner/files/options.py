"""The options for reading files: as a record, and as the names and texts that people give."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal, NamedTuple, Self

from planner_db.records.errors import Choice, UsageError

Period = Literal["day", "week", "month"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Answer = tuple[str, str]
"""An option's name without the dashes, and its value as it would be typed. A switch has `yes` or `no`."""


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
    currency, quantity_unit
        What to call money and quantities, where the files do not say. They convert nothing.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    period: Period | None = None
    unit: Decimal | int | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    keep_totals: bool = False
    shortfall: Decimal | float | None = None
    currency: str | None = None
    quantity_unit: str | None = None

    def answered(self, answers: Iterable[Choice | Answer]) -> Self:
        """These options and more: choices from a `Fault`, or pairs such as `("column", "from=A")`."""
        options = self
        for answer in answers:
            name, text = (answer.option, answer.value) if isinstance(answer, Choice) else answer
            if name not in _FORMS:
                raise UsageError(f"{name!r} is no option for reading. They are {', '.join(_FORMS)}.")
            form = _FORMS[name]
            try:
                value = form.add(getattr(options, form.field), text)
            except (ValueError, ArithmeticError):
                raise UsageError(f"--{name} {text}: {form.advice}.") from None
            options = replace(options, **{form.field: value})
        return options

    def answers(self) -> tuple[Answer, ...]:
        """What `answered` would make these options from."""
        return tuple((name, text) for name, form in _FORMS.items() for text in _texts(getattr(self, form.field)))


class _Form(NamedTuple):
    """`add` takes the field's value and a text, and gives the new value."""

    field: str
    add: Callable[[Any, str], Any]
    advice: str = ""


def _text(_: object, text: str) -> str:
    return text


def _switch(_: object, text: str) -> bool:
    return bool(("no", "yes").index(text))


def _share(_: object, text: str) -> Decimal:
    return Decimal(text[:-1]) / 100 if text.endswith("%") else Decimal(text)


def _mapped(present: Mapping[str, str], text: str) -> dict[str, str]:
    ours, theirs = text.split("=", 1)
    return {**present, ours: theirs}


_SWITCH = "write yes or no"
_FORMS = {
    "column": _Form("columns", _mapped, "write our column, = and the file's header, as in --column from=A"),
    "period": _Form("period", _text),
    "unit": _Form("unit", lambda _, text: Decimal(text), "give a number, such as 0.5 or 24"),
    "decimal": _Form("decimal", _text),
    "date-order": _Form("date_order", _text),
    "encoding": _Form("encoding", _text),
    "keep-totals": _Form("keep_totals", _switch, _SWITCH),
    "shortfall": _Form("shortfall", _share, "give a share of the rate, such as 0.5 or 50%"),
    "currency": _Form("currency", _text),
    "quantity-unit": _Form("quantity_unit", _text),
}


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from (f"{name}={text}" for name, given in value.items() for text in _texts(given))
    elif isinstance(value, list | tuple):
        yield from map(str, value)
    elif value is not None and value is not False:
        yield "yes" if value is True else str(value)
