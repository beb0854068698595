"""Plans side by side. The first is the one that the others are held against."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from planner.presenting import comparing
from planner.results import ComparedLoad, ComparedPlan, Comparison
from planner_db.records.amounts import weighted_mean
from planner_db.records.errors import UsageError
from planner_db.records.plans import Plan


def compare(plans: Sequence[Plan]) -> Comparison:
    if not plans:
        raise UsageError("Name at least one plan to compare.")
    if len({plan.unit for plan in plans}) > 1:
        raise UsageError("These plans count in lots of different sizes. Compare two at a time with `planner diff`.")
    names = [plan.options.label or str(plan.id) for plan in plans]
    names = [name if names.count(name) == 1 else f"{name} ({plan.id})" for name, plan in zip(names, plans, strict=True)]
    columns = tuple(_column(name, plan, plans[0]) for name, plan in zip(names, plans, strict=True))
    totals = [_by_carrier(plan) for plan in plans]
    carriers = sorted({carrier for total in totals for carrier in total}, key=lambda c: (-totals[0][c], c or ""))
    return Comparison(
        plans=columns,
        carriers=tuple(ComparedLoad(carrier=c, loads=tuple(total[c] for total in totals)) for c in carriers),
        lanes=tuple(sorted(_lanes_that_differ(plans), key=lambda row: (min(row.loads) - max(row.loads), row.lane))),
        findings=tuple(comparing.findings(columns, plans)),
    )


def _column(name: str, plan: Plan, first: Plan) -> ComparedPlan:
    totals = _by_carrier(plan)
    named = {carrier: load for carrier, load in sorted(totals.items(), key=str) if carrier is not None}
    largest = max(named, key=named.__getitem__, default=None)
    compared, mean_change, cost_change = _changes(first, plan)
    cost, mean = plan.cost or Decimal(0), plan.mean or Decimal(0)
    return ComparedPlan(
        name=name,
        plan=plan.summary,
        mean=mean,
        cost=cost,
        mean_change=mean_change,
        cost_change=cost_change,
        compared=compared,
        contracts=len(plan.contracts),
        load=totals.total(),
        spend=sum((contract.load * contract.rate for contract in plan.contracts), Decimal(0)),
        fees=plan.fees,
        carriers=len(named),
        largest_carrier=largest,
        largest_share=None if largest is None else named[largest] / totals.total(),
        changes_hands=_changes_hands(first, plan),
        most_unmet_units=max(result.unmet_units for result in plan.scenarios.values()),
    )


def _changes(first: Plan, plan: Plan) -> tuple[int, Decimal | None, Decimal | None]:
    """On how many scenarios the two compare, and by how much their mean and their dearest cost differ there."""
    common = [name for name in first.scenarios if name in plan.scenarios]
    if plan.fingerprint != first.fingerprint or not common:
        return 0, None, None
    before, after = ([p.scenarios[name].cost or Decimal(0) for name in common] for p in (first, plan))
    if len(common) == len(first.scenarios) == len(plan.scenarios):
        return len(common), (plan.mean or Decimal(0)) - (first.mean or 0), max(after) - max(before)
    # A plan does not hold the weights, so a part of its scenarios has a mean only if they play no part.
    if any(p.mean != weighted_mean([result.cost for result in p.scenarios.values()]) for p in (first, plan)):
        return 0, None, None
    return len(common), weighted_mean([b - a for a, b in zip(before, after, strict=True)]), max(after) - max(before)


def _by_carrier(plan: Plan) -> Counter[str | None]:
    totals: Counter[str | None] = Counter()
    for contract in plan.contracts:
        totals[contract.carrier] += contract.load
    return totals


def _changes_hands(before: Plan, after: Plan) -> int:
    """Between two sites, what some carriers lose and others do not gain goes to spot, and the other way round."""
    moves: dict[tuple[str, str], Counter[tuple[str | None, str | None]]] = defaultdict(Counter)
    for plan, sign in ((before, -1), (after, 1)):
        for c in plan.contracts:
            moves[c.origin, c.destination][c.carrier, None if c.carrier else c.lane] += sign * c.load
    return sum(max((+changes).total(), (-changes).total()) for changes in moves.values())


def _lanes_that_differ(plans: Sequence[Plan]) -> Iterator[ComparedLoad]:
    for lane, c in {contract.lane: contract for plan in plans for contract in plan.contracts}.items():
        if len(set(loads := tuple(plan.loads.get(lane, 0) for plan in plans))) > 1:
            yield ComparedLoad(lane=lane, origin=c.origin, destination=c.destination, carrier=c.carrier, loads=loads)
