"""The words and tables for plans side by side."""

from collections.abc import Iterator, Sequence

from planner.presenting.sentences import aim_of, what_if
from planner.presenting.units import Units
from planner.presenting.views import Cell, Page
from planner.presenting.words import percent, proportion
from planner.results import ComparedPlan, Comparison
from planner_db.records.plans import Plan


def findings(columns: Sequence[ComparedPlan], plans: Sequence[Plan]) -> Iterator[str]:
    first = columns[0]
    for column, plan in zip(columns[1:], plans[1:], strict=True):
        changes = what_if(plan.options)
        called = f"{column.name} ({changes})" if changes else column.name
        units = Units(plan.labels, plan.unit)
        moved = f"{units.quantity(column.changes_hands)} change{'s' * (column.changes_hands == 1)} hands"
        if column.mean_change is None:
            yield f"{called} was made from other data or scenarios than {first.name}, so their costs do not compare."
        elif not column.mean_change and not column.changes_hands:
            yield f"{called} is the same award as {first.name}."
        else:
            share = f" ({proportion(column.mean_change, first.mean)})" if first.mean else ""
            way = "less" if column.mean_change < 0 else "more"
            change = f"{units.mean(abs(column.mean_change))}{share} {way}"
            is_part = column.compared < max(len(plan.scenarios), len(plans[0].scenarios))
            where = f", in the {units.scenarios(column.compared)} that both were planned on" * is_part
            yield f"{called} costs {change} on average than {first.name}{where}; {moved}."
            if not is_part and _may_be_the_gap(plans[0], plan):
                yield "That is within their gaps, so it may come from the search alone. Solve with a lower --gap."


def _may_be_the_gap(one: Plan, other: Plan) -> bool:
    if aim_of(one.options) != aim_of(other.options) or one.status == other.status == "optimal":
        return False
    return max(one.bound or 0, other.bound or 0) <= min(one.value or 0, other.value or 0)


def figures_page(comparison: Comparison) -> Page:
    """A column for each plan."""
    plans = comparison.plans
    rows: dict[str, list[Cell]] = {
        "Objective": [aim_of(p.plan.options) for p in plans],
        "Mean cost": [round(p.mean, 2) for p in plans],
        "Mean, against the first": [None if p.mean_change is None else round(p.mean_change, 2) for p in plans],
        "Dearest cost": [p.cost for p in plans],
        "Dearest, against the first": [p.cost_change for p in plans],
        "Gap": [percent(p.plan.gap) if p.plan.gap else "none" for p in plans],
        "Contracts": [p.contracts for p in plans],
        "Load": [p.load for p in plans],
        "Spend": [p.spend for p in plans],
        "Fees": [p.fees for p in plans],
        "Carriers": [p.carriers for p in plans],
        "Largest carrier": [p.largest_carrier for p in plans],
        "Its share": [None if p.largest_share is None else percent(p.largest_share) for p in plans],
        "Load that changes hands": [p.changes_hands for p in plans],
        "Most units unmet": [p.most_unmet_units for p in plans],
    }
    filled: list[list[Cell]] = [
        [title, *cells] for title, cells in rows.items() if any(cells) or title == "Load that changes hands"
    ]
    return Page("Comparison", ("Plan", *(p.name for p in plans)), filled)


def in_units(comparison: Comparison) -> str:
    units = Units(comparison.plans[0].plan.labels, comparison.plans[0].plan.unit)
    return (
        f"Quantities are {units.flow}, and money is {units.outlay if units.labels.currency else f'for {units.outlay}'}."
    )


def carriers_page(comparison: Comparison) -> Page:
    rows: list[list[Cell]] = [[row.carrier or "(none named)", *row.loads] for row in comparison.carriers]
    return Page("Loads by carrier", ("Carrier", *(p.name for p in comparison.plans)), rows)


def lanes_page(comparison: Comparison) -> Page:
    rows: list[list[Cell]] = [[r.lane, r.origin, r.destination, r.carrier, *r.loads] for r in comparison.lanes]
    return Page(
        "Loads that differ",
        ("Lane", "From", "To", "Carrier", *(p.name for p in comparison.plans)),
        rows,
        spare=("From", "To"),
    )
