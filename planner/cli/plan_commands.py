from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option, Typer

from planner.cli import options as o
from planner.exit_codes import NO_PLAN
from planner.files.options import ReadOptions
from planner.presenting import printouts as showing
from planner.presenting.terminal import emit
from planner_db.records.errors import UsageError

app = Typer()


@app.command()
def plans(
    network: o.NetworkFilter = None,
    status: Annotated[Literal["optimal", "feasible"] | None, Option(help="Only plans of this status.")] = None,
    since: Annotated[datetime | None, Option(help="Made on or after this local date or time.")] = None,
    until: Annotated[datetime | None, Option(help="Made on or before this local date, or before this time.")] = None,
    lane: Annotated[str | None, Option(help="Only plans with a load on this lane.")] = None,
    carrier: Annotated[str | None, Option(help="Only plans with a load for this carrier.")] = None,
    approved: Annotated[bool, Option("--approved", help="Only the plans in force.")] = False,
    limit: o.Limit = None,
    as_json: o.Json = False,
) -> None:
    """List stored plans, newest first."""
    if any(moment is not None and not 1970 < moment.year < 9000 for moment in (since, until)):
        raise UsageError("--since and --until take years from 1971 to 8999.")
    if until is not None and until.time() == time():
        until += timedelta(days=1)
    with o.connect() as planner:
        found = planner.plans(
            network,
            status=status,
            since=since,
            until=until,
            lane=lane,
            carrier=carrier,
            approved=approved or None,
            limit=limit,
        )
    emit(found, as_json, showing.plans)


@app.command()
def show(plan: o.PlanId, flows: o.Flows = False, as_json: o.Json = False) -> None:
    """Print a stored plan."""
    with o.connect() as planner:
        emit(planner.plan(plan, flows=flows, review=not as_json), as_json, showing.plan)


@app.command()
def explain(plan: o.PlanId, as_json: o.Json = False) -> None:
    """Hold a plan against three yardsticks, and show what decides it."""
    with o.connect() as planner:
        emit(planner.explain(plan), as_json, showing.assessment)


@app.command()
@o.reads_files
def evaluate(
    read: ReadOptions,
    plan: o.PlanId,
    demand: Annotated[Path | None, Option(help="Another demand table, in place of the stored scenarios.")] = None,
    scenarios: o.Scenarios = None,
    exclude: o.Exclude = None,
    as_json: o.Json = False,
) -> None:
    """Price a plan's loads on today's scenarios, or on other demand."""
    with o.connect() as planner:
        result = planner.evaluate(plan, demand=demand, scenarios=scenarios, read=read, exclude=exclude or ())
    emit(result, as_json, showing.evaluation)
    raise Exit(NO_PLAN if result.unserved else 0)


@app.command()
def diff(before: o.PlanId, after: o.PlanId, as_json: o.Json = False) -> None:
    """Show what changed between two plans, in inputs, loads and costs."""
    with o.connect() as planner:
        emit(planner.diff(before, after), as_json, showing.difference)


@app.command()
def compare(
    plans: Annotated[list[str], Argument(metavar="PLAN...", help="The first is held against each of the others.")],
    as_json: o.Json = False,
) -> None:
    """Put any number of plans side by side: cost, carriers, largest share and what changes hands."""
    with o.connect() as planner:
        emit(planner.compare(plans), as_json, showing.comparison)


@app.command()
def approve(
    plan: o.PlanId,
    by: Annotated[str | None, Option(help="Who approves it. By default, this account.")] = None,
    force: Annotated[bool, Option("--force", help="Even if the network has changed, or a what-if breaks it.")] = False,
    as_json: o.Json = False,
) -> None:
    """Make a plan's loads the contracted ones."""
    with o.connect() as planner:
        emit(planner.approve(plan, by=by, force=force), as_json, showing.approval)


@app.command()
def report(
    plan: o.PlanId,
    output: Annotated[Path, Option("--output", "-o", help="A file that ends in .html or .xlsx.")],
    replace: Annotated[bool, Option("--replace", help="Overwrite a file that is not a report.")] = False,
    as_json: o.Json = False,
) -> None:
    """Write a report that opens without a network connection."""
    with o.connect() as planner:
        planner.report(plan, output, replace=replace)
    emit({"plan": plan, "path": str(output)}, as_json, lambda _: showing.report(output))
