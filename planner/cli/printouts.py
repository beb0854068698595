"""What each command prints without --json."""

from collections.abc import Mapping
from pathlib import Path

from planner import tables
from planner.cli.terminal import document, figures, paragraph, say, table
from planner.documents import award_report, listings, spend_report
from planner.documents.award_tables import IN_A_SEASON
from planner.documents.document import Document, Section
from planner.documents.guide_tables import guide_section
from planner.formats import amount, counted, percent, some
from planner.results import BidSheet, Carried, Difference, Imported, Inspection, Outcome, RoutingGuide, StoreStatus
from planner.shell import command_line
from planner.wording import caveats, decision, imports, sentences
from planner.wording.understood import in_brief, understood_lines
from planner_domain.plans import NetworkSummary, Plan, PlanSummary, Run

MOST_ROWS = 40
ROWS_ON_ONE_SCREEN = 3
BRIEF_COLUMNS = "Lane", "Carrier", "Committed volume", "Share", "Rate"
ALL = "--all shows everything"


def plan(result: Plan, most: int | None, verbose: bool = True) -> None:
    """All that the plan holds, or without `verbose` the decision on one screen."""
    if result.explanation is not None:
        say(f"No plan exists for {result.network}.", result.explanation.message, "What would help:")
        say(*(f"  - {remedy}" for remedy in result.explanation.remedies))
        return
    if result.cost is None:
        say(sentences.without_a_plan(result))
        return
    found = award_report.brief_document(result)
    rest = f"`planner show {result.id} --all` shows everything" if result.id else "--json has all"
    if verbose:
        sections = [*found.sections, *award_report.backtest_sections(result, None)]
        if result.advice is not None and result.advice.folds:
            sections.append(Section("curve", "What safety costs", page=listings.curve_page(result.advice)))
        solved_by = f"Solved by {result.method} in {result.seconds:.2f} s."
        document(found._replace(sections=sections, footer=[*found.footer, solved_by]), most, rest)
    else:
        _on_one_screen(found, result)
    for name, scenario in result.scenarios.items():
        if scenario.flows is not None:
            say("", f"Scenario {name}: {amount(scenario.cost)}")
            unmet = [(f"(unmet at {site})", units) for site, units in (scenario.unmet or {}).items()]
            table(tables.DataTable(name, ("Lane", "Units"), [*scenario.flows.items(), *unmet]), empty="Nothing moves.")


def _on_one_screen(found: Document, plan: Plan) -> None:
    """Every warning stays, however long that makes it."""
    say(found.subject, f"{found.title}.")
    # A recommendation's forecast says more than its total.
    shown = [figure for figure in found.figures if figure.id != "total" or plan.advice is None]
    figures([*shown, *award_report.budget(plan)])
    say(*paragraph(" ".join([*decision.essentials(plan), *found.cautions, found.footer[0]])))
    if (page := found.sections[0].page) is not None:
        kept = [i for i, title in enumerate(page.header) if title in BRIEF_COLUMNS or title.startswith(IN_A_SEASON)]
        rows = [[row[i] for i in kept] for row in page.rows]
        say("")
        rest = f"`planner show {plan.id}` has them" if plan.id else "--verbose has them"
        table(tables.DataTable("", [page.header[i] for i in kept], rows), ROWS_ON_ONE_SCREEN, rest=rest)


def solved(result: Plan, store: StoreStatus | None, verbose: bool) -> None:
    """`store` is where the plan went, if it was stored."""
    plan(result, MOST_ROWS, verbose)
    say(*(understood_lines if verbose else in_brief)(result.understood))
    if store is not None:
        where = f" in {store.location} ({store.kind})" * verbose
        say(f"Stored as plan {result.id}{where}. Next: `planner explain {result.id}`.")
    elif result.cost is not None:
        say("Not stored: this was a dry run.")


def approval(result: Plan, replaced: PlanSummary | None) -> None:
    contracts = counted(len(result.contracts), "contract")
    say(
        f"Plan {result.id} is now in force for {result.network}: {contracts}, approved by {result.approved_by}.",
        *([] if replaced is None else [f"It replaces {replaced.name}, which {replaced.approved_by} had approved."]),
        *sentences.cautions(result),
    )


