"""The lists of the web pages."""

import glob
from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import replace

from planner.documents.listings import candidates_page, changes_page, opening
from planner.formats import when
from planner.results import Change
from planner.tables import DataTable, Share
from planner.web.views import addresses, wording
from planner.web.views.listing import Marked, Row
from planner.wording.sentences import standing, what_if
from planner.wording.units import Units
from planner_domain.advice import Advice, OddPeriod
from planner_domain.amounts import UNLIMITED, money
from planner_domain.jobs import Job
from planner_domain.network import Network, natural_key
from planner_domain.options import CHOSEN, option_specs
from planner_domain.plans import NetworkSummary, Plan, PlanSummary, Run

_COLOURS = {
    "good": ("in force", "done", "optimal", "feasible"),
    "bad": ("failed", "died", "infeasible"),
    "busy": ("running", "waiting", "draft, what-if"),
}


def networks_table(networks: Iterable[NetworkSummary], plans: Sequence[PlanSummary]) -> DataTable:
    """`plans` are newest first."""
    in_view = {plan.network: plan for plan in reversed(plans) if not plan.options.is_what_if}
    in_view |= {plan.network: plan for plan in plans if plan.approved}
    rows = [
        (_network(n.name), *_newest(n, in_view.get(n.name)), n.sites, n.lanes, n.scenarios, when(n.imported), n.origin)
        for n in networks
    ]
    return DataTable("Networks", ("Network", "Standing", "Next", "Sites", "Lanes", "Periods", "Imported", "From"), rows)


def plans_table(plans: Iterable[PlanSummary], *, of_one_network: bool) -> DataTable:
    rows = (
        {"Plan": Marked(p.name, f"/plans/{p.id}", pick=p.id), "Standing": _tag(standing(p))}
        | {"Network": None if of_one_network else _network(p.network), "Made": when(p.created)}
        | {"Planned for": ", ".join(filter(None, (wording.way_of(p.options), what_if(p.options))))}
        | {"Average cost": p.mean and round(p.mean, 2), "Most expensive period": p.cost, "In": p.labels.currency}
        for p in plans
    )
    return DataTable.of("Plans", rows)


def runs_table(runs: Iterable[Run]) -> DataTable:
    rows = (
        {"Run": r.id, "Network": _network(r.network), "Started": when(r.started), "Command": r.command}
        | {"Status": _tag(r.status), "Highest cost": r.cost, "Plan": _plan(r.plan_id), "Message": opening(r.message)}
        for r in runs
    )
    return DataTable.of("Runs", rows)


def jobs_table(jobs: Iterable[Job]) -> DataTable:
    rows = (
        {"Job": Marked(wording.job_title(job), f"/jobs/{job.id}"), "Network": _network(job.network)}
        | {"Asked for": when(job.created), "State": _tag(wording.job_state(job)), "Took": wording.duration(job)}
        | {"Plan": _plan(job.plan), "Message": opening(job.message)}
        for job in jobs
    )
    return DataTable.of("Jobs", rows)


def candidates_table(plan: Plan, advice: Advice) -> DataTable:
    """Each leads to the form that plans its way."""
    page, rows = candidates_page(advice, Units(plan.labels).outlay), list[Row]()
    left_out = (*plan.options.exclude, *map(glob.escape, plan.options.partial))
    for way, (name, *figures) in zip(advice.candidates, page.rows, strict=True):
        chosen = {option: getattr(way, option) for option in CHOSEN}
        address = addresses.planning(plan.network, replace(plan.options, horizon=None, exclude=left_out, **chosen))
        rows.append((name, *figures, None if way.no_contracts or way.chosen else Marked("Plan this way", address)))
    return DataTable(page.name, (*page.header, "Instead"), rows, page.units)


