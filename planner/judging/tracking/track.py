"""Holds shipments against a plan, and says whether its award is kept."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import numpy as np

from planner.formats import counted, percent
from planner.judging.tracking.ledger import NOT_AWARDED, OFF_AWARD, ON_AWARD, Ledger
from planner.judging.tracking.rebid import MOST_MISSED, tracked_routes
from planner.periods.seasons import season_names
from planner.periods.timeline import timeline
from planner.wording.sentences import coverage, standing_line
from planner.wording.units import Units
from planner_domain.amounts import money
from planner_domain.errors import UsageError
from planner_domain.log_demand import follows_its_log
from planner_domain.network import Network
from planner_domain.plans import Plan, now
from planner_domain.shipments import CARRIER, ShipmentLog, sums
from planner_domain.tables import Route
from planner_domain.tracking import SpendSoFar, TrackedAward, TrackedMonth, Tracking

MOST_OVERPAID = 0.02
RECENT_DAYS, FEWEST_RECENT_UNITS = 28, 20
_LENGTHS = {364: "day", 52: "week", 12: "month"}
_STANDINGS = ON_AWARD, OFF_AWARD, NOT_AWARDED


def last_day(planned: Network) -> date:
    """Of the history that a plan was made on."""
    ends = [period.end - timedelta(1) for period in timeline(planned.scenarios).periods if period.end]
    if follows_its_log(planned):
        ends = [planned.shipments.in_periods(planned.scenarios, str(planned.labels.period)).span[1]]
    return max(ends, default=planned.shipments.span[1] if planned.shipments else date.min)


def later_shipments(planned: Network, stored: ShipmentLog) -> ShipmentLog:
    return stored.keeping(~stored.on_days(date.min, last_day(planned)))


def track(plan: Plan, planned: Network, log: ShipmentLog, unit: Decimal) -> Tracking:
    """`planned` is the plan's input, and `log` is in lots of `unit`."""
    _require_comparable(plan, log)
    log = log if planned.products else log.without_products()
    length = plan.labels.period or _LENGTHS.get(timeline(planned.scenarios).season or 0)
    length, kind = length if length in _LENGTHS.values() else None, plan.options.seasons
    ledger = Ledger(plan.contracts, log, length, plan.unit / unit, planned.shipments)
    if kind is not None:
        known = {name: result.season for name, result in plan.scenarios.items()}
        ledger = replace(ledger, seasons_of=lambda names: season_names(names, kind, known, length))
    units = Units(plan.labels, unit)
    routes = tracked_routes(ledger, {*planned.pairs, *(lane.route for lane in planned.lanes)}, units)
    spend = _spend(plan, planned, ledger, sum((route.paid for route in routes if route.is_new), Decimal(0)))
    drift = [
        *_breaches(ledger, units),
        *_unused(ledger, planned, units),
        *_dried_up(ledger, units),
        *_overspent(spend, units),
    ]
    drift = drift or list(_recent_breaches(ledger, units))
    on_award, off_award, not_awarded = (ledger.hauled(ledger.standing == standing) for standing in _STANDINGS)
    used = {*log.routes, *(route.of_any_product for route in log.routes)}
    return Tracking(
        plan=str(plan.id),
        network=plan.network,
        checked=now(),
        first_date=log.span[0],
        last_date=log.span[1],
        verdict="drifting" if drift else "holds",
        drift=tuple(drift),
        total=ledger.hauled(ledger.standing >= 0),
        on_award=on_award,
        off_award=off_award,
        not_awarded=not_awarded,
        overpaid=sum((award.overpaid for award in ledger.awards), Decimal(0)),
        shipments=log.digest.hex()[:16],
        periods=ledger.periods and round(ledger.periods, 2),
        horizon=plan.options.horizon,
        idle=tuple(sorted(contract.lane for contract in plan.contracts if contract.route not in used)),
        rebid=tuple(route for route in routes if route.reason),
        carriers=tuple(sorted(_carriers(ledger), key=lambda own: (-own.awarded, -own.other_units))),
        awards=tuple(ledger.awards),
        routes=tuple(routes),
        months=tuple(_months(ledger)),
        spend=spend,
        labels=plan.labels,
        unit=unit,
        cautions=tuple(_cautions(plan, planned, ledger)),
    )


