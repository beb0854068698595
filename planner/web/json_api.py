from collections.abc import Sequence
from typing import Annotated, Any

import msgspec
from fastapi import APIRouter, Query, Request, Response

from planner.api import Planner
from planner.web.queries import NetworkQuery, Paging, PlanQuery, RunQuery
from planner_db.records.plans import NetworkSummary, Plan, PlanSummary, Run, to_json

_RECORDS = NetworkSummary, PlanSummary, Plan, Run
_REFERENCE = "#/components/schemas/{name}"


def api_routes(planner: Planner) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.get("/networks", responses=_described(NetworkSummary, paged=True))
    def networks(request: Request, query: Annotated[NetworkQuery, Query()]) -> Response:
        """The stored networks, newest first."""
        return _page(query, query.find(planner), request)

    @router.get("/plans", responses=_described(PlanSummary, paged=True))
    def plans(request: Request, query: Annotated[PlanQuery, Query()]) -> Response:
        """Plans, newest first. `lane` and `carrier` match plans that give them a load; dates are inclusive."""
        return _page(query, query.find(planner), request)

    @router.get("/plans/{id}", responses=_described(Plan, paged=False) | {404: {"description": "No such plan"}})
    def plan(id: str, flows: bool = False) -> Response:
        """One plan, as `planner show --json` prints it."""
        return Response(to_json(planner.plan(id, flows=flows)), media_type="application/json")

    @router.get("/runs", responses=_described(Run, paged=True))
    def runs(request: Request, query: Annotated[RunQuery, Query()]) -> Response:
        """The run history, newest first."""
        return _page(query, query.find(planner), request)

    return router


def record_schemas() -> dict[str, Any]:
    """For the OpenAPI description. msgspec describes a decimal as a string, and we send a number."""

    def as_sent(part: Any) -> Any:
        if isinstance(part, dict) and part.get("format") == "decimal":
            return {"type": "number"}
        if isinstance(part, dict):
            return {name: as_sent(value) for name, value in part.items()}
        return list(map(as_sent, part)) if isinstance(part, list) else part

    return dict(as_sent(msgspec.json.schema_components(_RECORDS, ref_template=_REFERENCE)[1]))


def _page(paging: Paging, found: Sequence[object], request: Request) -> Response:
    items, following = paging.cut(found, request)
    headers = {"Link": f'<{following}>; rel="next"'} if following else None
    return Response(to_json(items), media_type="application/json", headers=headers)


def _described(record: type, *, paged: bool) -> dict[int | str, dict[str, Any]]:
    schema: dict[str, object] = {"$ref": _REFERENCE.format(name=record.__name__)}
    answer = {"content": {"application/json": {"schema": {"type": "array", "items": schema} if paged else schema}}}
    link = {"Link": {"description": "The next page, if there is one", "schema": {"type": "string"}}}
    return {200: answer | ({"headers": link} if paged else {}), 503: {"description": "A store is unreachable"}}
