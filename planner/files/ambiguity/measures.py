"""What each column of amounts is in, by its cells, a column beside it, its header and the titles, in that order."""

import re
from fractions import Fraction
from functools import reduce

import numpy as np

from planner.files.ambiguity.evidence import Suspect, groups_of, header_words
from planner.files.context import Context, Mention
from planner.files.headings import GOODS, PLACES, SERVICES, is_distance
from planner.files.layouts.matching import OF_A_QUANTITY, OF_A_RATE, SIDES, same_header
from planner.files.layouts.table import Table, few_texts
from planner.files.layouts.titles import TITLE
from planner.files.options import factor_of, split_factor
from planner.files.units import UNITS, Said, Unit, currency_of, said_in, same_currency, words_of
from planner.files.values.arithmetic import holds_numbers, multiplied
from planner.files.values.cells import Cells
from planner.files.values.numbers import mark_of
from planner.files.vocabulary import QUANTITY_WORDS, RATE_WORDS, is_header_word, word_set
from planner.periods.labels import length_of
from planner_domain.columns import Column, Kind, columns_of
from planner_domain.errors import Choice
from planner_domain.tables import RECORDS

_MONEY, _QUANTITIES = (Kind.RATE, Kind.LUMP_SUM), (Kind.AT_MOST, Kind.AT_LEAST, Kind.EXACTLY)
_CURRENCY_HEADER = word_set("currency currencies curr ccy cur crcy währung waehrung devise valuta")
UNIT_HEADER = word_set(
    "uom um unit un basis per einheit me meins bun su measure unidad unité unità eenheid mengeneinheit"
)
_PLAIN = word_set(
    "unit base code charge pricing billing incl including excl ex vat tax fuel fsc optional if any est approx avg "
    "average"
)
_PLAIN |= OF_A_RATE | OF_A_QUANTITY | RATE_WORDS | QUANTITY_WORDS | SIDES.keys()


def in_one_measure(table: Table, context: Context) -> Table:
    """With `--scale` and `--convert` applied. What each column is then in goes to `context.mentions`."""
    context.distances += [
        str(c.title) for c in table.extras if table.name == "lanes" and is_distance(str(c.title)) and holds_numbers(c)
    ]
    claimed = []
    for column in columns_of(RECORDS[table.name]):
        if column.kind in _MONEY + _QUANTITIES and table[column.header].distinct:
            beside = [cells for cells in table.extras if _speaks_of(cells, column, table)]
            table = table.with_column(column.header, _measured(table, column, beside, context))
            claimed += beside
    for tally in table.tallies:
        tally.columns |= {
            "currency" if _holds_currencies(c) else "unit": str(c.title) for c in claimed if c.title in tally.ignored
        }
    return table.having_used(*claimed)


