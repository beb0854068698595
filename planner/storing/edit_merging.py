"""A three-way merge of a network: its last files, what is stored now, and its new files. An edit always wins."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from planner.formats import some
from planner.judging.diff import input_changes
from planner.model.joining import joined, shared_periods
from planner.storing.rule_merging import with_rules_kept
from planner_domain.errors import UsageError
from planner_domain.log_demand import AS_PAID, follows_its_log, is_as_paid
from planner_domain.network import Network
from planner_domain.tables import GROWING, Carrier, Lane, Site

Named = TypeVar("Named", Lane, Site, Carrier)


def with_edits_kept(base: Network, present: Network, files: Network) -> Network:
    """`files`, joined to the stored history, with what was changed in the store since `base`.

    Raises
    ------
    UsageError
        If an edit could not be kept.
    """
    given = ([lane for lane in network.lanes if not is_as_paid(lane)] for network in (base, present, files))
    lanes = [*_merged(*given), *filter(is_as_paid, files.lanes)]
    merged = files.with_lanes(lanes).with_sites(site.name for site in present.sites)
    sites = {site.name: site for site in _merged(base.sites, present.sites, files.sites)}
    carriers = tuple(_merged(base.carriers, present.carriers, files.carriers))
    merged = replace(merged, sites=tuple(sites.get(site.name, site) for site in merged.sites), carriers=carriers)
    merged, fates = with_rules_kept(base.rules, present, merged)
    if not follows_its_log(files):  # a period that the files have not changed stays as it is stored
        same = _unchanged_periods(base, files) & {*present.scenarios}
        merged = merged.keeping(i for i, name in enumerate(files.scenarios) if name not in same)
    whole = joined(present, merged, "replace")
    if undone := [
        *(f"the rule {fate.rule}" for fate in fates if fate.fate == "misfit"),
        *_undone(base, present, whole),
    ]:
        raise UsageError(
            f"The files would undo what was changed in the store: {some(dict.fromkeys(undone))}. "
            "Make the same change in the files, or import them by hand."
        )
    return whole


def _merged(base: Sequence[Named], ours: Sequence[Named], theirs: Sequence[Named]) -> list[Named]:
    was, stored, given = ({record.name: record for record in records} for records in (base, ours, theirs))
    chosen = ((given if stored.get(name) == was.get(name) else stored).get(name) for name in given | stored)
    return [record for record in chosen if record is not None]


def _unchanged_periods(base: Network, files: Network) -> set[str]:
    changes = input_changes(base, files)
    changed = [change.name for table in ("demand", "changes") for change in changes[table]]
    whole = {change.name for change in changes["scenarios"]}
    return {p for p in files.scenarios if p not in whole and not any(name.endswith(f" in {p}") for name in changed)}


def _undone(base: Network, present: Network, whole: Network) -> Iterable[str]:
    """Only within the periods of `base`: later ones that were added by hand give way to the files' own."""
    are_logs = follows_its_log(base) and follows_its_log(present)
    if are_logs:
        edited = {period.period for period in shared_periods(present, base) if not period.is_same}
        yield from (p.period for p in shared_periods(present, whole) if p.period in edited and not p.is_same)
    edits, changes = input_changes(base, present), input_changes(present, whole)
    of_periods = () if are_logs else ("demand", "changes", "shipments")
    for table in ("lanes", "sites", "carriers", "scenarios", "spot_rates", "market_index", *of_periods):
        own = {c.name for c in edits[table] if not (table in GROWING and c.field == "added")}
        own -= {name for name in own if are_logs and name.endswith(AS_PAID)}
        yield from (change.name for change in (changes[table] if own else ()) if change.name in own)