def _require_comparable(plan: Plan, log: ShipmentLog) -> None:
    for column, awarded, logged in (
        ("carrier", all(c.carrier for c in plan.contracts), any(log.carriers)),
        ("product", all(c.product for c in plan.contracts), any(route.product for route in log.routes)),
    ):
        if plan.contracts and awarded and not logged:
            raise UsageError(
                f"The award is by {column}, and no shipment names one, so none could be on award. "
                f"Give the shipments a {column} column."
            )


def _cautions(plan: Plan, planned: Network, ledger: Ledger) -> Iterator[str]:
    if not plan.approved:
        yield standing_line(plan)
    yield from coverage(plan)
    if unpriced := int((~ledger.log.is_priced).sum()):
        yield f"Nothing says what was paid for {counted(unpriced, 'shipment')}, so the money is too low."
    if unnamed := _unnamed_units(ledger):
        yield f"No carrier is named for {counted(unnamed, 'unit')} on awarded routes. They are off award, but no drift."
    for (_, before), (after, _) in list(pairwise(ledger.spans))[:3]:
        yield f"No shipment lies between {before} and {after}, so that time is not counted. Is a file or a date wrong?"
    if ledger.lot == 1 != plan.unit:
        yield "Each stored shipment is rounded up to whole lots. Track the file itself for the exact units."
    if ledger.length is None:
        yield "The plan's periods are no days, weeks or months, so its volumes and costs are not held against these."
    if seen := len(ledger.log) - len(later_shipments(planned, ledger.log)):
        yield f"The plan was made on a history that reaches past {seen:,} of these shipments."


def _breaches(ledger: Ledger, units: Units) -> Iterator[str]:
    """Carriers are summed first, since a few loads on a route cannot be split as its shares are."""
    carriers = list(_carriers(ledger))
    due = sum(own.due for own in carriers)
    missed = sum(max(own.due - own.hauled, 0) for own in carriers) - _unnamed_units(ledger)
    if missed > max(MOST_MISSED * due, 0.99):
        worst = max(carriers, key=lambda own: own.due - own.hauled)
        yield (
            f"Awarded carriers did not haul {percent(missed / due)} of what was due to them. "
            f"{worst.carrier or 'One'} hauled {worst.hauled:,} of {units.quantity(worst.due)}."
        )
    overpaid, paid = sum(own.overpaid for own in carriers), sum(own.paid for own in carriers)
    if overpaid > Decimal(str(MOST_OVERPAID)) * paid:
        part = percent(overpaid / paid)
        yield f"{units.mean(Decimal(overpaid))} was paid above the awarded rates, which is {part} of that spend."


def _unnamed_units(ledger: Ledger) -> int:
    is_unnamed = np.array([not name for name in ledger.log.carriers])[ledger.log.table[:, CARRIER]]
    return ledger.hauled(is_unnamed & (ledger.standing == OFF_AWARD)).units


def _dried_up(ledger: Ledger, units: Units) -> Iterator[str]:
    """Shares promise no volume, but an award is no longer the buyer's if its routes have lost theirs."""
    usual = float(sum(c.units for c in ledger.contracts if c.share is not None) * ledger.lot) * (ledger.periods or 0)
    due = sum(award.due for award in ledger.awards)
    if usual >= FEWEST_RECENT_UNITS and due < usual / 3:
        yield (
            f"The awarded routes had {units.quantity(due)} for their carriers, where the plan counted on "
            f"{usual:,.0f}. If they were shipped, check how sites and products are spelt."
        )


def _recent_breaches(ledger: Ledger, units: Units) -> Iterator[str]:
    """Many good months would hide a bad one."""
    last = ledger.log.span[1]
    first = last.replace(day=1) if ledger.length == "month" else last - timedelta(RECENT_DAYS - 1)
    recent = replace(ledger, log=ledger.log.keeping(ledger.log.on_days(first, last)))
    if len(recent.log) < len(ledger.log) and sum(award.due for award in recent.awards) >= FEWEST_RECENT_UNITS:
        yield from (f"Since {first}: {breach}" for breach in _breaches(recent, units))


