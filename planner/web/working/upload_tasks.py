"""Reads an upload, and makes it a stored network."""

import dataclasses
from collections.abc import Sequence
from contextlib import closing

from msgspec.structs import replace

from planner.files.handed import Handed
from planner.files.options import Answer, ReadOptions
from planner.files.reading import Parsed, is_export, read_network
from planner.model.compile import compile_network
from planner.planning.understood import understood
from planner.presenting.workbench.upload import Reading, Upload
from planner.results import Imported
from planner.settings import Settings
from planner.storing.importing import store_network
from planner.storing.stores import Stores
from planner.web.working.glimpses import glimpses
from planner_db.records.errors import Fault, InputError, UsageError
from planner_db.records.network import Network
from planner_db.records.rules import in_force


def read_upload(upload: Upload, files: Handed, earlier: Sequence[Answer] = ()) -> Upload:
    """With its `reading`. The `earlier` answers for its network become its own, as far as they fit these files."""
    if earlier and not is_export(files):
        upload = replace(upload, answers=tuple(earlier))
    options = ReadOptions().answered(upload.answers)
    try:
        network, notices = _read(files, options)
        must_move = sum(lane.contract and lane.shortfall_cost is None for lane in network.lanes)
        reading = Reading(understood=understood(network), must_move=must_move, notices=tuple(notices))
    except InputError as error:
        places = {fault.place for fault in error.faults}
        fitting = tuple(answer for answer in upload.answers if "--{} {}".format(*answer) not in places)
        if earlier and fitting != upload.answers:
            return read_upload(replace(upload, answers=()), files, fitting)
        reading = Reading(faults=error.faults)
    except UsageError as error:
        reading = Reading(faults=(Fault("", str(error).removesuffix("."), "Change it under “How the files are read”"),))
    return replace(upload, reading=replace(reading, glimpses=tuple(glimpses(files, options))))


def import_as_shown(settings: Settings, upload: Upload, files: Handed, *, replace: bool, keep_rules: bool) -> Imported:
    network = _read(files, ReadOptions().answered(upload.answers)).network
    with closing(Stores(settings)) as stores:
        if replace and keep_rules and stores.graph.find_network(upload.name):
            network = _with_rules_of(stores.graph.load(upload.name).network, network)
        return store_network(stores, upload.name, network, _origin(files), replace)


def import_as_path(settings: Settings, upload: Upload, files: Handed, *, replace: bool) -> tuple[Imported, list[str]]:
    """Files of the same names count as the same path: they are read as last time, and replace their network unasked."""
    with closing(Stores(settings)) as stores:
        known = stores.graph.find_network(upload.name)
        kept = known.provenance.read_options if known and (replace or known.origin == _origin(files)) else ()
        network, notices = _read(files, ReadOptions().answered(upload.answers), kept)
        return store_network(stores, upload.name, network, _origin(files), replace), notices


def _origin(handed: Handed) -> str:
    return f"the upload of {', '.join(file.name for file in handed.files)}"


def _read(files: Handed, options: ReadOptions, kept: Sequence[Answer] = ()) -> Parsed:
    parsed = read_network(files, options, kept)
    compile_network(parsed.network)  # refuses amounts that no solve could use
    return parsed


def _with_rules_of(old: Network, new: Network) -> Network:
    """A rule that no longer fits is refused rather than dropped in silence."""
    own = {rule.name for rule in new.rules}
    kept = [rule for rule in old.rules if rule.name not in own]
    rules = in_force((), [*new.rules, *kept], new.lanes)[1]
    for rule in kept:
        if rule not in rules or (rule.measure == "load" and old.unit != new.unit):
            raise UsageError(f"The rule {rule.name!r} does not fit the new data. Delete it first, or keep no rules.")
    return dataclasses.replace(new, rules=rules)
