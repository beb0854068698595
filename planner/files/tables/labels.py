"""The currency, the unit of quantity and the period that a network's files are in."""

from collections.abc import Sequence

from planner.files.context import Context
from planner.files.units import said_in
from planner.files.values.periods import common_length
from planner_db.records.provenance import Labels


def labels_of(scenarios: Sequence[str], context: Context) -> Labels:
    said = {(read.table, ours): said_in(theirs) for read in context.tables for ours, theirs in read.columns.items()}
    rate, demand, when = (
        said.get(at, said_in("")) for at in (("lanes", "cost"), ("demand", "demand"), ("demand", "scenario"))
    )
    unit, options, earlier = demand.unit or rate.unit, context.options, context.exported.labels
    return Labels(
        currency=options.currency or earlier.currency or rate.currency or context.currency,
        quantity_unit=options.quantity_unit or earlier.quantity_unit or (unit.plural if unit else None),
        period=options.period or earlier.period or when.period or common_length(scenarios),
    )
