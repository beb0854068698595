"""Numbers as people write them. Where 1.234 could mean two things, only proof decides."""

import re
from decimal import Decimal
from typing import Literal, NamedTuple

from planner.files.context import Context, shown
from planner.files.formats.sheet import Broken, Merged, Typed
from planner.files.units import currency_of
from planner.files.values.cells import Cells, broken_cell
from planner.files.vocabulary import NO_LIMIT

Role = Literal["money", "quantity", "limit", "degrees", "ratio"]
"""A limit is a quantity that may be unlimited, and a ratio may be written in per cent."""

INFINITY = Decimal("Infinity")
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪]|EUR|USD|GBP|CHF|CAD|AUD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|zł|kr\.?|Kč)"
_MONEY = re.compile(rf"(-?) ?({_CURRENCY})? ?(.*?) ?({_CURRENCY})?", re.IGNORECASE | re.DOTALL)
_PLAIN = re.compile(r"-?[0-9]{1,40}(\.([0-9]{1,2}|[0-9]{4,40}))?")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?=\{mark}?[0-9])"
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:{re.escape(other)}[0-9]{{2}})+{re.escape(other)}[0-9]{{3}})"
        rf"(?:\{mark}[0-9]*)?(?:[eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_SAME_CURRENCY = {"EUR": "€", "USD": "$", "US$": "$", "GBP": "£"}
_LOOKALIKES = str.maketrans("\u2212\u2013\u2009\u2019", "-- '")


class _Readings(NamedTuple):
    """A text's value under each decimal mark that it allows."""

    values: dict[str, Decimal]
    currency: str | None = None


def read_numbers(cells: Cells, role: Role, context: Context) -> dict[int, Decimal]:
    """The value of each code that has one. The others are reported."""
    values: dict[int, Decimal] = {}
    doubtful: dict[int, dict[str, Decimal]] = {}
    problems: dict[int, tuple[str, str]] = {}
    proved: set[str] = set()
    currencies: dict[str, int] = {}
    for code, text in cells.distinct.items():
        if isinstance(text, Merged):
            problems[code] = "the cell is merged with others", "Unmerge them, and give each its own number"
            continue
        if _PLAIN.fullmatch(text):  # nearly every cell of a large file
            values[code] = Decimal(text)
            if "." in text and type(text) is str and role != "degrees":
                proved.add(".")
            continue
        if role == "limit" and text.casefold() in NO_LIMIT:
            values[code] = INFINITY
            continue
        readings, currency = _readings(text, role)
        if currency:
            currencies.setdefault(currency, code)
        if not readings:
            problems[code] = _not_a_number(text, role)
        elif len(set(readings.values())) > 1:
            doubtful[code] = readings
        else:
            values[code] = next(iter(readings.values()))
            if len(readings) == 1 and not isinstance(text, Typed) and role != "degrees":
                proved |= readings.keys()

    marks = context.marks.setdefault(cells.sheet.delimiter, set())
    marks |= proved
    mark = _decimal_mark(proved, marks, cells.sheet.delimiter, context)
    for code, readings in doubtful.items():
        if mark is not None and (mark in proved or _is_safe(role, mark, readings, context)):
            values[code] = readings[mark]
        else:
            problem = f"{shown(cells.distinct[code])} could be {readings['.']:f} or {readings[',']:f}"
            problems[code] = problem, "Name the decimal mark with --decimal point or --decimal comma"
    if len({_SAME_CURRENCY.get(currency, currency) for currency in currencies}) > 1:
        *_, last = currencies.values()
        problems[last] = f"the column mixes {' and '.join(currencies)}", "Convert it to one currency"
    context.currency = context.currency or next(map(currency_of, currencies), None)
    cells.report(context, problems)
    return values


def _readings(text: str, role: Role) -> _Readings:
    if isinstance(text, Broken) or len(text) > 80:
        return _Readings({})
    if isinstance(text, Typed) and _SPELLINGS["."].fullmatch(text):
        return _Readings({".": Decimal(text)})
    text, currency = text.translate(_LOOKALIKES), None
    if role == "degrees":
        text = text.removesuffix("°").replace(",", ".")
        return _Readings(
            {".": Decimal(text)} if re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]{1,3})?", text) else {}
        )
    if role == "ratio" and text.endswith("%"):
        return _Readings(
            {mark: value / 100 for mark, value in _readings(text[:-1].rstrip(), "quantity").values.items()}
        )
    if role == "money":
        text, negative = re.subn(
            r"^([^\d(]*)\(([^()]*)\)$", r"\1\2", re.sub(r"(?<=\d[.,])-+(?!\d)", "00", text), count=1
        )
        parts = _MONEY.fullmatch(text)
        assert parts is not None
        text, currency = "-" * negative + parts[1] + parts[3], (parts[2] or parts[4] or "").upper()
    values = {
        mark: Decimal(re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
    return _Readings(values, currency)


def _decimal_mark(in_column: set[str], elsewhere: set[str], delimiter: str | None, context: Context) -> str | None:
    if context.options.decimal is not None:
        return "." if context.options.decimal == "point" else ","
    for marks in (in_column, elsewhere):
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
    return "." if delimiter == "," else None


def _is_safe(role: Role, mark: str, readings: dict[str, Decimal], context: Context) -> bool:
    """Whether a mark that the column itself has not proved may be used.

    Quantities are whole as a rule, so it may turn their separator into thousands, never into decimals.
    """
    return (
        context.options.decimal is not None
        or role in ("money", "ratio")
        or abs(readings[mark]) == max(map(abs, readings.values()))
    )


def _not_a_number(text: str, role: Role) -> tuple[str, str]:
    if isinstance(text, Broken):
        return broken_cell(text)
    remedy = {"limit": "Give a number, or write unlimited", "degrees": "Give decimal degrees, as in 53.55"}
    return f"{shown(text)} is not a number", remedy.get(role, "Give a number")
