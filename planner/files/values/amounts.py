"""Numbers as exact money and whole quantities, in lots where the plan is in lots."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.files.context import Context, shown
from planner.files.values.cells import Cells
from planner.files.values.numbers import INFINITY, read_numbers
from planner_db.records.amounts import MOST_QUANTITY, MOST_TICKS, TICKS, UNLIMITED, UNSET, storable
from planner_db.records.network import Ints

Rounding = Callable[[Any, Any], Any]
TOO_LARGE = "is too large for exact arithmetic"
FLOAT_NOISE = Decimal("1e-15")


def down(amount: Any, lot: Any) -> Any:
    return amount // lot


def up(amount: Any, lot: Any) -> Any:
    return -(-amount // lot)


def read_money(cells: Cells, context: Context, *, per_unit: bool = True) -> Ints:
    """Ticks for each record, `UNSET` for a blank. Money `per_unit` becomes money for one lot."""
    lot = context.lot if per_unit else None
    ticks: dict[int, int] = {}
    problems = {}
    lot_numerator, lot_denominator = (lot or 1).as_integer_ratio()
    for code, value in read_numbers(cells, "money", context).items():
        numerator, denominator = _without_noise(value).as_integer_ratio()
        amount, rest = divmod(numerator * TICKS * lot_numerator, denominator * lot_denominator)
        if not rest and abs(amount) <= MOST_TICKS:
            ticks[code] = amount
            continue
        text = shown(cells.distinct[code]) + (f" times the lot of {lot}" if lot else "")
        if abs(amount) > MOST_TICKS:
            problems[code] = f"{text} {TOO_LARGE}", "Use a larger unit of money"
        else:
            problems[code] = (
                f"{text} has more than four decimals",
                "Round it, or plan in larger lots with --unit" if per_unit else "Round it",
            )
    cells.report(context, problems)
    return cells.spread(ticks, UNSET)


def read_ratios(cells: Cells, context: Context) -> dict[int, Decimal]:
    """The value of each code that has one, in no more digits than a store keeps."""
    given = read_numbers(cells, "ratio", context)
    kept = {code: storable(value) for code, value in given.items()}
    if kept != given:
        context.notices.append(f"{cells.sheet.label}: {cells.title} values were rounded to 15 digits.")
    return kept


def read_quantities(
    cells: Cells,
    context: Context,
    rounding: Rounding | None,
    *,
    limit: bool = False,
    slots: Ints | None = None,
    size: int = 0,
) -> Ints:
    """Whole units or lots for each record, `UNSET` for a blank. With no `rounding`, lots must come out even.

    With `slots`, records are first summed into `size` places.
    """
    if slots is None:
        slots, size = np.arange(len(cells.rows)), len(cells.rows)
    values = _valid(cells, read_numbers(cells, "limit" if limit else "quantity", context), rounding, context)
    if not values:
        return np.full(size, UNSET)
    finite = {code: Fraction(value) for code, value in values.items() if value != INFINITY}
    lot = Fraction(context.lot or 1)
    scale = int(np.lcm.reduce(np.array([lot.denominator, *{v.denominator for v in finite.values()}], dtype=object)))
    scaled = {code: int(value * scale) for code, value in finite.items()}
    # Python's integers where 64 bits might not hold the sum.
    fits = max([*scaled.values(), int(lot * scale)]) * len(slots) < 2**62
    table: NDArray[Any] = np.zeros(len(cells.sheet.texts), dtype=np.int64 if fits else object)
    table[list(scaled)] = list(scaled.values())
    sums = np.zeros(size, dtype=table.dtype)
    np.add.at(sums, slots, table[cells.codes])
    lots = sums if lot * scale == 1 else (rounding or down)(sums, int(lot * scale))
    for record in cells.faulty((lots > MOST_QUANTITY)[slots]):
        context.fault(cells.place(record), f"the amount {TOO_LARGE}", "Plan in larger lots with --unit")
    if lot * scale != 1 and (moved := np.count_nonzero(change := lots * int(lot * scale) - sums)):
        context.notices.append(
            f"{cells.sheet.label}: {moved:,} of the {cells.title or 'demand'} values were rounded "
            f"{'up' if rounding is up else 'down'} to lots of {context.lot}, "
            f"by {abs(change.sum()) / scale:,.10g} units in all."
        )
    result = np.full(size, UNSET)
    given = slots[cells.spread(dict.fromkeys(values, 1), 0) > 0]
    result[given] = np.minimum(lots, MOST_QUANTITY).astype(np.int64)[given]
    if len(finite) < len(values):
        result[slots[cells.spread(dict.fromkeys(values.keys() - finite.keys(), 1), 0) > 0]] = UNLIMITED
    return result


def _valid(cells: Cells, values: dict[int, Decimal], rounding: Rounding | None, context: Context) -> dict[int, Decimal]:
    problems = {}
    values = {code: _without_noise(value) for code, value in values.items()}
    for code, value in values.items():
        if value < 0:
            problem, remedy = "is negative", "Give 0 or more"
        elif value == INFINITY:
            continue
        elif context.lot is None and value != value.to_integral_value():
            problem, remedy = (
                "is not a whole number",
                "Round it, or plan in lots with --unit (as in --unit 0.5)",
            )
        elif context.lot is not None and rounding is None and Fraction(value) % Fraction(context.lot):
            problem, remedy = (
                f"is not a whole number of lots of {context.lot}",
                "Choose a --unit that divides it",
            )
        else:
            continue
        problems[code] = f"{shown(cells.distinct[code])} {problem}", remedy
    cells.report(context, problems)
    return {code: value for code, value in values.items() if code not in problems}


def _without_noise(value: Decimal) -> Decimal:
    """0.30000000000000004 is how a program prints the 0.3 that it computed."""
    if len(str(value)) > 16 and len(value.as_tuple().digits) <= 18 and abs(value) < 10**9:
        rounded = round(value, 4)
        if abs(rounded - value) <= abs(value) * FLOAT_NOISE:
            return rounded
    return value


def defaulted(amounts: Ints, default: int) -> list[int]:
    return list(np.where(amounts == UNSET, default, amounts).tolist())
