"""The forms that start a job or approve a plan."""

import glob
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from planner.planning.periods import timeline
from planner.planning.what_if import checked_tender, what_if_options
from planner.presenting.workbench.rule_form import RuleForm
from planner.presenting.workbench.wording import first_free
from planner.web.forms import Fields, Posted
from planner.web.pages.networks import NetworkName
from planner.web.pages.plans import plan_page
from planner.web.pages.rules import rule_from
from planner.web.workbench import Desk, Workbench
from planner_db.records.errors import UsageError
from planner_db.records.plans import Options, Plan

Way = Literal["recommend", "solve", "backtest"]
USUAL_HORIZON = 12
_KEPT_IN_A_WHAT_IF = "gap", "time_limit", "regions", "scenarios", "exclude", "objective", "tail", "margin", "headroom"


def add_routes(router: APIRouter, bench: Workbench, desk: Desk) -> None:
    def next_label(name: str) -> str:
        """An id is hard to tell from another in a list."""
        taken = [plan.options.label for plan in bench.planner.plans(name)]
        taken += [job.options.get("label") for job in bench.jobs_under_way(name)]
        return first_free("Plan", taken)

    def planning_page(name: str, command: Way, sent: Fields, error: UsageError | None = None) -> Response:
        network = bench.network(name)
        count = len(network.scenarios)
        horizon = min(timeline(network.scenarios).season or USUAL_HORIZON, max(count, 1))
        test = max(1, min(horizon, count // 3))
        return bench.page(
            "planning.html",
            400 if error else 200,
            network=name,
            stored=network,
            command=command,
            usual={"horizon": horizon, "train": max(1, min(2 * horizon, count - test)), "test": test},
            odd=bench.odd_periods(name),
            regions=sorted({site.region for site in network.sites if site.region}),
            sent=sent,
            error=error,
            jobs=bench.jobs_under_way(name),
        )

    @router.get("/network/plan")
    def planning(request: Request, name: NetworkName, command: Way = "recommend") -> Response:
        return planning_page(name, command, Fields(request.query_params.multi_items()))

    @router.post("/network/plan")
    def start(name: NetworkName, command: Way, sent: Posted) -> Response:
        try:
            label = {} if command == "backtest" else {"label": sent.text("label") or next_label(name)}
            job = desk.start(name, command, _options(command, sent) | label)
        except UsageError as error:
            return planning_page(name, command, sent, error)
        return RedirectResponse(f"/jobs/{job.id}", 303)

    def what_if_page(plan: Plan, sent: Fields, error: UsageError | None = None) -> Response:
        network = bench.network(plan.network)
        values = {"network": plan.network, "stored": network, "form": RuleForm(network, None, sent.as_dict())}
        return bench.page("what_if.html", 400 if error else 200, plan=plan, sent=sent, error=error, **values)

    @router.get("/plans/{plan_id}/what-if")
    def what_if(plan_id: str) -> Response:
        plan = bench.plan(plan_id)
        changes = "without_rules", "without_carriers", "with_rules"
        return what_if_page(plan, Fields((key, name) for key in changes for name in getattr(plan.options, key)))

    @router.post("/plans/{plan_id}/what-if")
    def start_what_if(plan_id: str, sent: Posted) -> Response:
        plan = bench.plan(plan_id)
        try:
            changes = _changes(sent)
            checked_tender(plan.options.selection.apply(bench.network(plan.network)), Options(**changes))
            kept = {name: getattr(plan.options, name) for name in (*_KEPT_IN_A_WHAT_IF, "recent")}
            job = desk.start(plan.network, "solve", _given(kept | changes))
        except UsageError as error:
            return what_if_page(plan, sent, error)
        return RedirectResponse(f"/jobs/{job.id}?against={plan.id}", 303)

    @router.post("/plans/{plan_id}/analysis")
    def look_closer(plan_id: str, sent: Posted) -> Response:
        plan, asked = bench.plan(plan_id), sent.text("ask")
        options = {"plan_id": plan.id, "price_rules": asked == "rules", "backtest": asked == "backtest"}
        carriers = list(map(glob.escape, sent.texts("carrier"))) if asked == "lost" else []
        job = desk.start(plan.network, "explain", options | {"price_bids": carriers})
        return RedirectResponse(f"/jobs/{job.id}", 303)

    @router.post("/plans/{plan_id}/approval")
    def approve(request: Request, plan_id: str, sent: Posted) -> Response:
        try:
            if not (by := sent.text("by")) or not by.isprintable() or len(by) > 200:
                raise UsageError("Say who approves the plan, in up to 200 characters.")
            plan = bench.planner.approve(plan_id, by=by, force=sent.switch("force"))
        except UsageError as error:
            return plan_page(bench, request, plan_id, None, sent, error)
        return RedirectResponse(f"/plans/{plan.id}", 303)


def _options(command: Way, sent: Fields) -> dict[str, Any]:
    seconds = sent.number("time_limit", "The time limit", 1, 10**6)
    patterns = [pattern.strip() for pattern in sent.text("exclude").split(",") if pattern.strip()]
    options: dict[str, Any] = {
        "exclude": [*map(glob.escape, sent.texts("leave_out")), *patterns],
        "regions": sent.texts("regions"),
        "time_limit": seconds and float(seconds),
        "gap": sent.share("gap", "The distance from the best plan", 99),
    }
    if command == "backtest":
        options["train"] = sent.count("train", "The number of periods to plan on", needed=True)
        options["test"] = sent.count("test", "The number of periods to test on", needed=True)
    if command == "recommend":
        options["horizon"] = sent.count("horizon", "The length of the contracts", needed=True)
    elif command == "backtest" and sent.text("objective") == "recommend":
        options["recommend"] = True
    else:
        options["objective"] = objective = sent.text("objective") or None
        options["tail"] = sent.share("tail", "The dearest share") if objective == "tail" else None
        options["margin"] = sent.share("margin", "The fall in demand")
        options["headroom"] = sent.share("headroom", "The rise in demand", 1000)
        options["recent"] = sent.count("recent", "The number of latest periods")
    return _given(options)


def _changes(sent: Fields) -> dict[str, Any]:
    has_rule = bool(sent.text("min") or sent.text("max"))
    rules: list[str | dict[str, str]] = [*sent.texts("with_rules"), *([rule_from(sent)] if has_rule else [])]
    without = sent.texts("without_rules"), sent.texts("without_carriers")
    if not rules and not any(without):
        raise UsageError("Nothing would change. Leave out a rule or a carrier, or give the new rule a limit.")
    return what_if_options(sent.text("label") or None, *without, rules)


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, [], ())}
