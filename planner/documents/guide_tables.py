"""The routing guide as a table for people, and as one for a transport system."""

from decimal import Decimal

from planner.documents.document import Section
from planner.documents.spend_report import route_cells
from planner.results import RoutingGuide
from planner.tables import DataTable, Share
from planner.wording.units import Units

CSV_HEADER = [
    "from",
    "to",
    "product",
    "rank",
    "role",
    "carrier",
    "lane",
    "share",
    "load",
    "rate",
    "capacity",
    "acceptance",
    "expected_cost",
    "spot_rate",
    "currency",
    "valid_from",
    "valid_to",
    "plan",
    "standing",
]


def guide_section(guide: RoutingGuide) -> Section:
    units, has_acceptance = Units(guide.labels, guide.unit), any(row.acceptance != 1 for row in guide.rows)
    rows = (
        route_cells(r)
        | {"Season": r.season}
        | {"Rank": r.rank, "Role": r.role, "Carrier": r.carrier or r.lane, "Share": r.share and Share(r.share)}
        | {"Committed volume": r.load, "Rate": r.rate, "Capacity": r.capacity}
        | {"Acceptance": Share(r.acceptance) if has_acceptance else None}
        | {"Expected cost": r.expected_cost if has_acceptance else None, "Spot rate": r.spot_rate}
        | {"Valid from": str(guide.valid_from), "Valid to": str(guide.valid_to)}
        for r in guide.rows
    )
    given = dict.fromkeys(("Committed volume", "Capacity"), units.flow)
    given |= dict.fromkeys(("Rate", "Expected cost", "Spot rate"), units.rate)
    spare = "Valid from", "Valid to", "Spot rate", "Acceptance", "Capacity", "Expected cost"
    text = [
        "Tender to the primaries first. What they turn down goes to the backups, in order of expected cost, unless "
        "spot is cheaper. The plan's costs count on no backup."
    ]
    return Section(
        "guide", "Routing guide", text, page=DataTable.of("Routing guide", rows, given, (), spare), first_rows=12
    )


def guide_file(guide: RoutingGuide) -> DataTable:
    """In the user's own units, not in lots."""

    def plain(number: Decimal | int | None, factor: Decimal = Decimal(1)) -> float | None:
        return None if number is None else float(round(number * factor, 6))

    lot, per_lot, has_seasons = guide.unit, 1 / guide.unit, any(row.season for row in guide.rows)
    rows = [
        (
            *(
                r.origin,
                r.destination,
                r.product,
                r.rank,
                r.role,
                r.carrier,
                r.lane,
                plain(r.share),
                plain(r.load, lot),
            ),
            *(plain(r.rate, per_lot), plain(r.capacity, lot), plain(r.acceptance), plain(r.expected_cost, per_lot)),
            *(plain(r.spot_rate, per_lot), guide.labels.currency, str(guide.valid_from), str(guide.valid_to)),
            *(guide.plan, guide.standing, *[r.season] * has_seasons),
        )
        for r in guide.rows
    ]
    return DataTable("routing guide", CSV_HEADER + ["season"] * has_seasons, rows)
