import logging
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import msgspec
from typer import Argument, Exit, Option, Typer

from planner.api import Planner
from planner.cli import options as o
from planner.cli import printouts as showing
from planner.cli.declared import takes
from planner.cli.reporting import listed
from planner.cli.terminal import emit, say, tell
from planner.cli.watching import logging_to
from planner.exit_codes import NO_PLAN, gravest
from planner.results import Outcome
from planner_domain.errors import PlannerError, UsageError
from planner_domain.plans import now, to_json

app = Typer()
db = Typer(help="Look after the stores.", no_args_is_help=True)


@app.command()
@takes("method", "gap", "time_limit")
def reoptimize(
    options: dict[str, Any],
    networks: Annotated[list[str] | None, Argument(help="Stored networks.")] = None,
    every: Annotated[bool, Option("--all", help="Every stored network.")] = False,
    min_saving: Annotated[
        float, Option(help="What a new plan must save to beat the approved one: a fraction, or from 1 up money.")
    ] = 0.01,
    wait: o.Wait = 0,
    strict: Annotated[
        bool,
        Option("--strict", help="Exit with 3 if an approved plan is unservable or drifting, or demand was left out."),
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Spread the networks over this Dask cluster.")
    ] = None,
    refresh: Annotated[bool, Option("--refresh", help="First read each network's files again.")] = False,
    webhook: Annotated[
        str | None,
        Option("--notify", metavar="URL", envvar="PLANNER_NOTIFY_URL", help="Tell this webhook when a state changes."),
    ] = None,
    log_json: Annotated[bool, Option("--log-json", help="Write JSON log lines to standard error.")] = False,
    as_json: o.Json = False,
) -> None:
    """Solve the networks that changed, and check the approved plans. It never approves.

    Each is solved with its last plan's options, except for those that are given here.
    """
    if bool(networks) == every:
        raise UsageError("Name the networks, or pass --all.")

    def log(event: str, **fields: object) -> None:
        if log_json:
            print(to_json({"time": now(), "event": event, **fields}), file=sys.stderr, flush=True)

    def notify(text: str) -> None:
        if log_json:
            log("notice", message=text)
        else:
            tell(f"Note: {text}")

    def on_outcome(outcome: Outcome) -> None:
        log("network", **msgspec.structs.asdict(outcome))
        if not as_json:
            showing.outcome(outcome)

    log("started", networks=networks or "all")
    try:
        with logging_to(notify, logging.WARNING), Planner(notify=notify) as planner:
            outcomes = planner.reoptimize(
                networks or None,
                min_saving=min_saving,
                wait=wait,
                scheduler=scheduler,
                on_outcome=on_outcome,
                refresh=refresh,
                notify=webhook,
                **options,
            )
        if strict and not outcomes:
            raise UsageError("No network is stored. Check PLANNER_HOME and NEO4J_URI; `planner db status` shows them.")
    except PlannerError as error:
        if not log_json:
            raise
        log("failed", exit_code=error.exit_code, message=str(error))
        raise Exit(error.exit_code) from None
    broken = strict and any(x.left_out or (x.approved and x.approved.verdict == "unservable") for x in outcomes)
    broken = broken or (strict and any(x.tracking and x.tracking.verdict == "drifting" for x in outcomes))
    code = gravest([*(outcome.exit_code for outcome in outcomes), NO_PLAN if broken else 0])
    counts: Counter[str] = Counter(outcome.status for outcome in outcomes)
    log("finished", exit_code=code, counts=counts)
    emit({"exit_code": code, "counts": counts, "networks": outcomes}, as_json, lambda _: showing.tally(counts))
    raise Exit(code)


@app.command()
def runs(
    network: o.NetworkFilter = None,
    status: Annotated[str | None, Option(help="Only runs of this status.")] = None,
    limit: o.Limit = None,
    as_json: o.Json = False,
) -> None:
    """List the run history, newest first."""
    with o.connect() as planner:
        found = planner.runs(network, status=status, limit=limit and limit + 1)
    listed(found, limit, as_json, showing.runs)


@app.command()
def serve(
    port: Annotated[int, Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    host: Annotated[str, Option(help="Any address but loopback needs an account or a token.")] = "127.0.0.1",
    token: Annotated[str | None, Option(envvar="PLANNER_TOKEN", help="What clients must present.")] = None,
    write: Annotated[bool, Option("--write", help="Let browsers and programs upload, solve and approve.")] = False,
    jobs: Annotated[int, Option(min=1, max=64, help="How many jobs may run at a time.")] = 2,
    max_upload: Annotated[
        int, Option(min=1, max=2000, metavar="MB", help="How large the files of one upload may be, together.")
    ] = 200,
    user_header: Annotated[
        str | None, Option(metavar="HEADER", help="The header in which a proxy names who has signed in.")
    ] = None,
    proxy: Annotated[
        list[str] | None, Option(metavar="ADDRESS", help="The IP address or range of that proxy. Repeatable.")
    ] = None,
    root_path: Annotated[
        str, Option(metavar="PATH", help="The path under which a proxy shows the site, as in /planner.")
    ] = "",
    open_browser: Annotated[bool, Option("--open", help="Open the first page in your browser.")] = False,
) -> None:
    """Serve web pages and a JSON API. With --write, the whole job can be done in a browser."""
    from planner.web.limits import WriteLimits
    from planner.web.server import serve
    from planner.web.signing_in import trusted_proxy

    with o.connect() as planner, suppress(KeyboardInterrupt):
        limits = WriteLimits(jobs=jobs, megabytes=max_upload) if write else None
        serve(
            planner, host, port, token, tell, limits, trusted_proxy(user_header, proxy or []), root_path, open_browser
        )


@db.command()
def status(as_json: o.Json = False) -> None:
    """Show which stores are in use, and their schema versions."""
    with o.connect() as planner:
        emit(planner.store_status(), as_json, showing.stores)


@db.command()
def upgrade(as_json: o.Json = False) -> None:
    """Create or migrate the stores."""
    with o.connect() as planner:
        emit(planner.upgrade(), as_json, showing.stores)


@db.command()
def backup(
    path: Annotated[Path, Argument(help="The file to write.")], replace: o.Overwrite = False, as_json: o.Json = False
) -> None:
    """Write all networks, plans, runs and accounts to one file."""
    with o.connect() as planner:
        done = planner.backup(path, replace=replace)
    emit(done, as_json, lambda _: say(f"Wrote {showing.contents(done)} to {path}."))


@db.command()
def restore(path: Annotated[Path, Argument(help="A file from `db backup`.")], as_json: o.Json = False) -> None:
    """Read a backup into the stores in use. Nothing is overwritten."""
    with o.connect() as planner:
        emit(planner.restore(path), as_json, lambda done: say(f"Restored {showing.contents(done)}."))
