"""A column that `--column` makes from several, as in `cost=Rate*Miles` or `site=City+State`."""

import operator
from dataclasses import replace
from functools import partial

from planner.files.context import Context
from planner.files.formats.sheet import Broken
from planner.files.values.arithmetic import computed, exact, value_of
from planner.files.values.cells import Cells, joined_names
from planner.files.values.numbers import currency_sign
from planner_db.records.errors import UsageError

NAMES = {
    "from": ", ",
    "to": ", ",
    "site": ", ",
    "scenario": " ",
    "lane": " ",
    "carrier": " ",
    "region": " ",
    "date": "-",
}
"""The columns that hold names, and what goes between the parts of one."""
_OPERATIONS = {"+": operator.add, "*": operator.mul, "/": operator.truediv}


def formula_column(column: str, title: str, terms: list[tuple[str, Cells]], context: Context) -> Cells:
    """Worked out from left to right."""
    if column in NAMES:
        if any(sign != "+" for sign, _ in terms):
            raise UsageError(f"--column {column}={title}: names can only be joined, with +.")
        result = terms[0][1]
        for _, cells in terms[1:]:
            result = result.combined(cells, joined_names(NAMES[column]))
        return replace(result, title=title)
    signs = {currency_sign(text) for _, cells in terms for text in cells.distinct.values()} - {""}
    if len(signs) > 1:
        context.fault(f"--column {column}={title}", f"it mixes {' and '.join(sorted(signs))}", "Use one currency")
    result = exact(terms[0][1], "money", context)
    for sign, cells in terms[1:]:
        result = result.combined(exact(cells, "money", context), partial(_applied, sign))
    return replace(result, title=title)


def _applied(sign: str, left: str, right: str) -> str:
    """A text that is no number stays, to be reported or taken for no bid. A blank surcharge is none."""
    first, second = value_of(left), value_of(right)
    if first is None or (sign == "+" and not right):
        return left
    if second is None or (sign == "/" and not second):
        return Broken(f"{left} {sign} {right or 'a blank'} cannot be worked out")
    return computed(_OPERATIONS[sign](first, second))