def changes_table(title: str, changes: Iterable[Change]) -> DataTable:
    """Of figures that all are of one table and field."""
    rows: list[Row] = []
    for _, name, _, before, after in changes_page(title, changes).rows:
        figures: list[Any] = [figure for figure in (before, after) if not isinstance(figure, str | None)]
        rows.append((name, before, after, figures[1] - figures[0] if len(figures) == 2 else None))
    return DataTable(f"{title}s", (title, "Before", "After", "Change"), rows)


def options_table(changes: Iterable[Change]) -> DataTable:
    """Under the titles that the forms have for them."""
    named = [replace(change, name=option_specs()[change.name].title) for change in changes if change.name != "label"]
    return changes_table("Option", named)


def lanes_table(network: Network) -> DataTable:
    rows = (
        {"Lane": a.name, "From": a.origin, "To": a.destination, "Product": a.product}
        | {"Kind": "contract" if a.contract else "spot", "Carrier": a.carrier}
        | {
            "Group": ", ".join(network.bids.groups_of(a)) if a.contract else None,
            "Rate": money(a.cost),
            "Capacity": None if a.capacity == UNLIMITED else a.capacity,
        }
        | {"Min": a.minimum or None, "Signed": a.signed}
        | {"Cost if unshipped": None if a.shortfall_cost is None else money(a.shortfall_cost)}
        | {"Minimum award": a.min_award or None, "Fee": money(a.fee) or None}
        | {"Acceptance": None if a.acceptance is None else Share(a.acceptance)}
        for a in sorted(network.lanes, key=lambda lane: natural_key(lane.name))
    )
    return DataTable.of("Lanes", rows)


def sites_table(name: str, network: Network) -> DataTable:
    """Those with demand, the largest first."""
    demand = network.demand
    figures = demand.min(axis=0).tolist(), demand.mean(axis=0).tolist(), demand.max(axis=0).tolist()
    rows: list[Row] = [
        (Marked(site.name, addresses.network(name, site=site.name)), site.region, least, mean, most)
        for site, least, mean, most in sorted(zip(network.sites, *figures, strict=True), key=lambda row: -row[2])
        if most
    ]
    return DataTable("Demand by site", ("Site", "Region", "Least", "Average", "Most"), rows)


def routes_table(name: str, network: Network) -> DataTable:
    """Where demand names its origin or product, the largest first."""
    demand = network.pair_demand
    figures = (demand > 0).sum(axis=0).tolist(), demand.mean(axis=0).tolist(), demand.max(axis=0, initial=0).tolist()
    rows: list[Row] = [
        (Marked(str(route), addresses.network(name, site=str(route))), active, mean, most)
        for route, active, mean, most in sorted(zip(network.pairs, *figures, strict=True), key=lambda row: -row[2])
        if most
    ]
    return DataTable("Demand by route", ("Route", "Periods with demand", "Average", "Most"), rows)


def odd_periods_table(periods: Iterable[OddPeriod]) -> DataTable:
    rows = [(p.scenario, p.site or "all sites", p.demand, p.usual, wording.oddity(p)) for p in periods]
    return DataTable("Odd periods", ("Period", "Where", "Demand", "Usual", "What is odd"), rows)


def _newest(network: NetworkSummary, plan: PlanSummary | None) -> tuple[Marked, Marked]:
    if plan is None:
        return Marked("no plan", tag="plain"), Marked("Look at its demand", addresses.network(network.name))
    step = "Download the award" if plan.approved else "Review the plan"
    return _tag(standing(plan)), Marked(step, f"/plans/{plan.id}")


def _network(name: str) -> Marked:
    return Marked(name, addresses.network(name))


def _plan(plan_id: str | None) -> Marked | None:
    return None if plan_id is None else Marked(plan_id, f"/plans/{plan_id}")


def _tag(state: str) -> Marked:
    usual = "warn" if "out of date" in state or "left out" in state else "plain"
    return Marked(state, tag=next((colour for colour, states in _COLOURS.items() if state in states), usual))