def inspection(result: Inspection, most: int | None) -> None:
    structure = "series-parallel" if result.obstacle is None else f"not series-parallel: {result.obstacle.message}"
    say(
        f"{result.network}: {counted(result.sites, 'site')}, {counted(result.lanes, 'lane')} "
        f"({result.contract_lanes:,} contract), {counted(result.scenarios, 'scenario')}.",
        f"Sources: {some(result.sources) or 'none'}.",
        f"Sinks: {some(result.sinks) or 'none'}.",
        f"Structure: {structure}.",
    )
    if result.idle_lanes:
        say(f"Set aside because they can carry nothing useful: {counted(result.idle_lanes, 'lane')}.")
    if result.extreme_scenarios and len(result.extreme_scenarios) < result.scenarios:
        say(f"Only the least and the greatest demand matter: {some(result.extreme_scenarios)}.")
    say(f"Method: {result.method}, because {result.reason}.", *understood_lines(result.understood))
    if result.understood is not None and result.left_out is not None:
        say(*caveats.left_out(result.left_out, result.understood.labels))
    if result.spend is not None or result.bid_review is not None:
        say("")
        document(spend_report.inspection_document(result)._replace(cautions=()), most, ALL)


def routing_guide(guide: RoutingGuide, written: Path | None, most: int | None) -> None:
    routes = counted(len({(row.origin, row.destination, row.product) for row in guide.rows}), "route")
    say(f"Routing guide of plan {guide.plan} ({guide.standing}): {routes}, {guide.valid_from} to {guide.valid_to}.")
    if written is not None:
        say(f"Wrote it to {written.absolute()}")
    elif (page := guide_section(guide).page) is not None:
        table(page, most, empty="No route has a bid.", rest=ALL)


def bid_sheet(done: BidSheet) -> None:
    say(
        f"Wrote round {done.round} to {Path(done.path).absolute()}: {done.routes:,} of "
        f"{counted(done.all_routes, 'route')}, with {percent(done.share)} of the volume.",
        "Send each carrier a copy. Put those that come back into a folder with the log, and plan on that folder.",
    )


def difference(result: Difference, most: int | None = MOST_ROWS) -> None:
    before, after = (f"{plan.name} ({sentences.standing(plan)})" for plan in (result.before, result.after))
    say(f"From {before} to {after}.")
    say(*result.findings, *(result.comparison.cautions if result.comparison else ()))
    for title, changes in (
        *([("Options", result.options)] if result.options else []),
        ("Inputs", result.inputs),
        ("Shares" if result.after.options.is_by_share else "Committed volumes", result.loads),
        ("Scenario costs", result.scenario_costs),
    ):
        total = sum(result.input_counts.values()) if changes is result.inputs else len(changes)
        say("", f"{title}: {counted(total, 'change')}.")
        if changes:
            table(listings.changes_page(title, changes), most, rest=ALL)
        if total > len(changes):
            say(f"Only the first {len(changes):,} are kept. For the rest, compare the two sets of input files.")


def outcome(result: Outcome) -> None:
    say(f"{result.network}: {result.status}. {result.message}")
    if result.approved is not None:
        say(f"  {result.approved.message}")
    if (tracking := result.tracking) is not None:
        state = "is drifting" if tracking.drift else "is kept"
        verdict = f"  By its actual shipments up to {tracking.last_date}, the award {state}."
        say(" ".join([verdict, *tracking.drift]))


def stores(status: dict[str, StoreStatus]) -> None:
    def state(store: StoreStatus) -> str:
        if store.version is None:
            return "not created yet"
        if store.version == store.latest:
            return f"{store.version}, current"
        return f"{store.version}, {'from a newer release' if store.version > store.latest else 'to be upgraded'}"

    rows = [(role, store.kind, store.location, state(store)) for role, store in status.items()]
    table(tables.DataTable("", ("Store", "Kind", "Location", "Schema"), rows))


def tally(counts: Mapping[str, int]) -> None:
    say((", ".join(f"{count} {status}" for status, count in counts.items()) or "No network is stored") + ".")


def imported(done: Imported) -> None:
    size = f"{counted(done.sites, 'site')}, {counted(done.lanes, 'lane')}, {counted(done.scenarios, 'scenario')}"
    action = "added to" if done.action == "added" else done.action
    say(f"Network {done.name} {action}: {size}.", *understood_lines(done.understood))
    if done.before is not None and done.action != "unchanged":
        say("")
        table(imports.before_and_after(done))
        say(*imports.period_changes(done), *map(imports.rule_fate, done.rules))
        say(f"`planner undo {command_line(done.name)}` takes this back.")


def networks(found: list[NetworkSummary]) -> None:
    table(
        listings.networks_page(found), empty="No network is stored yet. `planner import` or `planner solve` stores one."
    )


def plans(found: list[PlanSummary]) -> None:
    table(listings.plans_page(found), len(found), empty="No plan matches.")


def runs(found: list[Run]) -> None:
    table(listings.runs_page(found), len(found), empty="No run matches.")


def contents(carried: Carried) -> str:
    return (
        f"{counted(carried.networks, 'network')}, {counted(carried.plans, 'plan')} and {counted(carried.runs, 'run')}"
    )
