from typing import Annotated

from fastapi import APIRouter, Query, Request
from fastapi.responses import HTMLResponse

from planner.api import Planner
from planner.presenting import views
from planner.presenting.html import render
from planner.web.queries import NetworkQuery, Paging, PlanQuery, RunQuery


def page_routes(planner: Planner) -> APIRouter:
    router = APIRouter(default_response_class=HTMLResponse, include_in_schema=False)

    @router.get("/")
    def networks(request: Request, query: Annotated[NetworkQuery, Query()]) -> str:
        found, older = query.cut(query.find(planner), request)
        return _listing(views.networks_page(found), query, older)

    @router.get("/plans")
    def plans(request: Request, query: Annotated[PlanQuery, Query()]) -> str:
        found, older = query.cut(query.find(planner), request)
        return _listing(views.plans_page(found), query, older)

    @router.get("/runs")
    def runs(request: Request, query: Annotated[RunQuery, Query()]) -> str:
        found, older = query.cut(query.find(planner), request)
        return _listing(views.runs_page(found), query, older)

    @router.get("/plans/{plan_id}")
    def plan(plan_id: str) -> str:
        found = planner.plan(plan_id)
        others = [other for other in planner.plans(found.network, limit=100) if other.id != plan_id]
        return render("plan.html", title=f"Plan {plan_id}", plan=found, others=others)

    @router.get("/plans/{plan_id}/report")
    def report(plan_id: str) -> str:
        return planner.report_html(plan_id)

    @router.get("/diff")
    def diff(before: str, after: str) -> str:
        return render("diff.html", title="Changes", diff=planner.diff(before, after))

    return router


def _listing(page: views.Page, query: Paging, older: str | None) -> str:
    filters = {name: value or "" for name, value in query if name not in ("limit", "offset", "approved")}
    return render("listing.html", title=page.name, page=page, filters=filters, older=older)
