"""The tables of spot rates over time: those of single routes, and an index for the others."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal

from planner.files.ambiguity.spelling import in_one_spelling
from planner.files.context import Context, or_else, refuse, shown
from planner.files.formats.sheet import BLANK
from planner.files.layouts.table import Table
from planner.files.tables.records import read_records, report_breaches
from planner.files.values.amounts import read_ratios
from planner.files.values.cells import Cells
from planner.files.values.dates import day_of_number, read_dates
from planner.formats import counted, some
from planner.periods.dates import date_readings
from planner.periods.timeline import dated, first_day, timeline
from planner_domain.checks import negative_prices
from planner_domain.log_demand import is_as_paid
from planner_domain.market import MarketHistory
from planner_domain.names import nearest
from planner_domain.network import Network
from planner_domain.properties import BadValueError, read_level
from planner_domain.tables import Lane, MarketIndex, SpotRate


def read_spot_rates(table: Table, sites: Collection[str], context: Context) -> list[SpotRate]:
    """`sites` are those that the lanes name. A row with a blank rate had no quote, and is left out."""
    if "date" not in table and "scenario" not in table:
        refuse(table.label, "it has no date or scenario", or_else("Add one", "map it with --column date=HEADER"))
    table = table.without(table["cost"].blank, "without a rate", context)
    for end in ("from", "to"):
        table = table.with_column(end, in_one_spelling(table[end], sites, context))
        unknown = {code: name for code, name in table[end].distinct.items() if name not in sites}
        slips = {code: (name, meant) for code, name in unknown.items() if (meant := nearest(name, sorted(sites), 85))}
        remedy = "Correct the name, or give the route a spot lane"
        problems = {c: (f"{shown(name)} is no site, but {meant!r} is", remedy) for c, (name, meant) in slips.items()}
        table[end].report(context, problems)
    table["scenario"].only(table["date"].blank).check_names(context)
    for record in table["date"].faulty(table["date"].blank & table["scenario"].blank):
        context.fault(table["date" if "date" in table else "scenario"].place(record), "it is blank", "Give its date")
    days = _days(table["date"], context)
    names = [None if day else str(name) for day, name in zip(days, table["scenario"].texts(), strict=True)]
    rates = read_records(SpotRate, table, context, date=days, scenario=names)
    report_breaches(table, ((i, negative_prices(rate)) for i, rate in enumerate(rates) if rate.cost < 0), context)
    return rates


def read_index(table: Table, context: Context) -> list[MarketIndex]:
    table = table.without(table["index"].blank, "without an index", context)
    table["date"].report(context, {BLANK: ("it is blank", "Give the date")})
    levels, problems = read_ratios(table["index"], context), {}
    for code, level in levels.items():
        try:
            read_level(float(level))
        except BadValueError as error:
            problems[code] = error.args[0], error.args[1]
    table["index"].report(context, problems)
    rows = zip(_days(table["date"], context), table["index"].codes.tolist(), strict=True)
    return [MarketIndex(day or "", levels.get(code, Decimal(1))) for day, code in rows]


def lanes_for(rates: Sequence[SpotRate], lanes: Sequence[Lane], label: str, context: Context) -> list[Lane]:
    """An unlimited lane for each route that has rates and no spot lane."""
    lacking = MarketHistory.of(rates, ()).without_a_lane([lane for lane in lanes if not is_as_paid(lane)])
    if lacking:
        routes = some(str(rate.route) for rate in lacking)
        context.notices.append(f"{label}: {counted(len(lacking), 'route')} got a spot lane for its rates: {routes}.")
    taken = {lane.name for lane in lanes}
    names = (name + " (2)" * (name in taken) for name in (f"{rate.route} spot" for rate in lacking))
    return [Lane(n, r.origin, r.destination, r.cost, product=r.product) for n, r in zip(names, lacking, strict=True)]


def note_effects(network: Network, context: Context) -> None:
    """Where the tables do less, or more, than their writer may think."""
    market, products, spot = network.market, network.products, defaultdict(list)
    for lane in (lane for lane in network.lanes if market and not (lane.contract or is_as_paid(lane))):
        spot[lane.route.of_any_product].append(lane)
    rated, named = {rate.route.of_any_product for rate in market.spot_rates}, {r.route for r in market.spot_rates}
    tiered = [r for r in rated if len({(a.product, a.cost) for a in spot[r]}) > len({a.product for a in spot[r]})]
    mixed = Counter(route.of_any_product for route in named if route.product and not products)
    for routes, what in (
        (tiered, "holds for all spot lanes of a route, whatever their own rates"),
        (
            [r for r, count in mixed.items() if count > 1 and not any(a.product for a in spot[r])],
            "is a mean over products, which nothing else keeps apart",
        ),
    ):
        context.notices += [f"A spot rate {what}: {some(sorted(map(str, routes)))}."] if routes else []
    if market.index and all(route in rated for route, lanes in spot.items() if lanes):
        context.notices.append("The market index has no effect, since every spot lane has rates of its own.")


def check_times(market: MarketHistory, scenarios: Sequence[str], tables: dict[str, Table], context: Context) -> None:
    """Each row must have a place among the scenarios."""
    is_dated = dated(scenarios, context.period) is not None
    for name, has_dates in (("spot_rates", any(r.date for r in market.spot_rates)), ("market_index", market.index)):
        if has_dates and not is_dated and name in tables:
            problem = f"it goes by dates, but scenarios such as {scenarios[0]!r} have none"
            context.fault(tables[name].label, problem, "Name them as in 2025-01 or 2025-W05, or use the changes table")
    if "spot_rates" not in tables or not (named := {rate.scenario for rate in market.spot_rates if rate.scenario}):
        return
    cells, others = tables["spot_rates"]["scenario"], named - set(scenarios)
    is_ordered = timeline([*scenarios, *sorted(others)]).is_known
    strays = set() if is_ordered else {name for name in others if not (is_dated and first_day(name))}
    problems = {
        code: (f"{shown(text)} is not a scenario in demand{context.suggest(text, scenarios)}", "Correct the name")
        for code, text in cells.distinct.items()
        if text in strays
    }
    cells.report(context, problems)
    given = {(rate.route, rate.scenario) for rate in market.spot_rates}
    for route in () if is_ordered or is_dated or strays else dict.fromkeys(r.route for r in market.spot_rates):
        if lacking := [name for name in scenarios if (route, name) not in given]:
            problem = f"{route} has no rate in {some(lacking)}, and the scenarios have no order for one to hold in"
            context.fault(tables["spot_rates"].label, problem, "Add the rows, or use the changes table")


def _days(cells: Cells, context: Context) -> list[str | None]:
    """A period such as 2025-01 stands for its first day."""
    labels = {code: text for code, text in cells.distinct.items() if not (date_readings(text) or day_of_number(text))}
    days = {code: day for code, text in labels.items() if (day := first_day(text))}
    days |= read_dates(cells.only(~cells.among(days)), context)
    return [days[code].isoformat() if code in days else None for code in cells.codes.tolist()]