def _unused(ledger: Ledger, planned: Network, units: Units) -> Iterator[str]:
    """Beyond what the plan's own history leaves unused."""
    loads = ledger.loads
    if not (committed := sum(award.awarded for award in ledger.awards)) or not loads.total():
        return
    demand: dict[Route, np.ndarray] = defaultdict(lambda: np.zeros(len(planned.scenarios)))
    for pair, shipped in zip(planned.pairs, planned.pair_demand.T, strict=True):
        for route in {pair, pair.of_any_product} & loads.keys():
            demand[route] += shipped
    weights = np.array(planned.weights, dtype=float)
    seasons = ledger.seasons_of(planned.scenarios)
    weights = weights * [season in ledger.seasons for season in seasons] + 1e-12
    given = {route: ledger.loads_in(own, seasons) for route, own in ledger.on_route.items()}
    idle = sum(np.maximum(given[route] - shipped, 0) @ weights for route, shipped in demand.items())
    usual = idle / (sum(given.values()) @ weights)
    short = sum(award.short for award in ledger.awards)
    if short / committed > usual + MOST_MISSED:
        yield (
            f"{percent(short / committed)} of the committed volume was not hauled ({units.quantity(short)}), "
            f"where the plan counted on {percent(usual)}."
        )


def _overspent(spend: SpendSoFar | None, units: Units) -> Iterator[str]:
    if spend is None:
        return
    limit, called = (spend.high, "the plan's highest") if spend.budget is None else (spend.budget, "the budget")
    if (spent := spend.spent - spend.on_new_routes) > limit + abs(limit) * Decimal(str(MOST_OVERPAID)):
        yield f"The routes that the plan knew cost {units.mean(spent)}, above {called} of {units.mean(limit)}."


def _spend(plan: Plan, planned: Network, ledger: Ledger, on_new_routes: Decimal) -> SpendSoFar | None:
    if ledger.periods is None or not ledger.log.is_priced.any():
        return None
    periods, hired = Decimal(ledger.periods), {contract.carrier for contract in plan.contracts}
    fees = sum(c.fee for c in plan.contracts) + money(sum(c.fee for c in planned.carriers if c.name in hired))
    fees = plan.fees if plan.season_loads else fees
    charges = sum(award.shortfall_charge for award in ledger.awards)
    expected = low = high = Decimal(0)
    for season, part in zip(ledger.seasons, map(Decimal, ledger.cover.values()), strict=True):
        own = [result for result in plan.scenarios.values() if result.season == season] or plan.scenarios.values()
        costs = [result.cost or Decimal(0) for result in own]
        expected += part * (sum(costs, Decimal(0)) / len(costs) if season else plan.mean or 0)
        low, high = low + part * min(costs), high + part * max(costs)
    advice, likely = plan.advice, None
    if advice is not None and advice.total_range is not None and advice.expected_total:
        lower, upper = (round(expected * total / advice.expected_total, 2) for total in advice.total_range)
        likely = lower, upper
    return SpendSoFar(
        spent=round(ledger.hauled(ledger.standing >= 0).paid + charges + fees * periods, 2),
        on_new_routes=on_new_routes,
        expected=round(expected, 2),
        low=round(low, 2),
        high=round(high, 2),
        budget=None if advice is None else round(advice.budget * periods, 2),
        forecast_range=likely,
    )


def _carriers(ledger: Ledger) -> Iterator[TrackedAward]:
    log, awards = ledger.log, defaultdict(list)
    elsewhere = sums(log.table[:, CARRIER], log.units * (ledger.standing != ON_AWARD), len(log.carriers))
    others = dict(zip(log.carriers, elsewhere.tolist(), strict=True))
    for award in ledger.awards:
        awards[award.carrier or ""].append(award)
    for name in sorted({*awards, *others}):
        own = awards[name]
        priced = [award for award in own if award.paid_rate is not None]
        units = sum(award.hauled for award in priced)
        awarded_rate, paid_rate = (
            round(sum((getattr(a, rate) * a.hauled for a in priced), Decimal(0)) / units, 2) if units else None
            for rate in ("awarded_rate", "paid_rate")
        )
        yield TrackedAward(
            carrier=name or None,
            awarded=round(sum(award.awarded for award in own), 2),
            due=round(sum(award.due for award in own), 2),
            hauled=sum(award.hauled for award in own),
            paid=sum((award.paid for award in own), Decimal(0)),
            awarded_rate=awarded_rate,
            paid_rate=paid_rate,
            overpaid=sum((award.overpaid for award in own), Decimal(0)),
            short=round(sum(award.short for award in own), 2),
            shortfall_charge=sum((award.shortfall_charge for award in own), Decimal(0)),
            other_units=others.get(name, 0),
        )


def _months(ledger: Ledger) -> Iterator[TrackedMonth]:
    names, month = ledger.log.periods("month")
    for i, name in enumerate(names):
        yield TrackedMonth(name, *(ledger.hauled((month == i) & (ledger.standing == own)) for own in _STANDINGS))