def _measured(table: Table, column: Column, beside: list[Cells], context: Context) -> Cells:
    """Records of which the same is said are looked at once."""
    cells, name = table[column.header], column.header
    title = cells.title or name
    scale = _scale_of(title, name, table.name, context)
    marks = [cells.rewritten(mark_of)] if any(map(mark_of, cells.distinct.values())) else []
    captions = [c for c in table.settled if c.title == TITLE and name in ("cost", "demand", "supply", "paid")]
    numberings = [c.numbered() for c in (*marks, *beside, *captions)] + ([] if cells.part is None else [cells.part])
    groups = groups_of([*numberings, cells.blank.astype(np.int64)]) if numberings else np.zeros_like(cells.rows)
    firsts = np.unique(groups, return_index=True)[1].tolist() if numberings else [int(cells.blank.argmin())]
    records, factors = sorted(record for record in firsts if cells.text(record)), [""] * (int(groups.max()) + 1)
    is_a_formula = title in context.options.columns.values() and re.search(r"[*+]\s*[\w(]", title) is not None
    # A formula has multiplied the distance in, unless some rates are flat.
    units = {said_in(text).unit for c in beside for text in c.distinct.values()} - {None}
    has_the_distance = scale is not None or (is_a_formula and "*" in title and len(units) < 2)
    for record in records:
        label, header = cells.source(record)[0], cells.source(record)[1] or title
        asides = "" if is_a_formula else " ".join(re.findall(r"[(\[].*?[)\]]|(?i:\bper\b|/).*", header))
        own = [c.text(record) for c in marks if c.text(record) != "%"]
        above = [c.text(record) for c in captions if c.text(record)]
        sayings = [*map(said_in, own), *(_said_beside(c, record) for c in beside), _said_by_header(header, column)]
        said = _of_its_kind(reduce(_completed, [*sayings, *(_said_above(text, column) for text in above)]), column)
        unknown = _unknown_words(" ".join([*own, asides, *above]), table)
        unknown += [c.text(record) for c in beside if column.kind is Kind.RATE and _is_their_own_unit(c, record)]
        if has_the_distance and said.unit and said.unit.dimension == "distance":
            said = said._replace(unit=None)
        if scale is not None and said.scale == 1 and not unknown:  # then it was given for a unit or a currency
            said = said._replace(currency=None, unit=None)
        if scale is not None or (is_a_formula and re.search(r"[*/]\s*\d", title)):
            said, unknown = said._replace(scale=Fraction(1)), []
        said, factor = _converted(said, column.kind is Kind.RATE, context)
        factors[groups[record]] = str(factor * (scale or 1))
        place, choices = f"{label}, column {header}", list[Choice]()
        for source in (Suspect(c, table, context) for c in reversed(beside) if c.text(record) and not any(own)):
            place, choices = source.place, [*source.keeping_each(record) * (len(records) > 1), source.ignoring()]
        place += "".join(f", by the title {text!r}" for text in above)
        row = f" in {cells.row_name(record)}" if len(records) > 1 else ""
        context.mentions.append(Mention(name, title, place, said, row, tuple(unknown), scale, tuple(choices)))
    if set(factors) <= {"", "1"} and scale is None:
        return cells
    return multiplied(cells, cells.saying(factors, groups), "money" if column.kind in _MONEY else "quantity", context)


def _said_beside(cells: Cells, record: int) -> Said:
    """A word that we do not know is a currency or a unit of the user's own."""
    said = said_in("t" if (text := cells.text(record)) == "TO" else text)
    if not text or said.unit or said.currency or said.scale != 1:
        return said
    return (
        said._replace(currency=text.upper()) if _holds_currencies(cells) else said._replace(unit=Unit(text.casefold()))
    )


def _is_their_own_unit(cells: Cells, record: int) -> bool:
    return _said_beside(cells, record).unit not in (None, *UNITS.values())


def _said_by_header(header: str, column: Column) -> Said:
    """In `Max load`, a load is what a contract commits to, and `Capacity per truck` is in no trucks."""
    said = said_in(header)
    is_one_load = said.unit == UNITS["load"] and not any(word.endswith("s") for word in words_of(header))
    return said._replace(unit=None) if column.kind in _QUANTITIES and (said.per or is_one_load) else said


def _said_above(title: str, column: Column) -> Said:
    """Above quantities, a currency and what it is paid for speak of another column."""
    said = said_in(title)
    return said._replace(currency=None, unit=None if said.per else said.unit) if column.kind in _QUANTITIES else said


def _of_its_kind(said: Said, column: Column) -> Said:
    """A rate holds in any period, and a fee for any number of units."""
    if column.kind in _MONEY:
        return said._replace(period=None) if column.kind is Kind.RATE else said._replace(unit=None)
    return said


def _unknown_words(text: str, table: Table) -> list[str]:
    words = [w for w in said_in(text).rest if not (w in _PLAIN or is_header_word(w) or length_of(w) == "year")]
    carriers = {word for name in table["carrier"].distinct.values() for word in words_of(name)} if words else ()
    return [word for word in words if word not in carriers]


