"""Which of a log's dates and amounts are meant, and whether any other column changes what its rows say."""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np

from planner.files.ambiguity.evidence import Suspect, Verdict, header_words
from planner.files.context import Context, blank, column_choices
from planner.files.headings import MONEY, is_distance, is_id, is_in_force
from planner.files.layouts.matching import mappings
from planner.files.layouts.table import Table, first_texts
from planner.files.options import WHICH
from planner.files.units import UNITS, said_in
from planner.files.values.arithmetic import holds_numbers, is_percentage, rough_values
from planner.files.values.cells import Cells
from planner.files.values.dates import day_of_number
from planner.files.values.numbers import mark_of
from planner.files.vocabulary import QUANTITY_WORDS, word_set
from planner.formats import some
from planner.periods.dates import date_readings
from planner_domain.errors import Choice

_DEPARTURE = word_set("pickup pick pu ship shipped shipping shipment departure loading load dispatch")
_INTENDED = word_set("appointment appt planned requested scheduled promised due eta etd")
_MARGIN = word_set("profit margin pnl gp")
_OF_THE_CUSTOMER = _MARGIN | word_set("revenue sell selling sales customer client billed charged goods order")
_OF_THE_CARRIER = word_set("paid pay payable carrier haulier buy cost spend")
_OF_A_VEHICLE = word_set("equipment equip vehicle trailer container temperature temp mode")
SAMPLE = 500


def holds_dates(cells: Cells) -> bool:
    """A spreadsheet's day numbers count only under a header that says so."""
    texts, is_called_so = first_texts(cells), bool(header_words(cells) & {"date", "day", "datum"})
    return 0 < len(texts) < 2 * sum(bool(date_readings(t) or (is_called_so and day_of_number(t))) for t in texts)


def holds_money(cells: Cells) -> bool:
    """For a whole row, by its header or its signs."""
    said, words, texts = said_in(title := str(cells.title)), header_words(cells), first_texts(cells)
    is_marked = said.currency or any(said_in(mark_of(text)).currency for text in texts)
    is_a_ratio = (said.per and said.unit != UNITS["load"]) or "%" in title or any(map(is_percentage, texts))
    is_called_so = words & (MONEY | _MARGIN | {"pay", "buy", "sell", "total"}) and not is_id(title)
    is_a_size = is_distance(title) or words & {"weight", "centre", "center", "code"} or (said.unit and not said.per)
    return holds_numbers(cells) and not is_a_ratio and bool(is_marked or (is_called_so and not is_a_size))


def the_date(table: Table, context: Context) -> Cells | None:
    """A shipment belongs to the period in which it left. None after a question."""
    dates = [cells for cells in table.extras if holds_dates(cells)]
    departures = [cells for cells in dates if header_words(cells) & _DEPARTURE]
    likely = [cells for cells in departures if not header_words(cells) & _INTENDED] or departures or dates
    if len(likely) == 1:
        context.notices += [f"{table.label}: of its dates, {likely[0].title!r} sets the period."] * (len(dates) > 1)
        return likely[0]
    problem = f"{_titles(likely)} could each be the day of the shipment" if likely else "there is no date column"
    ask_which(table, "date", problem, [*likely, *dates] or table.extras, context)
    return None


def the_amount_paid(table: Table, context: Context) -> Cells | None:
    """None if it has no money, or after a question."""
    amounts = [cells for cells in table.extras if holds_money(cells)]
    ours = [cells for cells in amounts if not header_words(cells) & _OF_THE_CUSTOMER]
    if len(ours) == 1 and (len(amounts) == 1 or header_words(ours[0]) & _OF_THE_CARRIER):
        return ours[0] if _is_for_the_row(ours[0], table, context) else None
    if amounts:
        costs, problem = _taken_off_for_the_margin(amounts), f"{_titles(amounts)} may be what the carrier was paid"
        if len(costs) == 1:
            problem += f", and the margin is what is left after {costs[0].title!r}"
        ask_which(table, "paid", problem, [*costs, *ours, *amounts], context, is_plain=len(costs) == 1)
    return None


def ask_which(
    table: Table, column: str, problem: str, columns: Sequence[Cells], context: Context, is_plain: bool = False
) -> None:
    choices = column_choices(table.name, column, (str(cells.title) for cells in columns))
    lacks = None if is_plain else blank("column", f"{table.name}.{column}={WHICH}")
    context.fault(table.label, problem, f"Name it with --column {column}=HEADER", choices, lacks)


def _titles(columns: Sequence[Cells]) -> str:
    return some((str(cells.title) for cells in columns), 8)


def _sample(cells: Cells) -> np.typing.NDArray[np.float64]:
    return np.nan_to_num(rough_values(cells.keep(np.arange(min(len(cells.rows), SAMPLE)))))


