"""The use cases. Heavy modules are imported where they are needed, so that a listing starts at once."""

import dataclasses
import getpass
import logging
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import msgspec

from planner.files.options import Answer, ReadOptions
from planner.results import (
    Assessment,
    Backtest,
    Carried,
    Comparison,
    Difference,
    Evaluation,
    Imported,
    Inspection,
    Outcome,
    Progress,
    StoreStatus,
)
from planner.settings import Settings
from planner_db.records.errors import NotFoundError, StoreError, UsageError
from planner_db.records.plans import (
    Aim,
    Method,
    NetworkSummary,
    Options,
    Plan,
    PlanFilter,
    PlanSummary,
    Run,
    as_tuple,
    new_id,
)
from planner_db.records.selection import Selection

if TYPE_CHECKING:
    from planner.model.graph import Graph
    from planner.planning.solve import Effort
    from planner.storing.dossier import Dossier
    from planner.storing.stores import Stores
    from planner_db.records.network import Network

Location = str | os.PathLike[str]
Frames = Mapping[str, Any]
"""For each table, a pandas or Polars data frame."""
AS_WRITTEN = ReadOptions()


class _Source(NamedTuple):
    """Where a network comes from, and how a path is to be read and stored."""

    location: Location | Frames
    read: ReadOptions
    stored: bool
    name: str | None = None
    replace: bool = False
    will_be_stored: bool = False


