"""The commands that make plans."""

from typing import Annotated, NoReturn

from typer import Exit, Option, Typer

from planner.api import Planner
from planner.cli import options as o
from planner.cli import reporting as r
from planner.cli.watching import watching
from planner.exit_codes import EXIT_CODES
from planner.files.options import ReadOptions
from planner.presenting import printouts as showing
from planner.presenting.terminal import emit
from planner_db.records.plans import Plan

app = Typer()

WHAT_IF = "What if"
Label = Annotated[str | None, Option(help="A name for the plan, to use in place of its id.", rich_help_panel=WHAT_IF)]
WithoutRules = Annotated[
    list[str] | None, Option(metavar="NAME", help="Leave out this rule. Repeatable.", rich_help_panel=WHAT_IF)
]
WithoutCarriers = Annotated[
    list[str] | None, Option(metavar="NAME", help="Leave out this carrier. Repeatable.", rich_help_panel=WHAT_IF)
]
WithRules = Annotated[
    list[str] | None,
    Option(metavar="RULE", help="Add a rule, as in 'share carrier=* max=30%'. Repeatable.", rich_help_panel=WHAT_IF),
]
NoContracts = Annotated[bool, Option("--no-contracts", help="Sign nothing new, and price that.", rich_help_panel=o.AIM)]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run the backtests on this Dask cluster.")]


@app.command()
@o.reads_files
def recommend(
    read: ReadOptions,
    source: o.Source,
    horizon: Annotated[int, Option(metavar="M", help="The periods that the contracts will run for.")],
    gap: o.Gap = None,
    time_limit: o.TimeLimit = None,
    region: o.Regions = None,
    scenarios: o.Scenarios = None,
    exclude: o.Exclude = None,
    flows: o.Flows = False,
    dry_run: o.DryRun = False,
    wait: o.Wait = 0,
    name: o.Name = None,
    replace: o.Replace = False,
    stored: o.Stored = False,
    label: Label = None,
    without_rule: WithoutRules = None,
    without_carrier: WithoutCarriers = None,
    with_rule: WithRules = None,
    scheduler: Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Choose how to plan by backtests, then find the contract loads. Start here."""
    with o.connect() as planner:
        with watching() as (progress, stop):
            plan = planner.recommend(
                source,
                horizon=horizon,
                gap=gap,
                time_limit=time_limit,
                regions=region or (),
                scenarios=scenarios,
                exclude=exclude or (),
                flows=flows,
                dry_run=dry_run,
                wait=wait,
                name=name,
                replace=replace,
                label=label,
                without_rules=without_rule or (),
                without_carriers=without_carrier or (),
                with_rules=with_rule or (),
                scheduler=scheduler,
                read=read,
                stored=stored,
                progress=progress,
                stop=stop,
            )
        _finish(planner, plan, as_json)


@app.command()
@o.reads_files
def solve(
    read: ReadOptions,
    source: o.Source,
    objective: o.Objective = None,
    tail: o.Tail = None,
    margin: o.Margin = 0,
    headroom: o.Headroom = 0,
    no_contracts: NoContracts = False,
    method: o.MethodName = "auto",
    gap: o.Gap = None,
    time_limit: o.TimeLimit = None,
    region: o.Regions = None,
    scenarios: o.Scenarios = None,
    exclude: o.Exclude = None,
    recent: o.Recent = None,
    flows: o.Flows = False,
    dry_run: o.DryRun = False,
    warm_start: Annotated[bool, Option("--warm-start", help="Start from the network's newest plan.")] = False,
    wait: o.Wait = 0,
    name: o.Name = None,
    replace: o.Replace = False,
    stored: o.Stored = False,
    label: Label = None,
    without_rule: WithoutRules = None,
    without_carrier: WithoutCarriers = None,
    with_rule: WithRules = None,
    as_json: o.Json = False,
) -> None:
    """Find the contract loads that are best for the given scenarios. A path is imported first."""
    with o.connect() as planner:
        with watching() as (progress, stop):
            plan = planner.solve(
                source,
                objective=objective,
                tail=tail,
                margin=margin,
                headroom=headroom,
                no_contracts=no_contracts,
                method=method,
                gap=gap,
                time_limit=time_limit,
                regions=region or (),
                scenarios=scenarios,
                exclude=exclude or (),
                recent=recent,
                flows=flows,
                dry_run=dry_run,
                warm_start=warm_start,
                wait=wait,
                name=name,
                replace=replace,
                label=label,
                without_rules=without_rule or (),
                without_carriers=without_carrier or (),
                with_rules=with_rule or (),
                read=read,
                stored=stored,
                progress=progress,
                stop=stop,
                review=not as_json,
            )
        _finish(planner, plan, as_json)


@app.command()
@o.reads_files
def backtest(
    read: ReadOptions,
    source: o.Source,
    train: Annotated[int, Option(metavar="N", help="Plan on this many periods.")],
    test: Annotated[int, Option(metavar="M", help="Price the next M periods, then move on by M.")],
    recommend: Annotated[bool, Option("--recommend", help="Plan as `recommend` would have.")] = False,
    objective: o.Objective = None,
    tail: o.Tail = None,
    margin: o.Margin = 0,
    headroom: o.Headroom = 0,
    method: o.MethodName = "auto",
    gap: o.Gap = None,
    time_limit: o.TimeLimit = None,
    region: o.Regions = None,
    scenarios: o.Scenarios = None,
    exclude: o.Exclude = None,
    recent: o.Recent = None,
    stored: o.Stored = False,
    no_contracts: NoContracts = False,
    without_rule: WithoutRules = None,
    without_carrier: WithoutCarriers = None,
    with_rule: WithRules = None,
    scheduler: Scheduler = None,
    _dry_run: Annotated[bool, Option("--dry-run", hidden=True)] = False,
    output: r.Output = None,
    replace: r.Replace = False,
    everything: r.All = False,
    as_json: o.Json = False,
) -> None:
    """Show what would have happened had we planned this way. Stores nothing."""
    r.check_output(output, replace)
    with o.connect() as planner, watching() as (progress, stop):
        result = planner.backtest(
            source,
            train=train,
            test=test,
            recommend=recommend,
            objective=objective,
            tail=tail,
            margin=margin,
            headroom=headroom,
            method=method,
            gap=gap,
            time_limit=time_limit,
            regions=region or (),
            scenarios=scenarios,
            exclude=exclude or (),
            recent=recent,
            no_contracts=no_contracts,
            without_rules=without_rule or (),
            without_carriers=without_carrier or (),
            with_rules=with_rule or (),
            scheduler=scheduler,
            read=read,
            stored=stored,
            progress=progress,
            stop=stop,
        )
    r.deliver(planner, result, output, replace, as_json, lambda _: showing.backtest(result, r.most_rows(everything)))


def _finish(planner: Planner, plan: Plan, as_json: bool) -> NoReturn:
    emit(plan, as_json, lambda _: showing.solved(plan, planner.store_status()["graph"] if plan.id else None))
    raise Exit(EXIT_CODES[plan.status])
