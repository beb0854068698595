"""A stored network's demand, lanes and rules, to look at."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from planner.periods.timeline import timeline
from planner.planning.caveats import idle_rules
from planner.planning.left_out import left_out_of
from planner.planning.understood import understood
from planner.web.forms import Fields
from planner.web.problems import status_of
from planner.web.roles import open_to
from planner.web.views import tables
from planner.web.views.demand_chart import demand_chart
from planner.web.views.listing import Listing
from planner.web.views.rule_form import RuleForm
from planner.web.workbench import Workbench
from planner_domain.errors import NotFoundError, UsageError

NetworkName = Annotated[str, Query(alias="network", pattern=r"^[^\x00]*$")]


def add_routes(router: APIRouter, bench: Workbench) -> None:
    @router.get("/network")
    @open_to("viewer")
    def demand(request: Request, name: NetworkName, site: str = "") -> Response:
        network, query = bench.network(name), request.query_params.multi_items()
        by_name = {known.name: amounts for known, amounts in zip(network.sites, network.demand.T, strict=True)}
        by_name = dict(zip(map(str, network.pairs), network.pair_demand.T, strict=True)) | by_name
        if site and site not in by_name:
            raise NotFoundError(f"Network {name!r} has no site or route {site!r}.")
        time, odd = timeline(network.scenarios), bench.odd_periods(name)
        amounts = by_name[site] if site else network.totals()
        over_time = {network.scenarios[i]: int(amounts[i]) for i in time.order}
        marked = {p.scenario for p in odd if not site or p.site in (None, site) or p.site.endswith(f" > {site}")}
        return bench.page(
            "demand.html",
            network=name,
            found=understood(network),
            known=bench.stores.graph.require_network(name),
            fingerprint=network.fingerprint,
            left_out=left_out_of(network.provenance),
            has_rules_to_set=bool(network.rules) or any(a.contract and a.carrier for a in network.lanes),
            awaits_bids=bool(network.shipments) and not any(lane.contract for lane in network.lanes),
            routes=Listing(tables.routes_table(name, network), query, "routes"),
            site=site,
            terms=bench.planner.terms_in_force(name),
            is_ordered=time.is_known,
            chart=demand_chart(network, over_time, marked),
            odd=Listing(tables.odd_periods_table(odd), query, "odd"),
            sites=Listing(tables.sites_table(name, network), query, "sites"),
            jobs=bench.jobs_under_way(name),
        )

    @router.get("/network/lanes")
    @open_to("viewer")
    def lanes(request: Request, name: NetworkName) -> Response:
        network = bench.network(name)
        listing = Listing(tables.lanes_table(network), request.query_params.multi_items())
        return bench.page("lanes.html", network=name, found=understood(network), listing=listing)

    @router.get("/network/rules")
    @open_to("viewer")
    def rules(name: NetworkName, change: str | None = None) -> Response:
        return rules_page(bench, name, change)


def rules_page(
    bench: Workbench, name: str, change: str | None, sent: Fields | None = None, error: UsageError | None = None
) -> Response:
    """`change` names the rule that the form holds. After an `error` it holds what was `sent`."""
    network = bench.network(name)
    rule = next((rule for rule in network.rules if rule.name == change), None)
    form = RuleForm(network, rule, sent.as_dict() if sent else None)
    values = {"stored": network, "form": form, "idle": {found.rule: found for found in idle_rules(network)}}
    return bench.page("rules.html", status_of(error) if error else 200, network=name, error=error, **values)
