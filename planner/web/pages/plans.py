"""A plan, and plans side by side."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from planner.api import Planner
from planner.documents import comparison_tables, listings
from planner.planning.effort import Effort
from planner.reporting.analysis import PlanAnalysis
from planner.reporting.writing import award_document
from planner.results import Assessment, Comparison
from planner.storing.approval import objections
from planner.storing.import_plan import INVALID
from planner.web.forms import Fields
from planner.web.limits import MOST_COMPARED
from planner.web.pages.downloads import download
from planner.web.problems import status_of
from planner.web.roles import open_to
from planner.web.views.award_page import award_page
from planner.web.views.listing import Listing, listings_of
from planner.web.views.tables import candidates_table, changes_table, options_table
from planner.web.workbench import Workbench
from planner.web.working import tasks
from planner.web.working.file_tasks import ResultFile, of_result
from planner.wording.decision import better_terms
from planner_domain.errors import PlannerError, UsageError
from planner_domain.plans import PlanSummary

MOST_OFFERED = 100
Picked = Annotated[list[str], Query(default_factory=list)]


def add_routes(router: APIRouter, bench: Workbench) -> None:
    @router.get("/plans/{plan_id}")
    @open_to("viewer")
    async def plan(request: Request, plan_id: str) -> Response:
        stored, found, error = await run_in_threadpool(bench.plan, plan_id), None, None
        if not await run_in_threadpool(lambda: PlanAnalysis(bench.stores, stored, Effort).is_assessed):
            task = partial(tasks.on_planner, bench.settings, Planner.explain, str(stored.id))
            try:
                found = await bench.request_tasks.briefly(str(stored.id), task)
            except PlannerError as failure:  # the plan itself can still be read and approved
                error = failure
        return await run_in_threadpool(plan_page, bench, request, plan_id, found, Fields(), error)

    def in_order(plan_ids: list[str], baseline: str) -> list[str]:
        """The baseline, by default the plan in force or else the oldest, and then the others from older to newer."""
        plans: list[PlanSummary] = [*map(bench.plan, filter(None, [baseline, *plan_ids]))]
        if len({plan.id for plan in plans}) == 1:
            plans += bench.planner.plans(plans[0].network, approved=True)
        first = plans[0].id if baseline else next((plan.id for plan in plans if plan.approved), None)
        ordered = dict.fromkeys(str(p.id) for p in sorted(plans, key=lambda p: (p.id != first, p.created)))
        if not 2 <= len(ordered) <= MOST_COMPARED:
            raise UsageError(f"Tick from 2 to {MOST_COMPARED} plans in the list of plans, and compare those.")
        return list(ordered)

    async def compared(plan_ids: list[str], baseline: str) -> Comparison:
        return await bench.ask(Planner.compare, await run_in_threadpool(in_order, plan_ids, baseline))

    @router.get("/compare/{kind}")
    @open_to("viewer")
    async def comparison_file(request: Request, kind: ResultFile, plan: Picked, baseline: str = "") -> Response:
        task = partial(of_result, bench.settings, await compared(plan, baseline), kind)
        return await download(bench, request, task, f"comparison {kind}")

    @router.get("/compare")
    @open_to("viewer")
    async def compare(request: Request, plan: Picked, baseline: str = "") -> Response:
        comparison, query = await compared(plan, baseline), request.query_params.multi_items()
        plans = [column.plan for column in comparison.plans]
        in_force = await run_in_threadpool(partial(bench.planner.plans, plans[0].network, approved=True))
        return bench.page(
            "comparison.html",
            network=plans[0].network if len({p.network for p in plans}) == 1 else None,
            comparison=comparison,
            baselines={p.id: f"{p.name} ({p.standing})" for p in (*plans, *in_force)},
            figures=comparison_tables.figures_page(comparison),
            carriers=Listing(comparison_tables.carriers_page(comparison), query, "carriers"),
            lanes=Listing(comparison_tables.lanes_page(comparison), query, "lanes"),
        )

    @router.get("/plans/{plan_id}/changes")
    @open_to("viewer")
    def changes(plan_id: str, other: str) -> Response:
        before, after = sorted(map(bench.plan, (plan_id, other)), key=lambda found: (not found.approved, found.created))
        return RedirectResponse(f"/diff?before={before.id}&after={after.id}", 303)

    @router.get("/diff")
    @open_to("viewer")
    async def diff(request: Request, before: str, after: str) -> Response:
        ids = await run_in_threadpool(lambda: [str(bench.plan(name).id) for name in (before, after)])
        found = await bench.ask(Planner.diff, *ids)
        parts = {
            "options": options_table(found.options),
            "inputs": listings.changes_page("Inputs", found.inputs),
            "loads": changes_table("Lane", found.loads),
            "costs": changes_table("Period", found.scenario_costs),
        }
        lists = {key: Listing(table, request.query_params.multi_items(), key) for key, table in parts.items()}
        return bench.page("diff.html", network=found.after.network, diff=found, **lists)


def plan_page(
    bench: Workbench, request: Request, plan_id: str, found: Assessment | None, sent: Fields, error: PlannerError | None
) -> Response:
    """Until its assessment is `found` or kept, the page has only what the plan itself says."""
    plan, query = bench.judged(bench.plan(plan_id)), request.query_params.multi_items()
    if (analysis := PlanAnalysis(bench.stores, plan, Effort)).is_assessed:
        found = analysis.assessment()
    document = award_page(plan, None if found is None else award_document(plan, found, None))
    lists = listings_of(document, query)
    if bench.writing and plan.advice is not None and "candidates" in lists:
        lists["candidates"] = Listing(candidates_table(plan, plan.advice), query, "candidates")
    today = bench.part_for(plan)
    others = [other for other in bench.planner.plans(plan.network, limit=MOST_OFFERED) if other.id != plan.id]
    return bench.page(
        "plan.html",
        status_of(error) if isinstance(error, UsageError) else 200,
        network=plan.network,
        plan=plan,
        found=found,
        document=document,
        terms=list(better_terms(plan)),
        lists=lists,
        others=others[::-1],
        in_force=next(iter(bench.planner.plans(plan.network, approved=True)), None),
        objections={} if plan.approved or bench.writing is None else objections(plan, today),
        seen=INVALID if today is None else today.fingerprint,
        sent=sent,
        error=error,
    )
