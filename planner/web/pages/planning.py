"""The forms that start a job or approve a plan."""

import glob
from collections.abc import Collection, Iterable
from typing import Any, cast

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from planner.periods.timeline import timeline
from planner.planning.left_out import left_out_of
from planner.planning.options import asked
from planner.planning.route_volumes import suggested_award
from planner.planning.what_if import checked_tender
from planner.storing.import_plan import INVALID
from planner.web.forms import Fields, Posted
from planner.web.pages.networks import NetworkName
from planner.web.pages.plan_options import changes_sent, options_sent, without_blanks
from planner.web.pages.plans import plan_page
from planner.web.problems import status_of
from planner.web.roles import open_to, signer
from planner.web.views.plan_form import filled_in
from planner.web.views.rule_form import RuleForm
from planner.web.views.wording import free_name
from planner.web.workbench import Workbench, WriteServices
from planner.wording.awards import first_free
from planner_domain.errors import ChangedError, UsageError
from planner_domain.jobs import Job
from planner_domain.options import Command, specs_of
from planner_domain.plans import Check, Options, Plan

USUAL_HORIZON = 12


def add_routes(router: APIRouter, bench: Workbench, writing: WriteServices) -> None:
    def start_job(name: str, command: Command, options: dict[str, Any]) -> Job:
        """What this network cannot take is refused now, while the form still holds what was typed."""
        taken = bench.labels_taken(name)
        if options.get("label") in taken:
            raise UsageError(f"Another plan is called {options['label']!r} already. Choose another name.")
        if command != "backtest":  # an id is hard to tell from another in a list
            options.setdefault("label", first_free("Plan", taken))
        wanted = asked(options)
        checked_tender(wanted.selection.apply(bench.network(name)), wanted)
        return writing.start(name, command, options)

    def with_free_label(name: str, given: Iterable[tuple[str, str]]) -> Fields:
        taken = bench.labels_taken(name)
        return Fields((key, free_name(text, taken) if key == "label" else text) for key, text in given)

    def planning_page(name: str, command: Command, sent: Fields, error: UsageError | None = None) -> Response:
        network = bench.network(name)
        count = len(network.scenarios)
        horizon = min(timeline(network.scenarios).season or USUAL_HORIZON, max(count, 1))
        test = max(1, min(horizon, count // 3))
        odd = {glob.escape(period.scenario): period.scenario for period in bench.odd_periods(name)}
        suggested = suggested_award(network)
        earlier = (plan.options.award for plan in bench.planner.plans(name) if not plan.options.is_what_if)
        return bench.page(
            "planning.html",
            400 if error else 200,
            network=name,
            stored=network,
            command=command,
            usual={"horizon": horizon, "train": max(1, min(2 * horizon, count - test)), "test": test}
            | {"award": next(earlier, suggested)},
            suggested=suggested,
            has_odd_periods=bool(odd),
            to_leave_out={pattern: pattern for pattern in sent.texts("exclude")} | odd,
            regions=sorted({site.region for site in network.sites if site.region} | set(sent.texts("regions"))),
            left_out=left_out_of(network.provenance),
            sent=sent,
            error=error,
            jobs=bench.jobs_under_way(name),
        )

    @router.get("/network/plan")
    @open_to("planner")
    def planning(request: Request, name: NetworkName, command: Command = "recommend") -> Response:
        return planning_page(name, command, with_free_label(name, request.query_params.multi_items()))

    @router.post("/network/plan")
    @open_to("planner")
    def start(name: NetworkName, command: Command, sent: Posted) -> Response:
        try:
            job = start_job(name, command, options_sent(command, sent, bench.network(name).scenarios))
        except UsageError as error:
            return planning_page(name, command, sent, error)
        return RedirectResponse(f"/jobs/{job.id}", 303)

    def what_if_page(plan: Plan, sent: Fields, error: UsageError | None = None) -> Response:
        network = bench.network(plan.network)
        values = {"network": plan.network, "stored": network, "form": RuleForm(network, None, sent.as_dict())}
        status = status_of(error) if error else 200
        return bench.page("what_if.html", status, plan=bench.judged(plan), sent=sent, error=error, **values)

    @router.get("/plans/{plan_id}/what-if")
    @open_to("planner")
    def what_if(request: Request, plan_id: str) -> Response:
        plan = bench.plan(plan_id)
        given = request.query_params.multi_items() or filled_in(plan.options.declared | {"label": None})
        return what_if_page(plan, with_free_label(plan.network, given))

    @router.post("/plans/{plan_id}/what-if")
    @open_to("planner")
    def start_what_if(plan_id: str, sent: Posted) -> Response:
        plan = bench.plan(plan_id)
        try:
            if sent.text("seen") not in ("", bench.network(plan.network).fingerprint):
                raise ChangedError(
                    "The network's data or rules have changed since this form was shown. Check it again."
                )
            options, command = _same_policy(plan.options, bench.network(plan.network).scenarios)
            job = start_job(plan.network, command, without_blanks(options | changes_sent(sent)))
        except UsageError as error:
            return what_if_page(plan, sent, error)
        return RedirectResponse(f"/jobs/{job.id}?against={plan.id}", 303)

    @router.post("/plans/{plan_id}/analysis")
    @open_to("planner")
    def look_closer(plan_id: str, sent: Posted) -> Response:
        plan, asked = bench.plan(plan_id), sent.text("ask")
        options = {"plan_id": plan.id, "price_rules": asked == "rules", "backtest": asked == "backtest"}
        carriers = list(map(glob.escape, sent.texts("carrier"))) if asked == "lost" else []
        job = writing.start(plan.network, "explain", options | {"price_bids": carriers})
        return RedirectResponse(f"/jobs/{job.id}", 303)

    @router.post("/plans/{plan_id}/approval")
    @open_to("approver")
    def approve(request: Request, plan_id: str, sent: Posted) -> Response:
        try:
            if not (by := signer(sent.text("by"))) or not by.isprintable() or len(by) > 200:
                raise UsageError("Say who approves the plan, in up to 200 characters.")
            accept, today = cast(list[Check], sent.texts("accept")), bench.part_for(bench.plan(plan_id))
            if accept and sent.text("seen") not in ("", INVALID if today is None else today.fingerprint):
                raise ChangedError("The network has changed again since this page was shown. Nothing was approved.")
            with bench.acting() as planner:
                plan = planner.approve(plan_id, by=by, accept=accept, replacing=sent.text("replacing") or None)
        except UsageError as error:
            return plan_page(bench, request, plan_id, None, sent, error)
        return RedirectResponse(f"/plans/{plan.id}", 303)

    @router.post("/plans/{plan_id}/withdrawal")
    @open_to("approver")
    def withdraw(plan_id: str) -> Response:
        with bench.acting() as planner:
            return RedirectResponse(f"/plans/{planner.withdraw(str(bench.plan(plan_id).id)).id}", 303)


def _same_policy(options: Options, periods: Collection[str]) -> tuple[dict[str, Any], Command]:
    """The options and the command for a what-if on a plan.

    It keeps the way that a recommendation chose, so that only the change differs. Signing nothing is no way to keep.
    """
    if options.is_recommended and options.no_contracts:
        return {name: getattr(options, name) for name in specs_of("recommend")}, "recommend"
    partial = (glob.escape(name) for name in options.partial if name in periods)
    return options.declared | {"horizon": None, "exclude": (*options.exclude, *partial)}, "solve"