def _completed(said: Said, other: Said) -> Said:
    """With what `other` adds to it, as `USD` does to `$`."""
    is_plainer = same_currency(said.currency or "", other.currency or "") and len(other.currency or "") > 2
    return said._replace(
        currency=other.currency if is_plainer else said.currency or other.currency,
        unit=said.unit or other.unit,
        period=said.period or other.period,
        scale=other.scale if said.scale == 1 else said.scale,
    )


def _converted(said: Said, is_rate: bool, context: Context) -> tuple[Said, Fraction]:
    """What is said after `--convert`, and the factor for the figures."""
    factor, was = Fraction(1), said
    for given, text in context.options.convert.items():
        into = split_factor(text)[1]
        if was.currency and was.currency == (currency_of(given) or given.upper()):
            said, factor = said._replace(currency=currency_of(into) or into.upper() or None), factor * factor_of(text)
        elif was.unit and was.unit == _unit(given):
            said, factor = (
                said._replace(unit=_unit(into) if into else None),
                factor * factor_of(text) ** (-1 if is_rate else 1),
            )
        else:
            continue
        context.used.add(("convert", f"{given}={text}"))
    return said, factor


def _unit(name: str) -> Unit:
    return next((u for u in UNITS.values() if u.plural == name), None) or said_in(name).unit or Unit(name.casefold())


def _scale_of(title: str, column: str, table: str, context: Context) -> Fraction | None:
    """A grid has no header for its amounts, so our own name for a column does too."""
    for given, factor in context.options.scale.items():
        if same_header(given.removeprefix(f"{table}."), title) or given == f"{table}.{column}":
            context.used.add(("scale", f"{given}={factor}"))
            return factor_of(factor)
    return None


def _holds_currencies(cells: Cells) -> bool:
    texts = few_texts(cells)
    if header_words(cells) & _CURRENCY_HEADER:
        return any(not any(map(str.isdigit, text)) for text in texts)
    known = [text for text in texts if (said := said_in(text)).currency and not said.rest and not said.unit]
    are_codes = all(text in known or re.fullmatch(r"[A-Z]{3}", text) for text in texts)
    return are_codes and 0 < len(texts) <= 2 * len(known) and not header_words(cells) & (GOODS | PLACES)


def _speaks_of(cells: Cells, column: Column, table: Table) -> bool:
    """Whether it holds the column's currency, unit or scale. `Weight UoM` speaks of the column that it names."""
    texts, words, title = few_texts(cells), header_words(cells), table[column.header].title or ""
    named = words - UNIT_HEADER - _CURRENCY_HEADER - _PLAIN
    owners = [
        other
        for other in table.every_column
        if other is not cells and named & header_words(other) and holds_numbers(other)
    ]
    is_main = column.header == {"demand": "demand", "sites": "supply", "shipments": "units"}.get(table.name, "cost")
    if not texts or holds_numbers(cells) or (owners and table[column.header] not in owners):
        return False
    if _holds_currencies(cells):
        return column.kind in _MONEY
    said = [said_in(text) for text in texts]
    known = [own for own in said if (own.unit or own.scale != 1) and set(own.rest) <= RATE_WORDS | {"fee"}]
    stated = said_in(title).unit
    if (
        not (is_main or owners)
        or named & {"weight", "distance"} - header_words(table[column.header])
        or (stated and all(own.unit != stated for own in known))
    ):
        return False
    if words & UNIT_HEADER or words >= {"rate", "type"}:
        return bool(known) or (not named and all(text.replace(" ", "").isalpha() for text in texts))
    # `Truck` under Mode names a vehicle, where `FTL` says what is paid for.
    is_a_basis = not words & (GOODS | SERVICES | PLACES) or any(own.per for own in known) or "FTL" in texts
    return len(known) == len(texts) and min(map(len, texts)) > 1 and is_a_basis