class Planner:
    """The stores that `settings` name (by default, the environment), created on first use.

    `notify` hears what deserves a look but is no error, such as an ignored column. By default that goes
    to the logger `planner`. A *source* is a path if one exists, and otherwise a stored network's name.

    Every method may raise `UsageError` (or its subclasses `InputError` and `NotFoundError`) and `StoreError`.
    """

    def __init__(self, settings: Settings | None = None, *, notify: Callable[[str], None] | None = None) -> None:
        self.settings = settings or Settings.from_environment()
        self._notify = notify or logging.getLogger("planner").warning
        self._opened: Stores | None = None
        self._prepared = False
        self._opening = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._opened is not None:
            self._opened.close()
        self._opened, self._prepared = None, False

    def import_network(
        self,
        path: Location | Frames,
        *,
        name: str | None = None,
        replace: bool = False,
        read: ReadOptions = AS_WRITTEN,
    ) -> Imported:
        """Store a folder, a workbook, a DIMACS file or data frames by table, all or nothing."""
        data = path if isinstance(path, Mapping) else Path(path)
        network = self._read(data, _Source(path, read, False, name, replace, will_be_stored=True))
        return self._import(data, network, name, replace)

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
        """Size, structure and the method that `solve` would use. Stores nothing."""
        from planner.planning.inspect import inspect_network

        selection = Options(regions=as_tuple(regions), scenarios=scenarios, exclude=as_tuple(exclude)).selection
        return inspect_network(*self._selected(_Source(source, read, stored), selection))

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
    ) -> Plan:
        """Find the loads that are best by the objective (by default, the worst case), and store them.

        A path is imported first. With `review`, the result has the award and the warnings that the command prints.
        Having no plan is a result, not an error: see `status` and `explanation`. Setting `stop` ends the
        search with the best plan so far. `wait` is how many seconds to wait for another job's lock.

        `without_rules`, `without_carriers` and `with_rules` make it a what-if, which leaves the network as it is.
        An added rule is a row of the rules table, or text such as "share carrier=* max=30%".
        """
        from planner.planning.options import asked
        from planner.planning.what_if import what_if_options

        aim = {
            "objective": objective,
            "tail": tail,
            "margin": margin,
            "headroom": headroom,
            "no_contracts": no_contracts,
        }
        part = {"regions": regions, "scenarios": scenarios, "exclude": exclude, "recent": recent}
        what_if = what_if_options(label, without_rules, without_carriers, with_rules)
        options = asked(method=method, gap=gap, time_limit=time_limit, **aim, **part, **what_if)
        origin, effort = _Source(source, read, stored, name, replace), self._effort(progress, stop)
        plan, network = self._make_plan(origin, options, gap, effort, dry_run, wait, warm_start)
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
        scheduler: str | None = None,
    ) -> Plan:
        """Choose how to plan for the next `horizon` periods by backtests, then solve and store like `solve`.

        The plan has `advice`. Setting `stop` before the backtests are done raises `StoppedError`.
        With the address of a Dask `scheduler`, they run on its cluster.
        """
        from planner.planning.options import asked, require_periods
        from planner.planning.what_if import what_if_options

        require_periods("--horizon", horizon)
        what_if = what_if_options(label, without_rules, without_carriers, with_rules)
        part = {"regions": regions, "scenarios": scenarios, "exclude": exclude}
        options = asked(gap=gap, time_limit=time_limit, horizon=horizon, **part, **what_if)
        origin = _Source(source, read, stored, name, replace)
        with self._spread(self._effort(progress, stop), scheduler) as effort:
            plan, network = self._make_plan(origin, options, gap, effort, dry_run, wait, warm_start=False)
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
        scheduler: str | None = None,
    ) -> Backtest:
        """Plan on `train` periods, price the next `test`, move on and repeat. Stores nothing.

        With `recommend`, each plan is the one that `recommend` would have made for `test` periods.
        """
        from planner.planning.backtest import backtest
        from planner.planning.options import asked, require_periods, with_gap
        from planner.planning.what_if import checked_tender, what_if_options
        from planner.presenting.advice import UNORDERED

        require_periods("--test", test)
        aim = {"objective": objective, "tail": tail, "margin": margin, "headroom": headroom, "recent": recent}
        if recommend and (any(aim.values()) or no_contracts or method != "auto"):
            raise UsageError("--recommend chooses the method, the objective and the margins itself. Leave those out.")
        part = {"regions": regions, "scenarios": scenarios, "exclude": exclude, "no_contracts": no_contracts}
        what_if = what_if_options(None, without_rules, without_carriers, with_rules)
        options = asked(
            method=method, gap=gap, time_limit=time_limit, horizon=test if recommend else None, **aim, **part, **what_if
        )
        name, network = self._selected(_Source(source, read, stored), options.selection)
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
        from planner.storing.freshness import judged, up_to_format

        stores = self._stores()
        plan = judged(stores, up_to_format(stores, stores.plan(plan_id)))
        return self._completed(plan, cache(lambda: stores.input_of(plan)), flows, review)

    def plan_id(self, name: str) -> str:
        """The id behind `latest`, a network's name, a label or the start of an id. Every method takes those too."""
        return str(self._stores().plan(name).id)

    def runs(
        self,
        network: str | None = None,
        *,
        status: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[Run]:
        """Newest first."""
        return self._stores().history.runs(network, status, limit, offset)

    def approve(self, plan_id: str, *, by: str | None = None, force: bool = False) -> Plan:
        """Make a plan's loads the contracted ones. If its input has changed since, that needs `force`."""
        from planner.storing.freshness import approve

        return approve(self._stores(), plan_id, by or _user(), force)

    def diff(self, before: str, after: str) -> Difference:
        from planner.judging.diff import difference

        stores = self._stores()
        old, new = stores.plan(before), stores.plan(after)
        return difference(old, new, stores.input_of(old), stores.input_of(new))

    def compare(self, plan_ids: Iterable[str]) -> Comparison:
        """Any number of plans side by side, each against the first."""
        from planner.judging.compare import compare

        stores = self._stores()
        return compare([stores.plan(plan_id) for plan_id in as_tuple(plan_ids)])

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
        from planner.files.reading import with_demand
        from planner.judging.evaluate import evaluate_loads

        stores = self._stores()
        plan = stores.plan(plan_id)
        selection = msgspec.structs.replace(plan.options, scenarios=scenarios, exclude=as_tuple(exclude)).selection
        if demand is None:
            network = stores.graph.load(plan.network, selection).network
        else:
            whole = self._told(*with_demand(stores.graph.load(plan.network).network, demand, read))
            network = selection.apply(whole)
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
        dossier = self._dossier(plan_id, progress, stop)
        dossier.work_out(horizon, price_rules, as_tuple(price_bids), backtest, train, test)
        return dossier.assessment(horizon)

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
        from planner.judging.report import is_page, require_free, write_report

        require_free(Path(path), replace)
        document = self._dossier(plan_id, progress, stop).document(horizon, with_map=is_page(Path(path)))
        write_report(document, Path(path), replace)

    def report_html(self, plan_id: str, *, horizon: int | None = None) -> str:
        from planner.judging.report import page_of

        return page_of(self._dossier(plan_id, None, None).document(horizon, with_map=True))

    def report_by_carrier(self, plan_id: str, path: Location, *, replace: bool = False) -> dict[str, Path]:
        """A workbook for each carrier, with its own lanes only, in a folder or a .zip file. Returns their paths."""
        from planner.judging.report import write_for_carriers

        stores = self._stores()
        plan = stores.plan(plan_id)
        return write_for_carriers(plan, stores.input_of(plan), Path(path), replace)

    def report_result(
        self, result: Evaluation | Backtest | Comparison, path: Location, *, replace: bool = False
    ) -> None:
        """Like `report`, for what `evaluate`, `backtest` or `compare` returned."""
        from planner.judging.report import result_document, write_report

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
    ) -> list[Outcome]:
        """Solve the networks (None: all) that changed since their last plan, and judge the approved plans.

        `min_saving` is a fraction of the approved plan's cost if below 1, and otherwise money.
        A network's failure is an outcome, not an error.
        """
        from planner.scheduling.one_network import Request
        from planner.scheduling.reoptimize import reoptimize_all

        given = {"method": method, "gap": gap, "time_limit": time_limit}
        overrides = {option: value for option, value in given.items() if value is not None}
        request = Request(min_saving=min_saving, wait=wait, batch=new_id("b"), overrides=overrides)
        names = sorted(n.name for n in self.networks()) if networks is None else list(dict.fromkeys(as_tuple(networks)))
        return reoptimize_all(self._stores(), names, request, scheduler, on_outcome or (lambda _: None))

    def store_status(self) -> dict[str, StoreStatus]:
        """The stores under the keys `graph` and `history`. Creates and migrates nothing."""
        stores = self._unprepared()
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
        from planner.planning.solve import Effort

        return Effort(workers=self.settings.workers, stop=stop or threading.Event(), progress=progress)

    def _dossier(
        self, plan_id: str, progress: Callable[[Progress], None] | None, stop: threading.Event | None
    ) -> "Dossier":
        from planner.storing.dossier import Dossier

        stores = self._stores()
        return Dossier(stores, stores.plan(plan_id), lambda: self._effort(progress, stop))

    def _spread(self, effort: "Effort", scheduler: str | None) -> AbstractContextManager["Effort"]:
        from planner.scheduling.cluster_trials import with_cluster

        return nullcontext(effort) if scheduler is None else with_cluster(effort, scheduler, self._notify)

    def _selected(self, source: _Source, selection: Selection) -> tuple[str, "Network"]:
        """Its name and the part, without storing anything."""
        if (path := self._path_of(source.location, source.stored, source.read)) is None:
            return str(source.location), self._stores().graph.load(str(source.location), selection).network
        return source.name or _default_name(path), selection.apply(self._read(path, source))

    def _make_plan(
        self,
        source: _Source,
        options: Options,
        gap: float | None,
        effort: "Effort",
        dry_run: bool,
        wait: float,
        warm_start: bool,
    ) -> tuple[Plan, "Network"]:
        from planner.planning.options import with_gap
        from planner.planning.recommend import plan_for
        from planner.planning.what_if import checked_tender

        def started(name: str) -> "Effort":
            return dataclasses.replace(effort, start=self._stores().newest_plan(name)) if warm_start else effort

        if dry_run:
            name, network = self._selected(source, options.selection)
            return plan_for(name, network, with_gap(options, gap, network), started(name)), network
        from planner.storing.jobs import job

        if (path := self._path_of(source.location, source.stored, source.read)) is None:
            name = str(source.location)
        else:
            whole = self._read(path, source._replace(will_be_stored=True))
            checked_tender(options.selection.apply(whole), options)  # refuses them before anything is stored
            name = self._import(path, whole, source.name, source.replace).name
        with job(self._stores(), name, "solve" if options.horizon is None else "recommend", options, wait) as active:
            reading = active.load(options)
            active.update(options=with_gap(options, gap, reading.network))
            return active.solve(reading, started(name)), reading.network

    def _completed(self, plan: Plan, its_input: Callable[[], "Network"], flows: bool, review: bool) -> Plan:
        """With what is worked out on request, and not stored."""
        if review and plan.cost is not None:
            from planner.judging.award import with_award

            plan = with_award(plan, its_input(), self._effort(None, None))
        if flows:
            from planner.judging.evaluate import with_flows

            plan = with_flows(plan, its_input())
        return plan

    def _unprepared(self) -> "Stores":
        from planner.storing.stores import Stores

        with self._opening:
            self._opened = self._opened or Stores(self.settings)
            return self._opened

    def _stores(self) -> "Stores":
        from planner.storing.recovery import recover

        with self._opening:
            stores = self._unprepared()
            if not self._prepared:
                stores.upgrade()
                self._prepared = True
            for notice in recover(stores):
                self._notify(notice)
            return stores

    def _read(self, data: Path | Frames, source: _Source) -> "Network":
        from planner.files.reading import read_network

        network = self._told(*read_network(data, source.read, self._kept_options(data, source)))
        if source.read.save_options and isinstance(data, Path):
            from planner.files.writing.saved_options import save_options

            self._notify(f"Saved the reading options in {save_options(data, network.provenance.read_options)}.")
        return network

    def _kept_options(self, data: Path | Frames, source: _Source) -> tuple[Answer, ...]:
        """Those of the stored network that this source would take the place of. Creates and migrates no store."""
        has_store = self.settings.neo4j_uri is not None or os.path.exists(self.settings.home / "graph.sqlite")  # noqa: PTH110
        name = source.name or _default_name(data)
        if source.read.forget_options or not has_store or not name.isprintable():
            return ()
        try:
            graph = self._unprepared().graph
            known = graph.find_network(name) if self._prepared or graph.is_current() else None
        except StoreError:
            if source.will_be_stored:
                raise
            self._notify("The store cannot be read, so no options that are kept there were used.")
            return ()
        return known.provenance.read_options if known and (source.replace or known.origin == _origin(data)) else ()

    def _told(self, network: "Network", notices: list[str]) -> "Network":
        for notice in notices:
            self._notify(notice)
        return network

    def _import(self, path: Path | Frames, network: "Network", name: str | None, replace: bool) -> Imported:
        from planner.model.compile import compile_network
        from planner.storing.importing import store_network

        compile_network(network)  # refuses amounts that no solve could use
        origin = _origin(path)
        return store_network(self._stores(), _default_name(path) if name is None else name, network, origin, replace)

    def _path_of(self, source: Location | Frames, stored: bool, read: ReadOptions) -> Path | Frames | None:
        """None for a stored network."""
        if isinstance(source, Mapping):
            return source
        if not stored and (not isinstance(source, str) or (source and os.path.exists(source))):  # noqa: PTH110
            return Path(source)
        if self._stores().graph.find_network(str(source)) is None:
            neither = "not a stored network" if stored else "neither a file or folder nor a stored network"
            raise NotFoundError(f"{str(source)!r} is {neither}. `planner networks` lists them.")
        if read != AS_WRITTEN:
            raise UsageError(f"{str(source)!r} is a stored network. Options for reading files belong with its import.")
        return None


def _origin(path: Path | Frames) -> str:
    return os.fsencode(path.resolve()).decode(errors="replace") if isinstance(path, Path) else "data frames"


def _default_name(path: Path | Frames) -> str:
    if not isinstance(path, Path):
        return "frames"
    path = Path(os.path.normpath(path.absolute()))
    return path.name if path.is_dir() else path.stem


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        raise UsageError("This account has no name to record. Pass --by.") from None
