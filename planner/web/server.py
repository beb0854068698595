import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from planner.api import Planner
from planner.presenting.html import render
from planner.version import __version__
from planner.web.guard import guard, is_loopback
from planner.web.json_api import api_routes, record_schemas
from planner.web.pages import page_routes
from planner_db.records.errors import NotFoundError, PlannerError, StoreError, UsageError


def create_app(planner: Planner, token: str | None) -> FastAPI:
    # FastAPI's own documentation pages would fetch scripts from the internet.
    app = FastAPI(title="Robust flow planner", version=__version__, docs_url=None, redoc_url=None)
    app.middleware("http")(guard(token))
    app.include_router(api_routes(planner))
    app.include_router(page_routes(planner))
    app.openapi().setdefault("components", {}).setdefault("schemas", {}).update(record_schemas())

    @app.exception_handler(PlannerError)
    def explain(request: Request, error: PlannerError) -> Response:
        status = 404 if isinstance(error, NotFoundError) else 503 if isinstance(error, StoreError) else 400
        if request.url.path.startswith("/api/"):
            return JSONResponse({"detail": str(error)}, status)
        return HTMLResponse(render("problem.html", title="That did not work", message=str(error)), status)

    return app


def serve(planner: Planner, host: str, port: int, token: str | None, announce: Callable[[str], None]) -> None:
    if not token and not is_loopback(host):
        raise UsageError(f"Serving on {host!r} would show the plans to the network. Set PLANNER_TOKEN first.")
    planner.upgrade()
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UsageError(f"Cannot listen on {host} port {port}: {error.strerror}. Choose another --port.") from None
    with listener:
        address = f"[{host}]" if ":" in host else host
        announce(f"Serving on http://{address}:{listener.getsockname()[1]}/ (Ctrl-C stops)")
        uvicorn.Server(uvicorn.Config(create_app(planner, token or None), log_level="warning")).run([listener])
