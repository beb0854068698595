"""`--known-only`: finds the demand that no lane serves."""

from collections.abc import Collection, Sequence

import numpy as np

from planner.files.context import Context
from planner.files.layouts.table import Table
from planner.files.values.cells import Mask
from planner.files.values.numbers import read_numbers
from planner.presenting.words import counted, some
from planner_db.records.tables import Lane


def unserved_records(
    table: Table, sites: Collection[str], suppliers: Collection[str], lanes: Sequence[Lane], context: Context
) -> Mask:
    """Says how much that is. A blank name is left for its fault."""
    names = table["site"]
    if "from" in table:
        routes = {f"{lane.origin} > {lane.destination}" for lane in lanes}
        names = table["from"].combined(names, lambda origin, site: f"{origin} > {site}" if origin and site else "")
        unserved = names.where(lambda route: route not in routes)
    else:
        served = {lane.destination for lane in lanes} | {site for site in suppliers if site in sites}
        unserved = names.where(lambda site: site not in served)
    if unserved.any():
        cells = table["demand"].zeroing("-")
        values = {code: float(value) for code, value in read_numbers(cells, "quantity", context).items()}
        units = np.array([values.get(code, 0) for code in range(max(values, default=0) + 1)] + [0])
        amounts = units[np.minimum(cells.codes, len(units) - 1)]
        lost = list(dict.fromkeys(map(str, names.keep(unserved).distinct.values())))
        hint = "" if "from" in table or lost[0] in sites else context.suggest(lost[0], sites)
        context.notices.append(
            f"{table.label}: --known-only left out {amounts[unserved].sum():,.12g} of {amounts.sum():,.12g} units, "
            f"in {counted(int(unserved.sum()), 'row')}, since no lane serves {some(lost)}{hint}."
        )
    return unserved
