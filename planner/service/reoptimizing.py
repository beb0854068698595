"""The scheduled job. It proposes, and never approves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import msgspec

from db.errors import BusyError, PlannerError, UsageError
from db.graph_store import Reading
from db.records import Options, Plan, now
from planner.exit_codes import EXIT_CODES
from planner.results import Outcome, Verdict
from planner.service.jobs import job
from planner.service.stores import Stores
from planner.views import scope
from planner.words import amount, some


@dataclass(frozen=True, kw_only=True)
class Request:
    """`overrides` replace fields of the last plan's options. `batch` is shared by one command's tasks."""

    min_saving: float
    wait: float
    batch: str
    overrides: dict[str, Any] = field(default_factory=dict)


def reoptimize_all(
    stores: Stores, names: list[str], request: Request, scheduler: str | None, tell: Callable[[Outcome], None]
) -> list[Outcome]:
    """Outcomes in the order of `names`. `tell` hears each as it comes."""
    from planner.analysis.deciding import check_options
    from planner.service.cluster import on_cluster

    check_options(Options(**request.overrides))
    if not 0 <= request.min_saving < math.inf:
        raise UsageError("--min-saving must be a fraction below 1, or an amount of money from 1 up.")
    outcomes: Iterator[Outcome] = (reoptimize_network(stores, name, request) for name in names)
    done = {}
    for outcome in outcomes if scheduler is None else on_cluster(scheduler, stores.settings, names, request):
        done[outcome.network] = outcome
        tell(outcome)
    return [done[name] for name in names]


def reoptimize_network(stores: Stores, name: str, request: Request) -> Outcome:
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


def _reoptimize(stores: Stores, name: str, request: Request) -> Outcome:
    from planner.analysis.deciding import Effort

    stores.graph.require_network(name)
    with job(stores, name, "reoptimize", Options(), request.wait, request.batch) as active:
        last, approved = (stores.newest_plan(name, approved=only) for only in (None, True))
        options = msgspec.structs.replace(last.options if last else Options(), **request.overrides)
        reading = active.load(options)
        stores.graph.note_input(name, options.selection, reading.network.fingerprint, reading.revision)
        comparable = approved is not None and approved.options.selection == options.selection
        if last is not None and (last.fingerprint, last.options) == (reading.network.fingerprint, options):
            plan, message = last, f"Nothing has changed since plan {last.id}."
            active.update(status="skipped", finished=now(), plan_id=last.id, message=message)
        else:
            effort = Effort(workers=stores.settings.workers, start=last, in_force=approved if comparable else last)
            plan = active.solve(reading, effort)
            message = _message(plan)
    verdict = None
    if approved is not None:
        verdict = _judge(stores, approved, reading if comparable else None, plan if comparable else None, request)
    status = "skipped" if plan is last else "solved" if plan.status in ("optimal", "feasible") else plan.status
    return Outcome(
        network=name,
        status=status,
        exit_code=EXIT_CODES[plan.status],
        message=message,
        plan=plan.id,
        cost=plan.cost,
        approved=verdict,
    )


def _message(plan: Plan) -> str:
    if plan.explanation is not None:
        return plan.explanation.message
    if plan.cost is None:
        return "The time limit passed before any plan was found."
    return f"Plan {plan.id} is proposed, with a worst-case cost of {amount(plan.cost)}."


def _judge(stores: Stores, approved: Plan, reading: Reading | None, rival: Plan | None, request: Request) -> Verdict:
    from planner.analysis.evaluation import evaluate_loads

    plan_id, cost = str(approved.id), approved.cost
    if reading is None:
        try:
            reading = stores.graph.load(approved.network, approved.options.selection)
        except UsageError as error:
            return Verdict(plan=plan_id, verdict="unservable", cost=None, message=str(error))
    if reading.network.fingerprint != approved.fingerprint:
        today = evaluate_loads(approved, reading.network, stores.settings.workers)
        if today.unserved:
            why = today.scenarios[today.unserved[0]].explanation
            message = f"Approved plan {plan_id} cannot serve {some(today.unserved)}."
            message += f" {why.message}" if why else ""
            return Verdict(plan=plan_id, verdict="unservable", cost=None, unserved=today.unserved, message=message)
        cost = today.worst
    holds = f"Approved plan {plan_id} still holds, at {amount(cost)}."
    holds = " ".join([holds, *scope(approved)])
    if rival is None or rival.cost is None or cost is None:
        message = f"{holds} There is no new plan for the same regions and scenarios to compare it with."
        return Verdict(plan=plan_id, verdict="holds", cost=cost, message=message)
    saving, threshold = cost - rival.cost, Decimal(str(request.min_saving))
    if saving > (threshold * abs(cost) if threshold < 1 else threshold):
        message = f"Approved plan {plan_id} costs {amount(cost)} today; plan {rival.id} would save {amount(saving)}."
        return Verdict(plan=plan_id, verdict="beatable", cost=cost, saving=saving, message=message)
    return Verdict(plan=plan_id, verdict="holds", cost=cost, saving=saving, message=holds)
