"""How an award is kept, as a report."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from planner.documents.charts import Chart, Series
from planner.documents.document import Document, Figure, Section
from planner.formats import counted, percent, some, when
from planner.tables import Cell, DataTable, Share
from planner.wording.units import Units
from planner_domain.tracking import Hauled, SpendSoFar, TrackedAward, TrackedRoute, Tracking

PARTS = {"on_award": "On award", "off_award": "Off award", "not_awarded": "Not awarded"}
DUE = '"Due" is what it should have hauled of what was shipped. "Elsewhere" is what it hauled where it has no award.'
AT_STAKE = "Where a route has no award, or its award goes unused, a tenth of the money is taken to be at stake."


def tracking_document(found: Tracking) -> Document:
    units = Units(found.labels, found.unit)
    return Document(
        subject=f"Plan {found.plan} of {found.network}, from {found.first_date} to {found.last_date}",
        title="The award holds" if found.verdict == "holds" else "The award is drifting",
        summary=[*found.drift, *_findings(found, units)],
        sections=list(_sections(found, units)),
        figures=list(_figures(found, units)),
        cautions=found.cautions,
    )


def _findings(found: Tracking, units: Units) -> Iterator[str]:
    on, off, rest = (f"{getattr(found, part).units:,}" for part in PARTS)
    yield (
        f"Of {units.quantity(found.total.units)}, {on} went with an awarded carrier, {off} with another carrier on an "
        f"awarded route, and {rest} on routes with no award."
    )
    if found.spend is not None:
        yield _spend(found.spend, found.periods or 0, units)
    if charge := sum(award.shortfall_charge for award in found.awards):
        whole = ""
        if found.horizon and found.periods:
            pace = charge * found.horizon / Decimal(str(found.periods))
            whole = f", and at this pace to {units.rough(pace)} in {units.periods(found.horizon)}"
        yield f"Shortfall charges come to {units.mean(Decimal(charge))} so far{whole}."
    if found.rebid:
        stake = units.mean(sum((route.money for route in found.rebid), Decimal(0)))
        yield f"Worth a new bid: {counted(len(found.rebid), 'route')}, with {stake} at stake."
    if found.idle:
        yield f"Awarded, with no shipment on its route: {some(found.idle)}."


def _spend(spend: SpendSoFar, periods: float, units: Units) -> str:
    new = f", of which {units.mean(spend.on_new_routes)} on routes that the plan did not know"
    low, high = map(units.mean, spend.forecast_range or (spend.low, spend.high))
    budget = f", and its budget is {units.mean(spend.budget)}" * (spend.budget is not None)
    return (
        f"Spent in {periods:g} {units.period}{'s' * (periods != 1)}: {units.mean(spend.spent)}"
        f"{new * bool(spend.on_new_routes)}. For as long, the plan's average is {units.mean(spend.expected)}, "
        f"{'its forecast ranges' if spend.forecast_range else 'its scenarios range'} from {low} to {high}{budget}."
    )


def _figures(found: Tracking, units: Units) -> Iterator[Figure]:
    for part, title in PARTS.items():
        own: Hauled = getattr(found, part)
        note = f"{units.quantity(own.units)}, {units.mean(own.paid)}"
        yield Figure(part.replace("_", "-"), title, percent(own.units / (found.total.units or 1)), note)
    yield Figure("overpaid", "Overpaid", units.mean(found.overpaid), "above the awarded rates")


def _sections(found: Tracking, units: Units) -> Iterator[Section]:
    if found.rebid:
        page = _routes("Bid again", found.rebid, units)
        yield Section("rebid", "Routes to bid again", page=page, notes=[AT_STAKE], first_rows=10)
    yield Section("carriers", "By carrier", page=_awards("By carrier", found.carriers, units), notes=[DUE])
    if short := sorted((a for a in found.awards if a.short), key=lambda a: (-a.shortfall_charge, -a.short)):
        yield Section(
            "short", "Commitments that fall short", page=_awards("Falling short", short, units), first_rows=10
        )
    if found.awards:
        yield Section("awards", "By award", page=_awards("By award", found.awards, units), first_rows=10)
    yield Section("routes", "By route", page=_routes("By route", found.routes, units), first_rows=10)
    months = [month.month for month in found.months]
    shares = [own.on_award.units / (sum(getattr(own, part).units for part in PARTS) or 1) for own in found.months]
    chart = Chart("shares", "The part of each month's volume that was on award", months, [Series("On award", shares)])
    rows = ({"Month": month.month} | _parts(month) for month in found.months)
    page = DataTable.of("By month", rows, dict.fromkeys(PARTS.values(), units.plural), (*PARTS.values(), "Paid"))
    yield Section("months", "By month", (), [chart], page)
    if found.earlier:
        checks = (
            {"Checked": when(own.checked), "From": str(own.first_date), "To": str(own.last_date)}
            | {"Verdict": own.verdict, **_parts(own), "Overpaid": own.overpaid}
            for own in found.earlier
        )
        yield Section("earlier", "Earlier checks", page=DataTable.of("Earlier checks", checks), first_rows=12)


def _parts(own: object) -> dict[str, Cell]:
    parts: dict[str, Hauled] = {title: getattr(own, part) for part, title in PARTS.items()}
    paid = sum((part.paid for part in parts.values()), Decimal(0))
    return {**{title: part.units for title, part in parts.items()}, "Paid": paid}


def _awards(name: str, awards: Sequence[TrackedAward], units: Units) -> DataTable:
    rows = (
        {"Carrier": a.carrier or "(none named)", "From": a.origin, "To": a.destination, "Product": a.product}
        | {"Awarded": a.awarded, "Due": a.due, "Hauled": a.hauled, "Elsewhere": a.other_units or None}
        | {"Rate awarded": a.awarded_rate, "Rate paid": a.paid_rate, "Overpaid": a.overpaid or None}
        | {"Short": a.short or None, "Shortfall charge": a.shortfall_charge or None}
        for a in awards
    )
    amounts = "Awarded", "Due", "Hauled", "Elsewhere", "Short"
    given = dict.fromkeys(amounts, units.plural) | dict.fromkeys(("Rate awarded", "Rate paid"), units.rate)
    given |= dict.fromkeys(("Overpaid", "Shortfall charge"), units.labels.currency or "")
    return DataTable.of(name, rows, given, (*amounts, "Overpaid", "Shortfall charge"), ("Due", "Elsewhere", "Short"))


def _routes(name: str, routes: Sequence[TrackedRoute], units: Units) -> DataTable:
    rows = (
        {"From": r.origin, "To": r.destination, "Product": r.product, "Volume": r.units, "Paid": r.paid}
        | {"On award": Share(r.on_award / r.units) if r.is_awarded and r.units else None}
        | {"At stake": r.money or None, "Why": r.reason}
        for r in routes
    )
    given = {"Volume": units.plural} | dict.fromkeys(("Paid", "At stake"), units.labels.currency or "")
    return DataTable.of(name, rows, given, ("Volume", "Paid", "At stake"), ("On award", "Paid", "Volume"))