def _taken_off_for_the_margin(amounts: Sequence[Cells]) -> list[Cells]:
    values = {cells: _sample(cells) for cells in amounts[:12]}
    return [
        cost
        for price, cost, margin in permutations(values, 3)
        if header_words(margin) & _MARGIN and values[margin].any()
        if np.isclose(values[price] - values[cost], values[margin], atol=0.011).mean() > 0.95
    ]


def _is_for_the_row(cells: Cells, table: Table, context: Context) -> bool:
    """Beside several units, a `Rate` may be for each."""
    units, column = table["units"], Suspect(cells, table, context)
    if not (column.words & {"rate", "price", "unit"} or column.said.per) or not (rough_values(units) > 1).any():
        return True
    choices = (
        column.taking("paid", "if it is for one unit", f"{cells.title}*{units.title}"),
        column.taking("paid", "if it is for the whole row"),
    )
    lacks = blank("column", f"{table.name}.paid={WHICH}")
    column.ask(f"it may be for one unit, or for all {units.title!r} of its row", choices, lacks, is_sure=True)
    return False


def _status(column: Suspect) -> Verdict:
    """A quote or a planned load has a price too. Rows of one kind that were never paid for may not have moved."""
    doubtful = [text for text in column.texts if "status" in column.words and not is_in_force(text, "shipments")]
    is_free = rough_values(column.table["paid"]) == 0
    if 1 < len(column.texts) < 6 and 0 < is_free.sum() < len(is_free) and not column.is_numeric:
        kinds = ((text, column.cells.where(text.__eq__)) for text in column.texts)
        doubtful += [text for text, rows in kinds if is_free[rows].all() and 2 * rows.sum() > is_free.sum() > 1]
    if not doubtful or len(column.texts) == 1:
        return None
    choices = [Choice(f"to leave out the rows with {t!r}", "where", f"{column.title}!={t}") for t in doubtful]
    problem = f"rows with {some(dict.fromkeys(doubtful))} may not have been shipped"
    return column.ask(problem, [*choices, column.ignoring("if they count like the others")], "rows")


def _more_money(column: Suspect) -> Verdict:
    table, paid = column.table, column.table["paid"]
    if not holds_money(column.cells):
        return None
    own, ours, is_chosen = _sample(column.cells), _sample(paid), "paid" in mappings(table.name, column.context)
    parts = sum(_sample(cells) for cells in table.extras if holds_money(cells))
    is_a_part = np.allclose(parts, ours, atol=0.011) or np.allclose(own, ours, atol=0.011)
    if is_chosen or is_a_part or column.words & _OF_THE_CUSTOMER or "paid" not in table:
        return "it is not what the carrier was paid, or is a part of that"
    choices = (
        column.taking("paid", f"to add it to {paid.title!r}", f"{paid.title}+{column.title}"),
        column.taking("paid", "if that is what was paid"),
        column.ignoring(),
    )
    return column.ask(f"it is more money, beside {paid.title!r}: {column.rows()}", choices, "column")


def _another_quantity(column: Suspect) -> Verdict:
    """A row is one load, whatever it weighed, unless a column may count loads or the rates go by its unit."""
    table, unit, context = column.table, column.said.unit, column.context
    if not column.is_numeric or is_id(column.title) or "units" in mappings(table.name, context) or column.said.per:
        return None
    is_the_basis = unit is not None and unit == context.said_of("cost").unit != context.said_of("units").unit
    may_count = (unit == UNITS["load"] and not column.words - {"no", "of", "number", "count"}) or (
        unit is None and column.words & QUANTITY_WORDS and column.words <= QUANTITY_WORDS | {"shipped", "total"}
    )
    if not (is_the_basis or (may_count and not table["units"].distinct)) or set(column.texts) == {"1"}:
        return None
    choices = (
        column.taking("units", "if rates go by it"),
        Choice("if each row is one load", "column", "shipments.units="),
    )
    return column.ask(f"it may be how many units each row has: {column.rows()}", choices, "column")


def _kind_of_freight(column: Suspect) -> Verdict:
    product = column.table["product"]
    if not column.words & _OF_A_VEHICLE or not 1 < len(column.texts) < 13 or column.is_flag or is_id(column.title):
        return "it only describes the shipment"
    both = f"{product.title}+{column.title}" if "product" in column.table else None
    choices = column.taking("product", "to keep them apart as products", both), *column.keeping_each(0)
    problem = f"it tells kinds of freight apart that would be added up: {some(column.texts)}"
    return column.ask(problem, [*choices, column.ignoring("to add them up")], "column")


LOG_CHECKS: tuple[Callable[[Suspect], Verdict], ...] = _status, _more_money, _another_quantity, _kind_of_freight
"""Each row has its own price, so few columns can change it. The last check always has a verdict."""
