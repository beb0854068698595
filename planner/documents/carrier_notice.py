"""What one carrier is told: its own bids and loads. No other rate appears, nor anything worked out from one."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from msgspec.structs import replace

from planner.documents.award_tables import OUTLAYS, season_cells, units_of, with_seasons
from planner.documents.document import Document, Section
from planner.formats import counted
from planner.results import RoutingGuide
from planner.tables import Cell, DataTable, Share
from planner.wording.sentences import committed, regions, standing_line
from planner.wording.units import Units
from planner_domain.amounts import UNLIMITED, money
from planner_domain.contracts import Contract
from planner_domain.plans import Plan
from planner_domain.tables import Lane

_NOT_IN_FORCE = {"draft": "a draft", "replaced": "no longer in force", "withdrawn": "no longer in force"}


def carrier_document(plan: Plan, carrier: str, bids: Sequence[Lane], guide: RoutingGuide) -> Document:
    """`bids` are the carrier's contract lanes. It is not told its rank in the `guide`, which would count its rivals."""
    units, sections = Units(plan.labels, plan.unit), []
    roles = {row.lane: row.role for row in sorted(guide.rows, key=lambda row: row.role == "primary")}
    loaded = [lane for lane in bids if roles.get(lane.name) == "primary"]
    new, backup = [lane for lane in loaded if lane.signed is None], [a for a in bids if roles.get(a.name) == "backup"]
    for key, name, lanes in (
        ("contracts", "Award", new),
        ("signed", "Already signed", [lane for lane in loaded if lane.signed is not None]),
        ("backup", "Backup", backup),
        ("lost", "Not awarded", [lane for lane in bids if lane.name not in roles]),
    ):
        if lanes:
            sections.append(Section(key, name, page=_page(name, lanes, roles, plan, units)))
    names = {lane.name for lane in new}
    won = [contract for contract in plan.contracts if contract.lane in names]
    summary = [_what_it_comes_to(plan, won, units)] if new else []
    summary += [f"You are a backup on {counted(len(backup), 'lane')}, for what others turn down."] * bool(backup)
    summary += [f"The rates hold from {guide.valid_from} to {guide.valid_to}."] * bool(loaded or backup)
    summary.append(standing_line(plan))
    if fees := sum((money(lane.fee) for lane in loaded), plan.carrier_fees.get(carrier, Decimal(0))):
        summary.append(f"Your fees add {units.exact(fees)} a {units.period}{' with a load' * bool(plan.season_loads)}.")
    if plan.unit != 1:
        summary.append(f"One lot is {plan.unit:f} {plan.labels.quantity_unit or 'units'}.")
    title = (
        f"{counted(len(new), 'lane')} awarded"
        + (" by share" if plan.options.is_by_share else f", for {committed(won, units)}")
        if new
        else "No new lane awarded"
    )
    cautions = [f"This is no offer to sign: the award is {_NOT_IN_FORCE[plan.standing]}."] if not plan.approved else []
    cautions += ["Out of date: the bids, demand or rules have changed since this award was made."] * plan.out_of_date
    cautions += regions(plan)
    return Document(
        f"Award to {carrier} ({plan.standing})",
        title,
        summary,
        sections,
        cautions=cautions,
        footer=[f"Reference {plan.id}."],
    )


def _what_it_comes_to(plan: Plan, won: Sequence[Contract], units: Units) -> str:
    if plan.options.is_by_share:
        return "You are offered your share of each route's loads, up to your capacity. Neither side promises a volume."
    spend = sum((contract.spend for contract in won), Decimal(0))
    least = sum(
        (c.spend if c.shortfall_cost is None else replace(c, rate=c.shortfall_cost).spend for c in won), Decimal(0)
    )
    found = f"At your rates that is {units.exact(spend)} a {units.period}{' on average' * bool(plan.season_loads)}"
    if least == spend:
        return f"{found}."
    return f"{found} if every unit is shipped, and {units.exact(least)} if only those are that must move."


def _page(name: str, lanes: Sequence[Lane], roles: Mapping[str, str], plan: Plan, units: Units) -> DataTable:
    def cells(lane: Lane) -> dict[str, Cell]:
        load, share = plan.loads.get(lane.name, 0), plan.shares.get(lane.name)
        by_season = {season: loads.get(lane.name, 0) for season, loads in plan.season_loads.items()}
        unused = "must move" if lane.shortfall_cost is None else money(lane.shortfall_cost)
        return {
            "Lane": lane.name,
            "From": lane.origin,
            "To": lane.destination,
            "Product": lane.product,
            **({"Committed volume": load or None} if not (load and by_season) else dict(season_cells(by_season))),
            "Share": Share(share) if share else None,
            "Capacity": None if lane.capacity == UNLIMITED else lane.capacity,
            "Min. award": lane.min_award or None,
            "Rate": money(lane.cost),
            "If unused": None if plan.options.is_by_share else unused,
            "Spend": spends[lane.name] if load else None,
            "Fee": money(lane.fee) if lane.fee and (load or share) else None,
            "Role": roles.get(lane.name),
        }

    spends = {contract.lane: contract.spend for contract in plan.contracts}
    return with_seasons(DataTable.of(name, map(cells, lanes), units_of(units), ("Committed volume", *OUTLAYS)), units)
