"""The tables of an award."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from msgspec.structs import astuple

from planner.results import Assessment, CarrierTotal, LostBid
from planner.tables import Cell, DataTable, Share
from planner.wording.units import Units
from planner_domain.contracts import AcceptanceCase, AwardedContract, MarketCase, Unmet

LOADS = "Committed volume", "Capacity", "Min. award"
RATES = "Rate", "If unused", "Spot rate"
OUTLAYS = "Paid", "Spend", "Fee", "Fees", "Paid with fees", "Saving", "Paid for nothing"
IN_A_SEASON = "Volume in "
EXPLAINED = (
    '"If unused" is paid for each unit that is not shipped. "Spend" is the whole volume at its rate, and "Paid" is '
    "what the shipped and unshipped units come to. Paid, use, saving and money paid for nothing are averages. "
    "The saving is against the cheapest spot lane between the same sites, after the lane's fee. "
    "It ignores other routes, so the savings need not add up to the plan's."
)
OF_SHARES = (
    'A carrier is offered its share of the route up to its capacity, and accepts a part of that. "Hauled", "Paid" and '
    "the saving against spot are averages. All other units go by spot."
)


def units_of(units: Units) -> dict[str, str]:
    kinds = ((*LOADS, "Hauled"), units.flow), (RATES, units.rate), (OUTLAYS, units.outlay)
    return {title: unit for titles, unit in kinds for title in titles}


def bid_cells(bid: AwardedContract | LostBid) -> dict[str, Cell]:
    cells: dict[str, Cell] = {"Lane": bid.lane, "From": bid.origin, "To": bid.destination, "Product": bid.product}
    awarded: dict[str, Cell] = {"Committed volume": bid.load} if bid.share is None else {"Share": Share(bid.share)}
    if isinstance(bid, LostBid):
        awarded = ({"Season": bid.season} if bid.season else {}) | awarded
    elif bid.season_loads:
        awarded = dict(season_cells(bid.season_loads))
    return cells | {"Carrier": bid.carrier} | awarded | {"Capacity": bid.capacity}


def season_cells(loads: Mapping[str, int]) -> Iterator[tuple[str, Cell]]:
    """The heading keeps a season that is called Rate or Paid from taking that column's place."""
    return ((f"{IN_A_SEASON}{season}", load) for season, load in loads.items())


def with_seasons(page: DataTable, units: Units) -> DataTable:
    """With a unit and a total for each season's column."""
    seasons = [title for title in page.header if title.startswith(IN_A_SEASON)]
    return page._replace(units={**page.units, **dict.fromkeys(seasons, units.flow)}, totals=(*page.totals, *seasons))


def market_page(cases: Iterable[MarketCase], units: Units) -> DataTable:
    rows = [
        (f"{case.market:+.0%}" if case.market else "as planned", *astuple(case)[1:], case.no_contracts - case.mean)
        for case in cases
    ]
    header = "Spot rates", "This plan", "No contracts", "Saving"
    return DataTable("Against the market", header, rows, dict.fromkeys(header[1:], units.outlay))


def shares_page(contracts: Iterable[AwardedContract], units: Units) -> DataTable:
    rows = (
        bid_cells(c)
        | {"Acceptance": Share(c.acceptance or 0), "Hauled": float(c.units), "Min. award": c.min_award or None}
        | {
            "Rate": c.rate,
            "Spot rate": c.spot_rate,
            "Paid": c.paid or c.spend,
            "Fee": c.fee or None,
            "Saving": c.saving,
        }
        for c in contracts
    )
    spare = "Min. award", "Capacity", "Fee", "From", "To", "Product", "Acceptance"
    return DataTable.of("Award", rows, units_of(units), ("Hauled", "Paid", "Fee", "Saving"), spare)


def acceptance_page(cases: Iterable[AcceptanceCase], units: Units) -> DataTable:
    rows = (
        {
            "Carriers accept": f"{1 - c.factor:.0%} less",
            "Spot rates": f"{c.market:.0%} higher" if c.market else "as they were",
        }
        | {"Average cost": round(c.mean, 2), "Highest cost": round(c.cost, 2), "Saving": round(c.saving, 2)}
        for c in cases
    )
    return DataTable.of(
        "If acceptance falls", rows, dict.fromkeys(("Average cost", "Highest cost", "Saving"), units.outlay)
    )


