"""Plans side by side. The first is the one that the others are held against."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from planner.judging.common_basis import OnBasis, on_a_common_basis
from planner.results import Basis, ComparedLoad, ComparedPlan, Comparison
from planner.wording import comparing
from planner_domain.contracts import Contract
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.tables import Route


def comparison(plans: Sequence[Plan], input_of: Callable[[Plan], Network], workers: int) -> Comparison:
    names = [plan.name for plan in plans]
    names = [name if names.count(name) == 1 else f"{name} ({plan.id})" for name, plan in zip(names, plans, strict=True)]
    basis, prices = on_a_common_basis(plans, input_of, workers)
    plans = [_in_lots_of(plans[0], plan) for plan in plans]
    columns = tuple(_column(*own, plans[0], prices[0], basis) for own in zip(names, plans, prices, strict=True))
    totals = [_by_carrier(plan) for plan in plans]
    carriers = sorted({carrier for total in totals for carrier in total}, key=lambda c: (-totals[0][c], c or ""))
    return Comparison(
        plans=columns,
        carriers=tuple(ComparedLoad(carrier=c, loads=tuple(round(total[c], 4) for total in totals)) for c in carriers),
        lanes=tuple(sorted(_lanes_that_differ(plans), key=lambda row: (min(row.loads) - max(row.loads), row.lane))),
        findings=tuple(comparing.findings(columns, plans, basis)),
        basis=basis,
        cautions=tuple(comparing.cautions(columns, plans)),
    )


def _in_lots_of(first: Plan, plan: Plan) -> Plan:
    """With its loads in the first plan's lots, to the nearest whole one, and its rates for such a lot."""
    if plan.unit == first.unit:
        return plan
    if plan.options.is_by_share or plan.season_loads:
        factor = plan.unit / first.unit
        return replace(
            plan, contracts=tuple(replace(c, volume=c.units * factor, rate=c.rate / factor) for c in plan.contracts)
        )
    loads = {award.lane: round(award.load) for award in plan.lane_awards(first.unit)}
    contracts = (replace(c, load=loads[c.lane], rate=c.rate * first.unit / plan.unit) for c in plan.contracts)
    return replace(plan, loads=loads, contracts=tuple(c for c in contracts if c.load))


def _column(name: str, plan: Plan, price: OnBasis, first: Plan, baseline: OnBasis, basis: Basis | None) -> ComparedPlan:
    totals = _by_carrier(plan)
    named = {carrier: load for carrier, load in sorted(totals.items(), key=str) if carrier is not None}
    largest = max(named, key=named.__getitem__, default=None)
    compared = 0 if basis is None or price.obstruction else basis.periods
    mean, cost = (figure or Decimal(0) for figure in (price[:2] if compared else (plan.mean, plan.cost)))
    return ComparedPlan(
        name=name,
        plan=plan.summary,
        mean=mean,
        cost=cost,
        mean_change=mean - (baseline.mean or 0) if compared else None,
        cost_change=cost - (baseline.cost or 0) if compared else None,
        obstruction=price.obstruction,
        unserved=price.unserved,
        compared=compared,
        contracts=len(plan.contracts),
        load=round(totals.total(), 2),
        spend=sum((contract.spend for contract in plan.contracts), Decimal(0)),
        fees=plan.fees,
        carriers=len(named),
        largest_carrier=largest,
        largest_share=None if largest is None else named[largest] / (totals.total() or 1),
        changes_hands=_changes_hands(first, plan),
        most_unmet_units=max(result.unmet_units for result in plan.scenarios.values()),
    )


def _units(contract: Contract) -> Any:
    """Whole, unless it is the mean over the seasons, or that a share hauls."""
    return contract.load if contract.volume is None else float(contract.volume)


def _by_carrier(plan: Plan) -> Counter[str | None]:
    totals: Counter[str | None] = Counter()
    for contract in plan.contracts:
        totals[contract.carrier] += _units(contract)
    return totals


def _changes_hands(before: Plan, after: Plan) -> int | float:
    """Between two sites, what some carriers lose and others do not gain goes to spot, and the other way round."""
    moves: dict[Route, Counter[tuple[str | None, str | None]]] = defaultdict(Counter)
    for plan, sign in ((before, -1), (after, 1)):
        for c in plan.contracts:
            if not _keeps_its_share(c.lane, (before, after)):
                moves[c.route][c.carrier, None if c.carrier else c.lane] += sign * _units(c)
    return round(sum(max((+changes).total(), (-changes).total()) for changes in moves.values()), 2)


def _keeps_its_share(lane: str, plans: Sequence[Plan]) -> bool:
    """It may haul more or less on other data, and has not changed hands."""
    return all(plan.options.is_by_share for plan in plans) and len({plan.shares.get(lane) for plan in plans}) == 1


def _lanes_that_differ(plans: Sequence[Plan]) -> Iterator[ComparedLoad]:
    units = [{contract.lane: _units(contract) for contract in plan.contracts} for plan in plans]
    for lane, c in {contract.lane: contract for plan in plans for contract in plan.contracts}.items():
        if len(set(loads := tuple(own.get(lane, 0) for own in units))) > 1 and not _keeps_its_share(lane, plans):
            shares = tuple(plan.shares.get(lane, Decimal(0)) for plan in plans if plan.options.is_by_share)
            yield ComparedLoad(
                lane=lane,
                **c.route._asdict(),
                carrier=c.carrier,
                loads=loads,
                shares=shares * (len(shares) == len(plans)),
            )
