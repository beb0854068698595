"""From what a command names, be it a path, data frames or a stored network, to a network and its plan.

Heavy modules are imported where they are needed, so that a listing starts at once.
"""

import dataclasses
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

from planner.files.options import Answer, ReadOptions
from planner.results import Imported, Overlap
from planner.storing.opening import LazyStores
from planner.wording.imports import dropped_notice
from planner_domain.errors import NotFoundError, StoreError, UsageError
from planner_domain.messages import Message
from planner_domain.plans import Options, Plan, PlanFilter
from planner_domain.selection import Selection

if TYPE_CHECKING:
    from planner.planning.effort import Effort
    from planner.storing.import_plan import Intent
    from planner_domain.network import Network

Location = str | os.PathLike[str]
Frames = Mapping[str, Any]
"""For each table, a pandas or Polars data frame."""
AS_WRITTEN = ReadOptions()


class Source(NamedTuple):
    """Where a network comes from, and how a path is to be read and stored."""

    location: Location | Frames
    read: ReadOptions
    stored: bool
    name: str | None = None
    replace: bool = False
    will_be_stored: bool = False


class SourceLoader:
    def __init__(self, stores: LazyStores, notify: Callable[[str], None]) -> None:
        self._stores, self._notify = stores, notify

    def selected(self, source: Source, selection: Selection) -> tuple[str, "Network"]:
        """Its name and the part, without storing anything."""
        if (path := self._path_of(source.location, source.stored, source.read)) is None:
            return str(source.location), self._stores.ready().graph.load(str(source.location), selection).network
        return source.name or _default_name(path), selection.apply(self.read(path, source))

    def make_plan(
        self,
        source: Source,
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
            return dataclasses.replace(effort, start=self._stores.ready().newest_plan(name)) if warm_start else effort

        if dry_run:
            name, network = self.selected(source, options.selection)
            options = with_gap(self._keeping(options, name, network), gap, network)
            return plan_for(name, network, options, started(name)), network
        from planner.storing.import_plan import Intent
        from planner.storing.jobs import job

        if (path := self._path_of(source.location, source.stored, source.read)) is None:
            name = str(source.location)
        else:
            whole = self.read(path, source._replace(will_be_stored=True))
            checked_tender(options.selection.apply(whole), options)  # refuses them before anything is stored
            name = self.store(path, whole, source.name, Intent(replace=source.replace)).name
        stores = self._stores.ready()
        with job(stores, name, "recommend" if options.is_recommended else "solve", options, wait) as active:
            reading = active.load(options)
            active.update(options=with_gap(self._keeping(options, name, reading.network), gap, reading.network))
            holders = [p.id for p in stores.graph.plans(PlanFilter(network=name)) if p.name == options.label]
            plan = active.solve(reading, started(name))
        for earlier in map(stores.plan, map(str, holders if plan.id else ())):
            self._notify(f"The label {options.label!r} now names this plan. The one that had it is {earlier.name!r}.")
        return plan, reading.network

    def _keeping(self, options: Options, name: str, network: "Network") -> Options:
        if options.rebid is None:
            return options
        from planner.storing.following import with_award_kept

        return with_award_kept(self._stores.ready(), options, name, network)

    def read(self, data: Path | Frames, source: Source) -> "Network":
        from planner.files.reading import read_network

        network = self.told(*read_network(data, source.read, self._kept_options(data, source)))
        if source.read.save_options and isinstance(data, Path):
            from planner.files.writing.saved_options import save_options

            self._notify(f"Saved the reading options in {save_options(data, network.provenance.read_options)}.")
        return network

    def _kept_options(self, data: Path | Frames, source: Source) -> tuple[Answer, ...]:
        """Those of the stored network that this source would take the place of. A dry run migrates no store."""
        settings = self._stores.settings
        has_store = settings.neo4j_uri is not None or os.path.exists(settings.home / "graph.sqlite")  # noqa: PTH110
        name = source.name or _default_name(data)
        if source.read.forget_options or not has_store or not name.isprintable():
            return ()
        try:
            graph = (self._stores.ready() if source.will_be_stored else self._stores.as_they_are()).graph
            known = graph.find_network(name) if self._stores.is_prepared or graph.is_current() else None
        except StoreError:
            if source.will_be_stored:
                raise
            self._notify("The store cannot be read, so no options that are kept there were used.")
            return ()
        return known.provenance.kept_answers if known and (source.replace or known.origin == _origin(data)) else ()

    def told(self, network: "Network", notices: list[str]) -> "Network":
        for notice in notices:
            self._notify(notice)
        return network

    def store(self, path: Path | Frames, network: "Network", name: str | None, intent: "Intent") -> Imported:
        from planner.files.endings import with_endings_noted
        from planner.model.compile import require_exact_amounts
        from planner.storing.importing import store_network

        require_exact_amounts(network)
        name = _default_name(path) if name is None else name
        if isinstance(path, Path) and not intent.is_part:
            network = with_endings_noted(network, path)
        done = store_network(self._stores.ready(), name, network, _origin(path), intent)
        if done.dropped_periods:
            self._notify(dropped_notice(done))
        return done

    def imported(self, source: Source, add_to: str | None, overlap: Overlap | None, keep_rules: bool) -> Imported:
        from planner.files.additions import is_a_part, with_part
        from planner.storing.import_plan import Intent

        data = source.location if isinstance(source.location, Mapping) else Path(source.location)
        if overlap not in (None, *get_args(Overlap)) or (overlap and add_to is None):
            raise UsageError(Message("only_with", option="overlap", choices=", ".join(get_args(Overlap))))
        if add_to is None:
            rules_of = (source.name or _default_name(data)) if keep_rules else None
            return self.store(
                data, self.read(data, source), source.name, Intent(replace=source.replace, rules_of=rules_of)
            )
        if source.name not in (None, add_to):
            raise UsageError(Message("named_twice"))
        stored = self._stores.ready().graph.load(add_to).network
        intent = Intent(replace=source.replace, add=True, overlap=overlap, is_part=is_a_part(data))
        if intent.is_part:
            return self.store(data, self.told(*with_part(stored, data, source.read)), add_to, intent)
        return self.store(data, self.read(data, source._replace(name=add_to, replace=True)), add_to, intent)

    def _path_of(self, source: Location | Frames, stored: bool, read: ReadOptions) -> Path | Frames | None:
        """None for a stored network."""
        if isinstance(source, Mapping):
            return source
        if not stored and (not isinstance(source, str) or (source and os.path.exists(source))):  # noqa: PTH110
            return Path(source)
        if self._stores.ready().graph.find_network(str(source)) is None:
            neither = "not a stored network" if stored else "neither a file or folder nor a stored network"
            raise NotFoundError(Message("no_source", "list_networks", name=str(source), neither=neither))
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