def contracts_page(name: str, contracts: Iterable[AwardedContract], units: Units) -> DataTable:
    rows = (
        bid_cells(c)
        | {"Min. award": c.min_award or None, "Rate": c.rate}
        | {"If unused": "must move" if c.shortfall_cost is None else c.shortfall_cost, "Spot rate": c.spot_rate}
        | {"Paid": c.paid, "Spend": c.spend, "Fee": c.fee or None}
        | {"Use": None if c.use is None else Share(c.use), "Saving": c.saving, "Paid for nothing": c.paid_for_nothing}
        for c in contracts
    )
    spare = "Min. award", "Capacity", "If unused", "Spend", "Fee", "From", "To", "Product", "Paid for nothing", "Use"
    totals = "Committed volume", "Paid", "Spend", "Fee", "Paid for nothing"
    return with_seasons(DataTable.of(name, rows, units_of(units), totals, spare), units)


def carriers_page(carriers: Sequence[CarrierTotal], units: Units, by_share: bool) -> DataTable:
    has_fees = any(carrier.fees for carrier in carriers)
    rows = (
        {"Carrier": c.carrier or "(none named)", "Contracts": c.contracts}
        | ({} if by_share else {"Committed volume": c.load, "Share": Share(c.share)})
        | {
            "Hauled": c.hauled,
            "Share hauled": Share(c.hauled_share),
            "Paid": c.paid,
            "Spend": None if by_share else c.spend,
        }
        | ({"Fees": c.fees, "Paid with fees": c.paid + c.fees} if has_fees else {})
        for c in carriers
    )
    totals = "Contracts", "Committed volume", "Hauled", *OUTLAYS
    return DataTable.of("Carriers", rows, units_of(units), totals, ("Spend", "Contracts", "Fees"))


def unmet_page(sites: Iterable[Unmet], units: Units) -> DataTable:
    rows = [(u.site, u.unmet_units, u.most, u.scenarios, u.cost) for u in sites]
    header = "Site", "Unmet on average", "At most", f"In {units.scenario}s", "Cost"
    given = {header[1]: units.flow, "At most": units.flow, "Cost": units.outlay}
    return DataTable("Unmet demand", header, rows, given, (header[1], "Cost"))


def baselines_page(assessment: Assessment, units: Units) -> DataTable:
    """Where a policy cannot serve every scenario, the plan's figures for the same ones stand beside its own."""
    ours, has_unmet = assessment.yardsticks[0], any(y.unmet_units for y in assessment.yardsticks)
    value = ours.value
    has_tail = value is not None and value != ours.worst and abs(value - (ours.mean or 0)) >= Decimal("0.01")
    rows = [
        {"Policy": y.name, "Serves": f"{len(y.costs) - y.unserved:,} of {len(y.costs):,}"}
        | {"Average cost": y.mean, "Plan's average there": y.plan_mean if y.unserved else None}
        | {"Highest cost": y.worst, "Plan's highest there": y.plan_worst if y.unserved else None}
        | {"Tail": round(y.value, 2) if has_tail and y.value is not None else None}
        | {"Unmet": y.unmet_units if has_unmet and y.mean is not None else None}
        for y in assessment.yardsticks
    ]
    return DataTable.of("Baselines", rows, dict.fromkeys(list(rows[0])[2:7], units.outlay) | {"Unmet": units.flow})


def scenarios_page(assessment: Assessment, units: Units) -> DataTable:
    roles = dict.fromkeys(assessment.limiting_scenarios, "limits the volumes")
    roles |= dict.fromkeys(assessment.dearest_scenarios, "sets the highest cost")
    names, rows = [y.name for y in assessment.yardsticks], list[list[Cell]]()
    for i, name in enumerate(assessment.scenarios):
        costs: list[Cell] = ["unserved" if y.costs[i] is None else y.costs[i] for y in assessment.yardsticks]
        rows.append([name, *costs, assessment.unmet_units.get(name), roles.get(name)])
    given = dict.fromkeys(names, units.labels.currency or "") | {"Unmet in this plan": units.plural}
    return DataTable("Scenarios", (units.scenario.capitalize(), *names, "Unmet in this plan", "Role"), rows, given)
