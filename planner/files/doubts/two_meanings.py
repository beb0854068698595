"""Headers of a rate card that have two usual meanings."""

import re

import numpy as np

from planner.files.context import Context, shown
from planner.files.doubts.evidence import ask_about, header_words, ignoring, showing
from planner.files.layouts.matching import loosely, mappings, names_a_rate
from planner.files.layouts.table import Table
from planner.files.units import said_in
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.values.numbers import currency_sign
from planner.files.vocabulary import HEADERS, key
from planner_db.records.errors import Choice

_WITH_CENTS = re.compile(r".*[.,](\d\d|[1-9])")
SAMPLE = 500


def without_a_minimum_charge(table: Table, context: Context) -> Table:
    """`Minimum` is the least volume to us, and the least charge on most rate cards."""
    cells = table["min"]
    if (
        key(cells.title or "") not in ("min", "minimum")
        or "min" in mappings("lanes", context)
        or said_in(str(cells.title)).unit
    ):
        return table
    given = np.flatnonzero(rough_values(cells) > 0)
    quantities = table["capacity"].distinct.values()
    has_cents = any(map(_WITH_CENTS.fullmatch, cells.distinct.values())) and not any(
        map(_WITH_CENTS.fullmatch, quantities)
    )
    as_money = any(map(currency_sign, cells.distinct.values())) or (has_cents and context.lot is None)
    is_ours = key(str(cells.title)) == "min" and key(str(table["cost"].title)) == "cost"
    is_rate_card = not is_ours and not {"kind", "contract", "signed"} & table.columns.keys()
    # Nobody forces a flow onto every spot lane, or one that is above a lane's capacity.
    is_unlikely = (
        "capacity" not in table
        or len(given) == len(table) > 1
        or (rough_values(cells) > rough_values(table["capacity"])).any()
    )
    if not len(given) or not (as_money or (is_rate_card and is_unlikely)):
        return table
    ask_about(
        cells,
        "it could be a minimum charge in money, or the least number of units to ship: "
        f"{showing(cells, given[:2].tolist())}",
        [
            ignoring(table, cells, "if it is a charge, which a plan does not count"),
            Choice("if it is a number of units", "column", f"lanes.min={cells.title}"),
        ],
        context,
    )
    return table.without_column("min")


def ask_about_other_rates(table: Table, context: Context) -> None:
    """Whether the column that we take for the cost of one unit is a line's total, a rate per mile, or one of two."""
    if "cost" in mappings("lanes", context) or not len(table):
        return
    table = table.keep(np.arange(min(len(table), SAMPLE)))
    cost, numeric = table["cost"], [cells for cells in table.extras if holds_numbers(cells)]
    for other in numeric:
        title = str(other.title)
        if (
            _means_the_cost(cost, other, [*numeric, table["capacity"]])
            and (differs := rough_values(cost) != rough_values(other)).any()
        ):
            rows = np.flatnonzero(differs)[:2].tolist()
            ask_about(
                cost,
                f"{shown(title)} could be the cost of one unit as well, since one of the two may be a total: "
                f"it has {showing(other, rows)}, beside {' and '.join(shown(cost.text(row)) for row in rows)}",
                [
                    Choice("if that is the cost of one unit", "column", f"lanes.cost={header}")
                    for header in (title, cost.title)
                ],
                context,
            )
            return
    side = next((c for c in numeric if loosely(str(c.title), "lanes") in ("spot_cost", "contract_cost")), None)
    if side is not None and not {"kind", "contract"} & table.columns.keys():
        lacking = "contract" if loosely(str(side.title), "lanes") == "spot_cost" else "spot"
        ask_about(
            side,
            f"each row has a second rate beside {shown(str(cost.title))}: "
            f"{showing(side, np.flatnonzero(~side.blank)[:2].tolist())}",
            [
                Choice(f"if {cost.title} is the {lacking} rate", "column", f"lanes.{lacking}_cost={cost.title}"),
                ignoring(table, side, "if it is only for comparison"),
            ],
            context,
        )


def _means_the_cost(cost: Cells, other: Cells, factors: list[Cells]) -> bool:
    ours, theirs = (said_in(str(cells.title)) for cells in (cost, other))
    if ours.per or "unit" in ours.rest:
        return False
    is_rate = HEADERS["lanes"].get(key(str(other.title))) == "cost" or names_a_rate(theirs.rest)
    by_distance = theirs.unit is not None and theirs.unit.dimension == "distance"
    if is_rate and not by_distance and (theirs.per or "unit" in header_words(other)) and "rate" not in ours.rest:
        return True
    for factor in (cells for cells in factors if cells is not other):
        unit = said_in(str(factor.title)).unit
        is_distance = "distance" in header_words(factor) or (unit is not None and unit.dimension == "distance")
        if not is_distance and is_rate and _is_product(cost, other, factor):
            return True
        if is_distance and not by_distance and _is_product(other, cost, factor):
            return True
    return False


def _is_product(total: Cells, one: Cells, other: Cells) -> bool:
    totals, products = rough_values(total), rough_values(one) * rough_values(other)
    known = ~np.isnan(totals + products) & (totals != 0)
    return bool(known.any() and np.allclose(totals[known], products[known], rtol=0.005))
