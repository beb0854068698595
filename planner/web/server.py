"""Puts the routes together, and serves them."""

import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

import uvicorn
from fastapi import APIRouter, Depends, FastAPI
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from planner.api import Planner
from planner.version import __version__
from planner.web.api import reading, writing
from planner.web.api.administration import administration_routes
from planner.web.api.answers import record_schemas
from planner.web.guard import guard, is_loopback
from planner.web.limits import BodyLimit, WriteLimits
from planner.web.pages import (
    administration,
    audit,
    bidding,
    downloads,
    jobs,
    lists,
    networks,
    planning,
    plans,
    rules,
    sessions,
    tracking,
    uploads,
)
from planner.web.problems import explain_failures
from planner.web.roles import require_role
from planner.web.root_path import UnderRoot, checked_root
from planner.web.signing_in import Door, Proxy
from planner.web.workbench import Workbench
from planner.web.working.child import warm_up
from planner_domain.errors import UsageError
from planner_domain.team import Account, Removal

SECONDS_TO_FINISH = 5
"""For requests that are under way when the server is stopped."""


def create_app(
    planner: Planner,
    token: str | None,
    limits: WriteLimits | None = None,
    proxy: Proxy | None = None,
    is_exposed: bool = False,
) -> FastAPI:
    """With `limits`, the server may write."""
    bench = Workbench(planner, limits)
    door = Door(bench.stores, token, proxy, is_exposed)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        if limits is not None:
            warm_up(planner.settings)
        yield
        await run_in_threadpool(bench.close)

    # FastAPI's own documentation pages would fetch scripts from the internet.
    app = FastAPI(
        title="Robust flow planner",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        dependencies=[Depends(require_role)],
    )
    app.state.writable = limits is not None
    app.include_router(reading.reading_routes(bench))
    pages = APIRouter(default_response_class=HTMLResponse, include_in_schema=False)
    for room in (lists, networks, bidding, plans, tracking, audit, downloads):
        room.add_routes(pages, bench)
    sessions.add_routes(pages, bench, door)
    records: list[type] = [*reading.RECORDS]
    if bench.writing is not None:
        app.add_middleware(BodyLimit, limits=bench.writing.limits)
        app.include_router(writing.writing_routes(bench, bench.writing))
        app.include_router(administration_routes(bench))
        records += [*writing.RECORDS, Account, Removal]
        for room in (uploads, rules, planning, jobs, administration):
            room.add_routes(pages, bench, bench.writing)
    app.include_router(pages)
    app.middleware("http")(guard(door, write=limits is not None))
    app.openapi().setdefault("components", {}).setdefault("schemas", {}).update(record_schemas(records))
    app.state.paths = [str(app.openapi_url), *app.openapi()["paths"], *(vars(route)["path"] for route in pages.routes)]
    explain_failures(app)
    return app


def serve(
    planner: Planner,
    host: str,
    port: int,
    token: str | None,
    announce: Callable[[str], None],
    limits: WriteLimits | None = None,
    proxy: Proxy | None = None,
    root_path: str = "",
    open_browser: bool = False,
) -> None:
    planner.upgrade()
    if not (token or is_loopback(host) or planner.users()):
        raise UsageError(
            f"Serving on {host!r} would show the plans to the network. First add an account with `planner users add`, "
            "or set PLANNER_TOKEN."
        )
    app = create_app(planner, token or None, limits, proxy, not is_loopback(host))
    if root := checked_root(root_path, app.state.paths):
        app.openapi()["servers"] = [{"url": root}]
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UsageError(f"Cannot listen on {host} port {port}: {error.strerror}. Choose another --port.") from None
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for its body
        name = f"[{host}]" if ":" in host else host
        address = f"http://{name}:{listener.getsockname()[1]}{root}/"
        announce(f"Serving on {address} (Ctrl-C stops)")
        if open_browser:  # in a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # With its proxy headers, uvicorn would put the address that a request claims in place of the proxy's own.
        config = uvicorn.Config(
            UnderRoot(app, root) if root else app,
            log_level="warning",
            timeout_graceful_shutdown=SECONDS_TO_FINISH,
            proxy_headers=proxy is None,
        )
        uvicorn.Server(config).run([listener])
