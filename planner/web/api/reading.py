"""The routes that only read."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from planner.api import Planner
from planner.web.api.answers import answer, described
from planner.web.queries import NetworkQuery, Paging, PlanQuery, RunQuery
from planner_db.records.plans import NetworkSummary, Plan, PlanSummary, Run

RECORDS = NetworkSummary, PlanSummary, Plan, Run


def reading_routes(planner: Planner) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.get("/networks", responses=described(NetworkSummary, paged=True))
    def networks(request: Request, query: Annotated[NetworkQuery, Query()]) -> Response:
        """The stored networks, newest first."""
        return _page(query, query.find(planner), request)

    @router.get("/plans", responses=described(PlanSummary, paged=True))
    def plans(request: Request, query: Annotated[PlanQuery, Query()]) -> Response:
        """Plans, newest first. `lane` and `carrier` match plans that give them a load; dates are inclusive."""
        return _page(query, query.find(planner), request)

    @router.get("/plans/{id}", responses=described(Plan) | {404: {"description": "No such plan"}})
    def plan(id: str, flows: bool = False) -> Response:
        """One plan, as `planner show --json` prints it."""
        return answer(planner.plan(id, flows=flows))

    @router.get("/runs", responses=described(Run, paged=True))
    def runs(request: Request, query: Annotated[RunQuery, Query()]) -> Response:
        """The run history, newest first."""
        return _page(query, query.find(planner), request)

    return router


def _page(paging: Paging, found: Sequence[object], request: Request) -> Response:
    items, following = paging.cut(found, request)
    headers = {"Link": f'<{following}>; rel="next"'} if following else None
    return answer(items, headers=headers)
