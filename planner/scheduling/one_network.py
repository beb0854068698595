"""The scheduled job's work on one network. It proposes, and never approves."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import msgspec

from planner.exit_codes import EXIT_CODES
from planner.formats import amount, some
from planner.judging.evaluate import evaluate_loads
from planner.model.aim import aimed_model, value_of
from planner.planning.effort import Effort
from planner.planning.left_out import left_out_of
from planner.planning.options import as_planned, with_gap
from planner.planning.seasons import in_seasons
from planner.results import Outcome, Verdict
from planner.storing.following import track_stored
from planner.storing.freshness import up_to_format
from planner.storing.jobs import job
from planner.storing.refresh import refresh
from planner.storing.stores import Stores
from planner.wording import caveats
from planner.wording.sentences import aim_of, headline, scope, without_a_plan
from planner.wording.units import Units
from planner_db.graph.store import Snapshot
from planner_domain.errors import BusyError, PlannerError, UsageError
from planner_domain.network import Network
from planner_domain.options import option_specs
from planner_domain.plans import Options, Plan, now
from planner_domain.selection import WHOLE
from planner_solvers.routing.evaluator import Evaluator


@dataclass(frozen=True, kw_only=True)
class ReoptimizeRequest:
    """`overrides` replace fields of the last plan's options. `batch` is shared by one command's tasks."""

    min_saving: float
    wait: float
    batch: str
    overrides: dict[str, Any] = field(default_factory=dict)
    refresh: bool = False


def reoptimize_network(stores: Stores, name: str, request: ReoptimizeRequest) -> Outcome:
    """Never raises for a failure, because the other networks must go on."""
    try:
        return _reoptimize(stores, name, request)
    except Exception as error:
        return failure(name, error)


def failure(name: str, error: BaseException) -> Outcome:
    known = isinstance(error, PlannerError)
    return Outcome(
        network=name,
        status="busy" if isinstance(error, BusyError) else "failed",
        exit_code=error.exit_code if isinstance(error, PlannerError) else 1,
        message=str(error) if known else f"A fault in the planner: {error!r}",
    )


def _reoptimize(stores: Stores, name: str, request: ReoptimizeRequest) -> Outcome:
    stores.graph.require_network(name)
    with job(stores, name, "reoptimize", Options(), request.wait, request.batch) as active:
        refreshed = refresh(stores, name) if request.refresh else ""
        last, approved = (stores.newest_plan(name, approved=only) for only in (None, True))
        options = msgspec.structs.replace(last.options if last else Options(), **request.overrides)
        reading = active.load(options)
        if last is None:
            active.update(options=(options := with_gap(options, request.overrides.get("gap"), reading.network)))
        stores.graph.note_input(name, options.selection, reading.network.fingerprint, reading.revision)
        comparable = approved is not None and approved.options.selection == options.selection
        comparable = comparable and approved is not None and not approved.options.is_what_if
        if last is not None and (last.fingerprint, last.options) == (reading.network.fingerprint, options):
            plan, message = last, f"Nothing has changed since plan {last.id}."
            active.update(status="skipped", finished=now(), plan_id=last.id, message=message)
        else:
            # A label names one plan, and would otherwise lead to the new one.
            active.update(options=msgspec.structs.replace(options, label=None))
            effort = Effort(workers=stores.settings.workers, start=last, in_force=approved if comparable else last)
            plan = active.solve(reading, effort)
            message = _message(plan)
    left_out = left_out_of(reading.network.provenance)
    notes = caveats.left_out(left_out, reading.network.labels)
    verdict, tracking = None, None
    if approved is not None:
        today = reading if options.selection == WHOLE else stores.graph.load(name)
        try:
            tracking = track_stored(stores, up_to_format(stores, approved), today.network)
        except UsageError as error:
            notes = [*notes, f"Its shipments were not tracked. {error}"]
        verdict = _judge(stores, approved, reading if comparable else None, plan if comparable else None, request)
    status = "skipped" if plan is last else "solved" if plan.status in ("optimal", "feasible") else plan.status
    return Outcome(
        network=name,
        status=status,
        exit_code=EXIT_CODES[plan.status],
        message=" ".join([refreshed, message, *notes]).lstrip(),
        left_out=left_out,
        tracking=tracking and tracking.summary,
        plan=plan.id,
        cost=plan.cost,
        approved=verdict,
    )


def _message(plan: Plan) -> str:
    if plan.explanation is not None:
        return plan.explanation.message
    if plan.cost is None:
        return without_a_plan(plan)
    found = f"Plan {plan.id} is proposed: {headline(plan)}"
    if plan.caveats is not None and plan.caveats.no_contract is not None:
        found += f" It signs nothing new. {plan.caveats.no_contract.message}"
    return " ".join([found, *caveats.warnings(plan.caveats, Units(plan.labels, plan.unit))])


def _judge(
    stores: Stores, approved: Plan, reading: Snapshot | None, rival: Plan | None, request: ReoptimizeRequest
) -> Verdict:
    plan_id, cost = str(approved.id), approved.cost
    if reading is None:
        try:
            reading = stores.graph.load(approved.network, approved.options.selection)
        except UsageError as error:
            return Verdict(plan=plan_id, verdict="unservable", cost=None, message=str(error))
    workers = stores.settings.workers
    if reading.network.fingerprint != approved.fingerprint:
        actual = msgspec.structs.replace(approved.options, growth=0, todays_rates=False)
        today = evaluate_loads(approved, as_planned(reading.network, actual), workers)
        if today.unserved:
            why = today.scenarios[today.unserved[0]].explanation
            message = f"Approved plan {plan_id} cannot serve {some(today.unserved)}."
            message += f" {why.message}" if why else ""
            return Verdict(plan=plan_id, verdict="unservable", cost=None, unserved=today.unserved, message=message)
        cost = today.worst
    holds = f"Approved plan {plan_id} still holds, at {amount(cost)} in its most expensive period."
    holds = " ".join([holds, *scope(approved), *_lost_room(approved, reading.network, workers)])
    value = None if rival is None or rival.value is None else _value_like(rival, approved, reading.network, workers)
    if rival is None or rival.value is None or value is None:
        message = f"{holds} There is no new plan for the same regions and scenarios to compare it with."
        return Verdict(plan=plan_id, verdict="holds", cost=cost, message=message)
    saving, threshold = value - rival.value, Decimal(str(request.min_saving))
    if saving > (threshold * abs(value) if threshold < 1 else threshold):
        message = f"Approved plan {plan_id} costs {amount(cost)} today; plan {rival.id} would save {amount(saving)}"
        message += "." if rival.options.objective == "worst" else f" on the {aim_of(rival.options)}."
        return Verdict(plan=plan_id, verdict="beatable", cost=cost, saving=saving, message=message)
    return Verdict(plan=plan_id, verdict="holds", cost=cost, saving=saving, message=holds)


def _value_like(rival: Plan, approved: Plan, network: Network, workers: int) -> Decimal | None:
    """The approved loads on the rival's scenarios and by its objective."""
    if (approved.fingerprint, approved.options) == (rival.fingerprint, rival.options):
        return approved.value
    terms = {name: getattr(approved.options, name) for name in option_specs("terms")}
    options = msgspec.structs.replace(rival.options, **terms)
    priced = evaluate_loads(msgspec.structs.replace(approved, options=options), as_planned(network, options), workers)
    costs = [result.cost for result in priced.scenarios.values()]
    return value_of(costs, as_planned(network, rival.options), rival.options)


def _lost_room(approved: Plan, network: Network, workers: int) -> list[str]:
    options = approved.options
    if network.fingerprint == approved.fingerprint or not (options.margin or options.site_buffer or options.headroom):
        return []
    for part, season in in_seasons(approved, as_planned(network, options)):
        model = aimed_model(season.network, options)
        with Evaluator(model.instance, workers) as evaluator:
            if None in evaluator.costs(model.load_array(part), range(model.instance.scenario_count)):
                return ["On today's data it no longer has all of that room."]
    return []
