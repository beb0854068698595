"""A plan, and plans side by side."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from planner.judging.report import award_document
from planner.planning.solve import Effort
from planner.presenting import comparing, views
from planner.presenting.workbench.award_page import award_page, shortfall_saving
from planner.presenting.workbench.listing import Listing, Table, listings_of
from planner.presenting.workbench.tables import candidates_table, changes_table, options_table
from planner.results import Assessment, Comparison
from planner.storing.dossier import Dossier
from planner.storing.freshness import up_to_format
from planner.web.forms import Fields
from planner.web.pages.downloads import download
from planner.web.workbench import Workbench
from planner.web.working.file_tasks import ResultFile, of_result
from planner.web.working.tasks import assess
from planner_db.records.errors import PlannerError, UsageError

MOST_COMPARED = 12
MOST_OFFERED = 100
Picked = Annotated[list[str], Query(default_factory=list)]


def add_routes(router: APIRouter, bench: Workbench) -> None:
    @router.get("/plans/{plan_id}")
    async def plan(request: Request, plan_id: str) -> Response:
        stored, found, error = await run_in_threadpool(bench.plan, plan_id), None, None
        if not await run_in_threadpool(lambda: Dossier(bench.stores, stored, Effort).is_assessed):
            task = partial(assess, bench.settings, str(stored.id))
            try:
                found = await bench.errands.briefly(str(stored.id), task)
            except PlannerError as failure:  # the plan itself can still be read and approved
                error = failure
        return await run_in_threadpool(plan_page, bench, request, plan_id, found, Fields(), error)

    def compared(plan_ids: list[str]) -> Comparison:
        """From older to newer, in whatever order they were picked."""
        if not 2 <= len(set(plan_ids)) <= MOST_COMPARED:
            raise UsageError(f"Tick from 2 to {MOST_COMPARED} plans in the list of plans, and compare those.")
        plans = sorted(map(bench.plan, set(plan_ids)), key=lambda found: found.created)
        return bench.planner.compare(str(plan.id) for plan in plans)

    @router.get("/compare/{kind}")
    async def comparison_file(request: Request, kind: ResultFile, plan: Picked) -> Response:
        task = partial(of_result, bench.settings, await run_in_threadpool(compared, plan), kind)
        return await download(bench, request, task, f"comparison {kind}")

    @router.get("/compare")
    def compare(request: Request, plan: Picked) -> Response:
        comparison, query = compared(plan), request.query_params.multi_items()
        plans = [column.plan for column in comparison.plans]
        return bench.page(
            "comparison.html",
            network=plans[0].network if len({p.network for p in plans}) == 1 else None,
            comparison=comparison,
            in_units=comparing.in_units(comparison),
            figures=comparing.figures_page(comparison),
            carriers=Listing(comparing.carriers_page(comparison), query, "carriers"),
            lanes=Listing(comparing.lanes_page(comparison), query, "lanes"),
        )

    @router.get("/plans/{plan_id}/changes")
    def changes(plan_id: str, other: str) -> Response:
        older, newer = sorted(map(bench.plan, (plan_id, other)), key=lambda found: found.created)
        return RedirectResponse(f"/diff?before={older.id}&after={newer.id}", 303)

    @router.get("/diff")
    def diff(request: Request, before: str, after: str) -> Response:
        found, query = bench.planner.diff(str(bench.plan(before).id), str(bench.plan(after).id)), request.query_params
        parts: dict[str, Table | views.Page] = {
            "options": options_table(found.options),
            "inputs": views.changes_page("Inputs", found.inputs),
            "loads": changes_table("Lane", found.loads),
            "costs": changes_table("Period", found.scenario_costs),
        }
        lists = {key: Listing(table, query.multi_items(), key) for key, table in parts.items()}
        return bench.page("diff.html", network=found.after.network, diff=found, **lists)


def plan_page(
    bench: Workbench, request: Request, plan_id: str, found: Assessment | None, sent: Fields, error: PlannerError | None
) -> Response:
    """Until its assessment is `found` or kept, the page has only what the plan itself says."""
    plan, query = bench.judged(up_to_format(bench.stores, bench.plan(plan_id))), request.query_params.multi_items()
    if (dossier := Dossier(bench.stores, plan, Effort)).is_assessed:
        found = dossier.assessment()
    document = award_page(plan, None if found is None else award_document(plan, found, None))
    lists = listings_of(document, query)
    if bench.desk and plan.advice is not None and "candidates" in lists:
        lists["candidates"] = Listing(candidates_table(plan, plan.advice), query, "candidates")
    others = [other for other in bench.planner.plans(plan.network, limit=MOST_OFFERED) if other.id != plan.id]
    return bench.page(
        "plan.html",
        400 if isinstance(error, UsageError) else 200,
        network=plan.network,
        plan=plan,
        found=found,
        document=document,
        shortfall_saving=shortfall_saving(plan),
        lists=lists,
        others=others[::-1],
        in_force=next(iter(bench.planner.plans(plan.network, approved=True)), None),
        sent=sent,
        error=error,
    )
