"""The use cases. Heavy modules are imported where they are needed, so that a listing starts at once."""

import dataclasses
import logging
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, get_args

import msgspec

from planner.administration import Administration
from planner.files.options import ReadOptions
from planner.results import (
    Assessment,
    Backtest,
    BidSheet,
    Carried,
    Comparison,
    Difference,
    Evaluation,
    Imported,
    Inspection,
    Outcome,
    Overlap,
    Progress,
    RoutingGuide,
    StoreStatus,
)
from planner.settings import Settings
from planner.storing.opening import LazyStores
from planner.storing.sources import AS_WRITTEN, Frames, Location, Source, SourceLoader
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.options import Aim, AwardKind, Method, SeasonKind, option_specs
from planner_domain.plans import (
    Check,
    NetworkSummary,
    Options,
    Plan,
    PlanFilter,
    PlanSummary,
    Run,
    as_tuple,
    new_id,
)
from planner_domain.tracking import Tracking

if TYPE_CHECKING:
    from planner.model.graph import Graph
    from planner.planning.effort import Effort
    from planner.reporting.analysis import PlanAnalysis
    from planner.storing.stores import Stores
    from planner_domain.network import Network


class Planner(Administration):
    """The stores that `settings` name (by default, the environment), created on first use.

    `notify` hears what deserves a look but is no error, such as an ignored column. By default that goes
    to the logger `planner`. A *source* is a path if one exists, and otherwise a stored network's name.

    Every method may raise `UsageError` (or its subclasses `InputError` and `NotFoundError`) and `StoreError`.
    """

    def __init__(self, settings: Settings | None = None, *, notify: Callable[[str], None] | None = None) -> None:
        self.settings = settings or Settings.from_environment()
        self._notify = notify or logging.getLogger("planner").warning
        self._lazy = LazyStores(self.settings, self._notify)
        self._sources = SourceLoader(self._lazy, self._notify)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._lazy.close()

    def import_network(
        self,
        path: Location | Frames,
        *,
        name: str | None = None,
        replace: bool = False,
        read: ReadOptions = AS_WRITTEN,
        add_to: str | None = None,
        overlap: Overlap | None = None,
        keep_rules: bool = False,
    ) -> Imported:
        """Store a folder, a workbook, a DIMACS file or data frames by table, all or nothing.

        With `add_to`, their periods join that network's history, and `path` may be a table of demand or a log alone.
        It may also be returned bid sheets alone, which replace their carriers' earlier bids.
        `overlap` then says what holds for a period that both have. `keep_rules` keeps the stored rules when the data
        is replaced, as adding always does.
        """
        source = Source(path, read, False, name, replace, will_be_stored=True)
        return self._sources.imported(source, add_to, overlap, keep_rules)

    def undo_import(self, name: str) -> Imported:
        """Bring back a network's data and rules as they were before the last replacement or addition."""
        from planner.storing.importing import undo_import

        return undo_import(self._stores(), name)

    def change_rule(
        self, name: str, old: str | None, new: str | Mapping[str, object] | None, *, seen: str | None = None
    ) -> None:
        """Put the rule `new`, written as for `with_rules`, in place of the stored one called `old`. Either may be None.

        With `seen`, the old rule's sentence as a page showed it, it raises `ChangedError` if the rule is another now.
        """
        from planner.storing.rule_editing import change_rule

        change_rule(self._stores(), name, old, new, seen)

    def export_network(self, name: str, path: Location, *, replace: bool = False) -> None:
        """Write a stored network as a folder, or as a workbook if `path` ends in .xlsx."""
        from planner.files.writing.export import write_network

        write_network(self._stores().graph.load(name).network, Path(path), overwrite=replace)

    def graph(self, name: str, *, regions: Iterable[str] = (), scenarios: str | None = None) -> "Graph":
        """A stored network, or a part of it, as a networkx `MultiDiGraph` that `solve_graph` takes back.

        Nodes are sites and edges are lanes, keyed by name, with their columns as attributes. A node's `demand`
        and `scenario_supply`, and an edge's `changes`, are dicts by scenario. `graph.graph` has `scenarios` and `lot`.
        Changing the graph changes nothing in the store.
        """
        from planner.model.graph import whole_graph

        selection = Options(regions=as_tuple(regions), scenarios=scenarios).selection
        return whole_graph(name, self._stores().graph.load(name, selection).network)

    def networks(self) -> list[NetworkSummary]:
        return self._stores().graph.networks()

    def inspect(
        self,
        source: Location | Frames,
        *,
        regions: Iterable[str] = (),
        scenarios: str | None = None,
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
        exclude: Iterable[str] = (),
    ) -> Inspection:
        """Size, structure, the method that `solve` would use, the spend and a review of the bids. Stores nothing."""
        from planner.planning.inspect import inspect_network

        selection = Options(regions=as_tuple(regions), scenarios=scenarios, exclude=as_tuple(exclude)).selection
        return inspect_network(*self._sources.selected(Source(source, read, stored), selection))

    def bid_sheet(
        self,
        source: Location | Frames,
        path: Location,
        *,
        all_routes: bool = False,
        round: int | None = None,
        replace: bool = False,
        scenarios: str | None = None,
        exclude: Iterable[str] = (),
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
        rebid: str | None = None,
    ) -> BidSheet:
        """Write a workbook for carriers to fill in, with the routes that are worth a bid. Stores nothing.

        `round` is by default 1, or 2 if there are bids already. A copy of a later round replaces an earlier one.
        With `rebid`, it has only the routes that this plan's newest tracking names.
        """
        from planner.reporting.bidding import rebid_routes, since_the_award, write_bid_sheet

        selection = Options(scenarios=scenarios, exclude=as_tuple(exclude)).selection
        name, network = self._sources.selected(Source(source, read, stored), selection)
        network = network if rebid is None else since_the_award(self._stores(), rebid, network)
        only = None if rebid is None else rebid_routes(self._stores(), rebid, network, self._notify)
        return write_bid_sheet(
            name, network, Path(path), overwrite=replace, all_routes=all_routes, round_number=round, only=only
        )

    def solve(
        self,
        source: Location | Frames,
        *,
        method: Method = "auto",
        gap: float | None = None,
        time_limit: float | None = None,
        regions: Iterable[str] = (),
        scenarios: str | None = None,
        flows: bool = False,
        dry_run: bool = False,
        warm_start: bool = False,
        wait: float = 0,
        name: str | None = None,
        replace: bool = False,
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        objective: Aim | None = None,
        tail: float | None = None,
        margin: float = 0,
        headroom: float = 0,
        exclude: Iterable[str] = (),
        recent: int | None = None,
        no_contracts: bool = False,
        review: bool = False,
        label: str | None = None,
        without_rules: Iterable[str] = (),
        without_carriers: Iterable[str] = (),
        with_rules: Iterable[str | Mapping[str, object]] = (),
        market: float = 0,
        award: AwardKind | None = None,
        step: float | None = None,
        acceptance: float | None = None,
        rebid: str | None = None,
        seasons: SeasonKind | None = None,
        growth: float = 0,
        site_buffer: float = 0,
        todays_rates: bool = False,
    ) -> Plan:
        """Find the loads that are best by the objective (by default, the worst case), and store them.

        A path is imported first. With `review`, the result has the award and the warnings that the command prints.
        Having no plan is a result, not an error: see `status` and `explanation`. Setting `stop` ends the
        search with the best plan so far. `wait` is how many seconds to wait for another job's lock.

        `without_rules`, `without_carriers`, `with_rules`, `market`, `growth` and `acceptance` make it a what-if,
        which leaves the network as it is.
        An added rule is a row of the rules table, or text such as "share carrier=* max=30%".
        `rebid` names a plan whose award is kept, except on the routes that are bid again.
        """
        from planner.planning.options import asked

        options = asked(locals())
        origin, effort = Source(source, read, stored, name, replace), self._effort(progress, stop)
        plan, network = self._sources.make_plan(origin, options, gap, effort, dry_run, wait, warm_start)
        return self._completed(plan, lambda: network, flows, review and not effort.stop.is_set())

    def recommend(
        self,
        source: Location | Frames,
        *,
        horizon: int,
        gap: float | None = None,
        time_limit: float | None = None,
        regions: Iterable[str] = (),
        scenarios: str | None = None,
        exclude: Iterable[str] = (),
        flows: bool = False,
        dry_run: bool = False,
        wait: float = 0,
        name: str | None = None,
        replace: bool = False,
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        label: str | None = None,
        without_rules: Iterable[str] = (),
        without_carriers: Iterable[str] = (),
        with_rules: Iterable[str | Mapping[str, object]] = (),
        market: float = 0,
        award: AwardKind | None = None,
        step: float | None = None,
        acceptance: float | None = None,
        scheduler: str | None = None,
        rebid: str | None = None,
        seasons: SeasonKind | None = None,
        growth: float = 0,
    ) -> Plan:
        """Choose how to plan for the next `horizon` periods by backtests, then solve and store like `solve`.

        The plan has `advice`. `stop` and `time_limit` end the backtests too, and the best choice so far is planned.
        A stop before there is any raises `StoppedError`.
        With the address of a Dask `scheduler`, they run on its cluster.
        """
        from planner.planning.options import asked

        options = asked(locals() | {"horizon": horizon or 0})
        origin = Source(source, read, stored, name, replace)
        with self._spread(self._effort(progress, stop), scheduler) as effort:
            plan, network = self._sources.make_plan(origin, options, gap, effort, dry_run, wait, warm_start=False)
        return self._completed(plan, lambda: network, flows, review=not effort.stop.is_set())

    def backtest(
        self,
        source: Location | Frames,
        *,
        train: int,
        test: int,
        recommend: bool = False,
        method: Method = "auto",
        gap: float | None = None,
        time_limit: float | None = None,
        objective: Aim | None = None,
        tail: float | None = None,
        margin: float = 0,
        headroom: float = 0,
        regions: Iterable[str] = (),
        scenarios: str | None = None,
        exclude: Iterable[str] = (),
        recent: int | None = None,
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        no_contracts: bool = False,
        without_rules: Iterable[str] = (),
        without_carriers: Iterable[str] = (),
        with_rules: Iterable[str | Mapping[str, object]] = (),
        market: float = 0,
        award: AwardKind | None = None,
        step: float | None = None,
        acceptance: float | None = None,
        scheduler: str | None = None,
        seasons: SeasonKind | None = None,
        growth: float = 0,
        site_buffer: float = 0,
        todays_rates: bool = False,
    ) -> Backtest:
        """Plan on `train` periods, price the next `test`, move on and repeat. Stores nothing.

        With `recommend`, each plan is the one that `recommend` would have made for `test` periods.
        """
        from planner.planning.backtest import backtest
        from planner.planning.options import asked, require_valid, with_gap
        from planner.planning.what_if import checked_tender
        from planner.wording.advice import UNORDERED

        require_valid(given := locals())
        if recommend and (any(given[option] for option in option_specs("aim")) or method != "auto"):
            raise UsageError(Message("chosen_by_recommend"))
        options = asked(given | {"horizon": test if recommend else None})
        name, network = self._sources.selected(Source(source, read, stored), options.selection)
        network = checked_tender(network, options)
        with self._spread(self._effort(progress, stop), scheduler) as effort:
            result = backtest(name, network, with_gap(options, gap, network), train, test, effort)
        if not result.ordered:
            self._notify(f"{UNORDERED}.")
        return result

    def plans(
        self,
        network: str | None = None,
        *,
        status: str | None = None,
        since: datetime | None = None,
        until: datetime | None = None,
        lane: str | None = None,
        carrier: str | None = None,
        approved: bool | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[PlanSummary]:
        """Newest first. `lane` and `carrier` match plans that give them a load; `until` is exclusive."""
        wanted = PlanFilter(
            network=network,
            status=status,
            since=since,
            until=until,
            lane=lane,
            carrier=carrier,
            approved=approved,
            limit=limit,
            offset=offset,
        )
        graph = self._stores().graph
        if not (found := graph.plans(wanted)) and network is not None and graph.find_network(network) is None:
            self._notify(f"There is no stored network {network!r}.")
        return found

    def plan(self, plan_id: str, *, flows: bool = False, review: bool = False) -> Plan:
        """A stored plan, with `out_of_date` judged against the network as it is now."""
        from planner.storing.freshness import current

        stores = self._stores()
        plan = current(stores, plan_id)
        return self._completed(plan, cache(lambda: stores.input_of(plan)), flows, review)

    def plan_id(self, name: str) -> str:
        """The id behind `latest`, a network's name, a label or the start of an id. Every method takes those too."""
        return str(self._stores().plan(name).id)

    def runs(
        self, network: str | None = None, *, status: str | None = None, limit: int | None = None, offset: int = 0
    ) -> list[Run]:
        """Newest first."""
        return self._stores().history.runs(network, status, limit, offset)

    def approve(
        self,
        plan_id: str,
        *,
        by: str | None = None,
        force: bool = False,
        accept: Iterable[Check] = (),
        replacing: str | None = None,
    ) -> Plan:
        """Make a plan's loads the contracted ones.

        It is refused if its network has changed since (`out-of-date`), or does not allow its loads (`breaks-terms`).
        `accept` waives those checks by name, and `force` waives both. With `replacing`, a plan or "none", it raises
        `ChangedError` unless that is what is in force.
        """
        from planner.storing.approval import approve

        return approve(self._stores(), plan_id, by or None, get_args(Check) if force else as_tuple(accept), replacing)

    def withdraw(self, plan_id: str, *, by: str | None = None) -> Plan:
        """Take the plan in force out of force, with none in its place."""
        from planner.storing.approval import withdraw

        return withdraw(self._stores(), plan_id, by or None)

    def diff(self, before: str, after: str | None = None) -> Difference:
        """What changed from one plan to another. A plan that is named alone is held against the one in force."""
        from planner.reporting.comparing import diff

        return diff(self._stores(), before, after)

    def compare(self, plan_ids: Iterable[str], *, baseline: str | None = None) -> Comparison:
        """Any number of plans side by side, priced on the same periods of the same data.

        Each is held against `baseline`, which comes first. By default that is the first of several, or for a plan
        that is named alone the one in force.
        """
        from planner.reporting.comparing import compare

        return compare(self._stores(), as_tuple(plan_ids), baseline)

    def evaluate(
        self,
        plan_id: str,
        *,
        demand: Location | Any | None = None,
        scenarios: str | None = None,
        read: ReadOptions = AS_WRITTEN,
        exclude: Iterable[str] = (),
    ) -> Evaluation:
        """Price a plan's loads on today's lanes: for the stored scenarios, or for another demand table or frame."""
        from planner.files.additions import with_demand
        from planner.judging.evaluate import evaluate_loads

        stores = self._stores()
        plan = stores.plan(plan_id)
        selection = msgspec.structs.replace(plan.options, scenarios=scenarios, exclude=as_tuple(exclude)).selection
        if demand is None:
            network = stores.graph.load(plan.network, selection).network
        else:
            stored = stores.graph.load(plan.network).network
            whole = self._sources.told(*with_demand(stored, demand, read))
            network = selection.apply(dataclasses.replace(whole, shipments=stored.shipments))  # the same incumbents
        return evaluate_loads(plan, network, self.settings.workers)

    def explain(
        self,
        plan_id: str,
        *,
        horizon: int | None = None,
        price_rules: bool = False,
        price_bids: Iterable[str] = (),
        backtest: bool = False,
        train: int | None = None,
        test: int | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> Assessment:
        """The award with its lost bids, rules and yardsticks, on the input that the plan was made from.

        `price_rules`, `price_bids` (globs of lanes or carriers) and `backtest` take many solves. Their results
        are kept, and are part of every later explanation and report. Setting `stop` raises `StoppedError`.
        """
        analysis = self._analysis(plan_id, progress, stop)
        analysis.work_out(horizon, price_rules, as_tuple(price_bids), backtest, train, test)
        return analysis.assessment(horizon)

    def report(
        self,
        plan_id: str,
        path: Location,
        *,
        replace: bool = False,
        horizon: int | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        """Write a self-contained .html report or a workbook. Only `replace` overwrites other work, or an edited one."""
        from planner.reporting.writing import is_page, require_free, write_report

        require_free(Path(path), replace)
        document = self._analysis(plan_id, progress, stop).document(horizon, with_map=is_page(Path(path)))
        write_report(document, Path(path), replace)

    def report_html(self, plan_id: str, *, horizon: int | None = None) -> str:
        from planner.reporting.writing import page_of

        return page_of(self._analysis(plan_id, None, None).document(horizon, with_map=True))

    def report_by_carrier(self, plan_id: str, path: Location, *, replace: bool = False) -> dict[str, Path]:
        """A workbook for each carrier, with its own lanes only, in a folder or a .zip file. Returns their paths.

        Those that an earlier award of the network left in the folder are moved to `superseded` in it.
        """
        from planner.reporting.carrier_files import set_aside_others, write_for_carriers
        from planner.storing.freshness import current

        stores = self._stores()
        plan = current(stores, plan_id)
        files = write_for_carriers(plan, stores.input_of(plan), Path(path), replace)
        for notice in set_aside_others(Path(path), files.values(), {str(p.id) for p in self.plans(plan.network)}):
            self._notify(notice)
        return files

    def routing_guide(
        self,
        plan_id: str,
        path: Location | None = None,
        *,
        valid_from: date | None = None,
        valid_to: date | None = None,
        replace: bool = False,
    ) -> RoutingGuide:
        """For each route its primary carriers and then its backups, which `path` gets as CSV.

        By default it is valid from the day of the approval, for the plan's horizon or else a year.
        """
        from planner.judging.routing_guide import dated, routing_guide
        from planner.planning.options import as_planned
        from planner.reporting.writing import write_guide
        from planner.storing.freshness import current
        from planner.wording.sentences import cautions

        plan = current(stores := self._stores(), plan_id)
        guide = dated(plan, routing_guide(plan, as_planned(stores.input_of(plan), plan.options)), valid_from, valid_to)
        for caution in cautions(plan.summary):
            self._notify(caution)
        if path is not None:
            write_guide(guide, Path(path), replace)
        return guide

    def track(
        self,
        plan_id: str,
        *,
        shipments: Location | Any | None = None,
        read: ReadOptions = AS_WRITTEN,
        keep: bool = True,
    ) -> Tracking:
        """Hold shipments against a plan: a log or a frame, or else the stored ones that are later than its history.

        A network's name stands for its plan in force. With `keep`, the result goes into the run history.
        """
        from planner.reporting.tracking import tracking_of

        return tracking_of(self._stores(), plan_id, shipments, read, keep, self._notify)

    def report_result(
        self,
        result: Evaluation | Backtest | Comparison | Inspection | Tracking,
        path: Location,
        *,
        replace: bool = False,
    ) -> None:
        """Like `report`, for what `evaluate`, `backtest`, `compare`, `inspect` or `track` returned."""
        from planner.reporting.writing import result_document, write_report

        write_report(result_document(result), Path(path), replace)

    def reoptimize(
        self,
        networks: Iterable[str] | None = None,
        *,
        min_saving: float = 0.01,
        method: Method | None = None,
        gap: float | None = None,
        time_limit: float | None = None,
        wait: float = 0,
        scheduler: str | None = None,
        on_outcome: Callable[[Outcome], None] | None = None,
        refresh: bool = False,
        notify: str | None = None,
    ) -> list[Outcome]:
        """Solve the networks (None: all) that changed since their last plan, and judge the approved plans.

        `min_saving` is a fraction of the approved plan's cost if below 1, and otherwise money.
        A network's failure is an outcome, not an error. `refresh` first reads its files again, and the webhook at
        the address `notify` hears when its state changes.
        """
        from planner.scheduling.one_network import ReoptimizeRequest
        from planner.scheduling.reoptimize import reoptimize_all
        from planner.scheduling.webhook import Webhook

        given = {"method": method, "gap": gap, "time_limit": time_limit}
        overrides = {option: value for option, value in given.items() if value is not None}
        request = ReoptimizeRequest(
            min_saving=min_saving, wait=wait, batch=new_id("b"), overrides=overrides, refresh=refresh
        )
        webhook = None if notify is None else Webhook(notify, self._stores().history, self._notify)
        names = sorted(n.name for n in self.networks()) if networks is None else list(dict.fromkeys(as_tuple(networks)))
        return reoptimize_all(self._stores(), names, request, scheduler, on_outcome or (lambda _: None), webhook)

    def store_status(self) -> dict[str, StoreStatus]:
        """The stores under the keys `graph` and `history`. Creates and migrates nothing."""
        stores = self._lazy.as_they_are()
        status = stores.status()
        if all(store.version == store.latest for store in status.values()):
            self._stores()
        return status

    def upgrade(self) -> dict[str, StoreStatus]:
        """Create or migrate the stores now. Any other use does it too."""
        return self._stores().status()

    def backup(self, path: Location, *, replace: bool = False) -> Carried:
        from planner.storing.backup import back_up

        return back_up(self._stores(), Path(path), replace)

    def restore(self, path: Location) -> Carried:
        from planner.storing.backup import restore

        return restore(self._stores(), Path(path))

    def _effort(self, progress: Callable[[Progress], None] | None, stop: threading.Event | None) -> "Effort":
        from planner.planning.effort import Effort

        return Effort(
            workers=self.settings.workers, stop=stop or threading.Event(), progress=progress, notify=self._notify
        )

    def _analysis(
        self, plan_id: str, progress: Callable[[Progress], None] | None, stop: threading.Event | None
    ) -> "PlanAnalysis":
        from planner.reporting.analysis import PlanAnalysis
        from planner.storing.freshness import current

        stores = self._stores()
        return PlanAnalysis(stores, current(stores, plan_id), lambda: self._effort(progress, stop))

    def _spread(self, effort: "Effort", scheduler: str | None) -> AbstractContextManager["Effort"]:
        from planner.scheduling.cluster_trials import with_cluster

        return nullcontext(effort) if scheduler is None else with_cluster(effort, scheduler, self._notify)

    def _completed(self, plan: Plan, its_input: Callable[[], "Network"], flows: bool, review: bool) -> Plan:
        """With what is worked out on request, and not stored."""
        if review and plan.cost is not None:
            from planner.judging.award import with_award

            plan = with_award(plan, its_input(), self._effort(None, None))
        if flows:
            from planner.judging.evaluate import with_flows

            plan = with_flows(plan, its_input())
        return plan

    def _stores(self) -> "Stores":
        return self._lazy.ready()
