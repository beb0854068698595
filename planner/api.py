"""The use cases. Heavy modules are imported where they are needed, so that a listing starts at once."""

import getpass
import logging
import os
import threading
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

import msgspec

from planner.files.options import ReadOptions
from planner.results import (
    Assessment,
    Carried,
    Difference,
    Evaluation,
    Imported,
    Inspection,
    Outcome,
    Progress,
    StoreStatus,
)
from planner.settings import Settings
from planner_db.records.errors import NotFoundError, UsageError
from planner_db.records.plans import Method, NetworkSummary, Options, Plan, PlanFilter, PlanSummary, Run, new_id

if TYPE_CHECKING:
    from planner.model.graph import Graph
    from planner.storing.stores import Stores
    from planner_db.records.network import Network

Location = str | os.PathLike[str]
AS_WRITTEN = ReadOptions()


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
        path: Location,
        *,
        name: str | None = None,
        replace: bool = False,
        read: ReadOptions = AS_WRITTEN,
    ) -> Imported:
        """Store a folder, a workbook or a DIMACS file, all or nothing."""
        return self._import(Path(path), self._read(Path(path), read), name, replace)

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

        selection = Options(regions=_names(regions), scenarios=scenarios).selection
        return whole_graph(name, self._stores().graph.load(name, selection).network)

    def networks(self) -> list[NetworkSummary]:
        return self._stores().graph.networks()

    def inspect(
        self,
        source: Location,
        *,
        regions: Iterable[str] = (),
        scenarios: str | None = None,
        read: ReadOptions = AS_WRITTEN,
        stored: bool = False,
    ) -> Inspection:
        """Size, structure and the method that `solve` would use. Stores nothing."""
        from planner.planning.inspect import inspect_network

        selection = Options(regions=_names(regions), scenarios=scenarios).selection
        if (path := self._path_of(source, stored, read)) is None:
            return inspect_network(str(source), self._stores().graph.load(str(source), selection).network)
        return inspect_network(_default_name(path), selection.apply(self._read(path, read)))

    def solve(
        self,
        source: Location,
        *,
        method: Method = "auto",
        gap: float = 1e-4,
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
    ) -> Plan:
        """Find the loads whose worst scenario is cheapest, and store them. A path is imported first.

        Having no plan is a result, not an error: see `status` and `explanation`. Setting `stop` ends the
        search with the best plan so far. `wait` is how many seconds to wait for another job's lock.
        """
        from planner.judging.evaluate import with_flows
        from planner.planning.solve import Effort, check_options, decide

        options = Options(method=method, gap=gap, time_limit=time_limit, regions=_names(regions), scenarios=scenarios)
        check_options(options)
        if (path := self._path_of(source, stored, read)) is None:
            name = str(source)
            network = self._stores().graph.load(name, options.selection).network if dry_run else None
        else:
            whole = self._read(path, read)
            network = options.selection.apply(whole)
            name = (name or _default_name(path)) if dry_run else self._import(path, whole, name, replace).name
        start = self._stores().newest_plan(name) if warm_start else None
        effort = Effort(workers=self.settings.workers, stop=stop or threading.Event(), progress=progress, start=start)
        if dry_run and network is not None:
            plan = decide(name, network, options, effort)
        else:
            from planner.storing.jobs import job

            with job(self._stores(), name, "solve", options, wait) as active:
                reading = active.load(options)
                network, plan = reading.network, active.solve(reading, effort)
        return with_flows(plan, network) if flows else plan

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

    def plan(self, plan_id: str, *, flows: bool = False) -> Plan:
        """A stored plan, with `out_of_date` judged against the network as it is now."""
        from planner.storing.freshness import judged

        stores = self._stores()
        plan = judged(stores, stores.plan(plan_id))
        if flows:
            from planner.judging.evaluate import with_flows

            return with_flows(plan, stores.input_of(plan))
        return plan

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

    def evaluate(
        self,
        plan_id: str,
        *,
        demand: Location | None = None,
        scenarios: str | None = None,
        read: ReadOptions = AS_WRITTEN,
    ) -> Evaluation:
        """Price a plan's loads on today's lanes: for the stored scenarios, or for another demand table."""
        from planner.files.reading import with_demand
        from planner.judging.evaluate import evaluate_loads

        stores = self._stores()
        plan = stores.plan(plan_id)
        selection = msgspec.structs.replace(plan.options, scenarios=scenarios).selection
        if demand is None:
            network = stores.graph.load(plan.network, selection).network
        else:
            whole = self._told(*with_demand(stores.graph.load(plan.network).network, Path(demand), read))
            network = selection.apply(whole)
        return evaluate_loads(plan, network, self.settings.workers)

    def explain(self, plan_id: str) -> Assessment:
        """Hold a plan against the yardsticks, on the input it was made from."""
        from planner.judging.explain import assess

        stores = self._stores()
        plan = stores.plan(plan_id)
        return assess(plan, stores.input_of(plan), self.settings.workers)

    def report(self, plan_id: str, path: Location, *, replace: bool = False) -> None:
        """Write a self-contained .html report, or its tables as .xlsx. Only `replace` overwrites a non-report."""
        from planner.judging.report import write_report

        plan = self.plan(plan_id)
        write_report(plan, self._stores().input_of(plan), self.settings.workers, Path(path), replace)

    def report_html(self, plan_id: str) -> str:
        from planner.judging.report import report_html

        plan = self.plan(plan_id)
        return report_html(plan, self._stores().input_of(plan), self.settings.workers)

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
        names = sorted(n.name for n in self.networks()) if networks is None else list(dict.fromkeys(_names(networks)))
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

    def _read(self, path: Path, read: ReadOptions) -> "Network":
        from planner.files.reading import read_network

        return self._told(*read_network(path, read))

    def _told(self, network: "Network", notices: list[str]) -> "Network":
        for notice in notices:
            self._notify(notice)
        return network

    def _import(self, path: Path, network: "Network", name: str | None, replace: bool) -> Imported:
        from planner.model.compile import compile_network
        from planner.storing.importing import store_network

        compile_network(network)  # refuses amounts that no solve could use
        origin = os.fsencode(path.resolve()).decode(errors="replace")
        return store_network(self._stores(), _default_name(path) if name is None else name, network, origin, replace)

    def _path_of(self, source: Location, stored: bool, read: ReadOptions) -> Path | None:
        """None for a stored network."""
        if not stored and (not isinstance(source, str) or (source and os.path.exists(source))):  # noqa: PTH110
            return Path(source)
        if self._stores().graph.find_network(str(source)) is None:
            neither = "not a stored network" if stored else "neither a file or folder nor a stored network"
            raise NotFoundError(f"{str(source)!r} is {neither}. `planner networks` lists them.")
        if read != AS_WRITTEN:
            raise UsageError(f"{str(source)!r} is a stored network. Options for reading files belong with its import.")
        return None


def _default_name(path: Path) -> str:
    path = Path(os.path.normpath(path.absolute()))
    return path.name if path.is_dir() else path.stem


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        raise UsageError("This account has no name to record. Pass --by.") from None
