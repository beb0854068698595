"""The lists of the web pages."""

from collections.abc import Iterable, Sequence

from planner.presenting.sentences import standing, what_if
from planner.presenting.words import when
from planner.presenting.workbench import addresses, wording
from planner.presenting.workbench.listing import Marked, Row, Table
from planner_db.records.amounts import UNLIMITED, money
from planner_db.records.jobs import Job
from planner_db.records.network import Network
from planner_db.records.plans import NetworkSummary, OddPeriod, PlanSummary, Run

_COLOURS = {
    "good": ("approved", "done", "optimal", "feasible"),
    "bad": ("failed", "died", "infeasible"),
    "busy": ("running", "waiting", "what-if"),
}


def networks_table(networks: Iterable[NetworkSummary], plans: Sequence[PlanSummary]) -> Table:
    """`plans` are newest first."""
    in_view = {plan.network: plan for plan in reversed(plans) if not plan.options.is_what_if}
    in_view |= {plan.network: plan for plan in plans if plan.approved}
    rows = [
        (_network(n.name), n.sites, n.lanes, n.scenarios, when(n.imported), n.origin, *_newest(n, in_view.get(n.name)))
        for n in networks
    ]
    return Table("Networks", ("Network", "Sites", "Lanes", "Periods", "Imported", "From", "Standing", "Next"), rows)


def plans_table(plans: Iterable[PlanSummary], *, of_one_network: bool) -> Table:
    rows = [
        (
            Marked(p.options.label or p.id, f"/plans/{p.id}", pick=p.id),
            None if of_one_network else _network(p.network),
            when(p.created),
            ", ".join(filter(None, (wording.way_of(p.options), what_if(p.options)))),
            None if p.value is None or p.options.objective != "mean" else round(p.value, 2),
            p.cost,
            _tag(standing(p)),
        )
        for p in plans
    ]
    return Table("Plans", ("Plan", "Network", "Made", "Planned for", "Mean cost", "Dearest period", "Standing"), rows)


def runs_table(runs: Iterable[Run]) -> Table:
    rows = [
        (
            r.id,
            _network(r.network),
            when(r.started),
            r.command,
            _tag(r.status),
            r.cost,
            _plan(r.plan_id),
            wording.opening(r.message),
        )
        for r in runs
    ]
    return Table("Runs", ("Run", "Network", "Started", "Command", "Status", "Worst cost", "Plan", "Message"), rows)


def jobs_table(jobs: Iterable[Job]) -> Table:
    rows = [
        (
            Marked(wording.job_title(job), f"/jobs/{job.id}"),
            _network(job.network),
            when(job.created),
            _tag(job.state),
            wording.duration(job),
            _plan(job.plan),
            wording.opening(job.message),
        )
        for job in jobs
    ]
    return Table("Jobs", ("Job", "Network", "Asked for", "State", "Took", "Plan", "Message"), rows)


def lanes_table(network: Network) -> Table:
    rows = [
        (
            a.name,
            a.origin,
            a.destination,
            "contract" if a.contract else "spot",
            a.carrier,
            money(a.cost),
            None if a.capacity == UNLIMITED else a.capacity,
            a.minimum or None,
            a.signed,
            None if a.shortfall_cost is None else money(a.shortfall_cost),
            a.min_award or None,
            money(a.fee) or None,
        )
        for a in network.lanes
    ]
    terms = "Rate", "Capacity", "Min", "Signed", "Cost if unshipped", "Minimum award", "Fee"
    return Table("Lanes", ("Lane", "From", "To", "Kind", "Carrier", *terms), rows)


def sites_table(name: str, network: Network) -> Table:
    """Those with demand, the largest first."""
    demand = network.demand
    figures = demand.min(axis=0).tolist(), demand.mean(axis=0).tolist(), demand.max(axis=0).tolist()
    rows: list[Row] = [
        (Marked(site.name, addresses.network(name, site=site.name)), site.region, least, mean, most)
        for site, least, mean, most in sorted(zip(network.sites, *figures, strict=True), key=lambda row: -row[2])
        if most
    ]
    return Table("Demand by site", ("Site", "Region", "Least", "Mean", "Most"), rows)


def odd_periods_table(periods: Iterable[OddPeriod]) -> Table:
    rows = [(p.scenario, p.site or "all sites", p.demand, p.usual, wording.oddity(p)) for p in periods]
    return Table("Odd periods", ("Period", "Where", "Demand", "Usual", "What is odd"), rows)


def _newest(network: NetworkSummary, plan: PlanSummary | None) -> tuple[Marked, Marked]:
    if plan is None:
        return Marked("no plan", tag="plain"), Marked("Look at its demand", addresses.network(network.name))
    step = "Download the award" if plan.approved else "Review the plan"
    return _tag(standing(plan) or "planned"), Marked(step, f"/plans/{plan.id}")


def _network(name: str) -> Marked:
    return Marked(name, addresses.network(name))


def _plan(plan_id: str | None) -> Marked | None:
    return None if plan_id is None else Marked(plan_id, f"/plans/{plan_id}")


def _tag(state: str) -> Marked:
    usual = "warn" if "out of date" in state else "plain"
    return Marked(state, tag=next((colour for colour, states in _COLOURS.items() if state in states), usual))
