"""What an import would store, and what it would change or lose. Nothing is written here."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from dataclasses import replace as with_fields
from typing import NamedTuple

from msgspec.structs import replace

from planner.periods.timeline import timeline
from planner.planning.left_out import left_out_of
from planner.planning.understood import understood
from planner.results import Imported, Overlap, RuleFate, SharedPeriod
from planner.storing.stores import Stores
from planner_domain.errors import InputError, UsageError
from planner_domain.network import Network
from planner_domain.plans import NetworkSummary
from planner_domain.tables import GROWING

ADDED_PERIODS, UNKNOWN_EDITS = "added periods", "data"
INVALID = "invalid"


@dataclass(frozen=True, kw_only=True)
class Intent:
    """How new files are to meet a stored network.

    Attributes
    ----------
    replace
        It may overwrite a network that came from elsewhere, and edits that were made in the store.
    add, overlap
        The files' periods join the stored ones, and the stored rules are kept.
    is_part
        The files gave only demand, shipments, spot rates or bids, and the rest is the stored network's.
    rules_of
        The stored network whose rules are to be kept.
    refresh
        The files are a later state of the network's own, and every edit in the store is kept.
    seen
        The `Stored.fingerprint` that the user was shown.
    """

    replace: bool = False
    add: bool = False
    overlap: Overlap | None = None
    is_part: bool = False
    rules_of: str | None = None
    refresh: bool = False
    seen: str | None = None


class Stored(NamedTuple):
    """A network's summary, and its content, which is None if an edit has made it invalid."""

    summary: NetworkSummary
    content: Network | None

    @property
    def fingerprint(self) -> str:
        return INVALID if self.content is None else self.content.fingerprint


class ImportPlan(NamedTuple):
    network: Network
    outcome: Imported


def stored_as(stores: Stores, name: str) -> Stored | None:
    if (summary := stores.graph.find_network(name)) is None:
        return None
    with suppress(InputError):
        return Stored(summary, stores.graph.load(name).network)
    return Stored(summary, None)


def plan_import(stores: Stores, name: str, files: Network, stored: Stored | None, intent: Intent) -> ImportPlan:
    """`stored` is what is called `name` now. Where no `overlap` is chosen, the stored side of a shared period stays."""
    network, present, fates = files, stored and stored.content, list[RuleFate]()
    if intent.refresh:
        from planner.storing.edit_merging import with_edits_kept

        if stored is None or present is None or (base := _as_imported(stores, stored)) is None:
            raise UsageError(f"Nothing says what was edited in the stored {name!r}. Import its files by hand, once.")
        network = with_edits_kept(base.described(present.provenance), present, files)
        return ImportPlan(network, replace(described(name, present, network), action="added"))
    donor = stored if intent.add or intent.rules_of == name else stored_as(stores, intent.rules_of or "")
    if donor is not None and donor.content is not None and not intent.is_part:
        from planner.storing.rule_merging import with_rules_kept

        base = _as_imported(stores, donor)
        network, fates = with_rules_kept(() if base is None else base.rules, donor.content, files)
    shared: tuple[SharedPeriod, ...] = ()
    if intent.add:
        network, shared = _added(name, present, network, intent)
    lost = () if stored is None else tuple(_lost_edits(stores, stored, network, intent))
    outcome = described(name, present, network)
    action = "created" if stored is None else "added" if intent.add else "replaced"
    return ImportPlan(
        network, replace(outcome, action=action, shared_periods=shared, rules=tuple(fates), lost_edits=lost)
    )


def described(name: str, before: Network | None, after: Network) -> Imported:
    """The step from one content to another, as if nothing had changed."""
    old, new = set(after.scenarios if before is None else before.scenarios), set(after.scenarios)
    return Imported(
        name=name,
        action="unchanged",
        sites=len(after.sites),
        lanes=len(after.lanes),
        scenarios=len(after.scenarios),
        fingerprint=after.fingerprint,
        understood=understood(after),
        before=None if before is None else understood(before),
        added_periods=tuple(period for period in after.scenarios if period not in old),
        dropped_periods=() if before is None else tuple(period for period in before.scenarios if period not in new),
        left_out=left_out_of(after.provenance),
    )


def _added(
    name: str, present: Network | None, files: Network, intent: Intent
) -> tuple[Network, tuple[SharedPeriod, ...]]:
    from planner.model.joining import joined, shared_periods

    if present is None:
        raise UsageError(f"There is no valid stored network {name!r} to add to. Import it whole first.")
    bids = [{lane for lane in network.lanes if lane.contract} for network in (present, files)]
    if intent.is_part and (bids[0] != bids[1] or present.market != files.market):  # such parts bring no periods
        return files, ()
    old = present.described(replace(present.provenance, left_out=left_out_of(present.provenance)))
    if intent.is_part:
        own = files.provenance
        files = files.described(replace(old.provenance, left_out=own.left_out, partial_periods=own.partial_periods))
    whole = joined(old, files, intent.overlap or "keep")
    before, new, after = (timeline(network.scenarios) for network in (old, files, whole))
    steps = {time.season for time in (before, new) if len(time.order) > 2} - {None}
    unshared = (period for period in after.periods if period.name not in old.scenarios)
    is_shifted = any(period.lies_mostly_in(stored) for period in unshared for stored in before.periods)
    if (before.is_known and not after.is_known) or len(steps) > 1 or is_shifted:
        raise UsageError(
            f"The files cannot be added to the history: periods such as {files.scenarios[0]!r} do not follow on from "
            f"{old.scenarios[-1]!r}. Name and sum them as the stored ones are, or replace the data."
        )
    return whole, shared_periods(old, files)


def _as_imported(stores: Stores, stored: Stored) -> Network | None:
    """The network's last whole files. An earlier release kept them only if they were solved."""
    wanted = stored.summary.fingerprint
    if stored.fingerprint == wanted:
        return stored.content
    if (packed := stores.history.packed_input(wanted)) is not None:
        return Network.unpack(packed)
    bare = stored.content and with_fields(stored.content, rules=())
    return bare if bare is not None and bare.fingerprint == wanted else None


def _lost_edits(stores: Stores, stored: Stored, network: Network, intent: Intent) -> Iterator[str]:
    """The tables that were edited in the store, and that `network` has otherwise."""
    present = stored.content
    if intent.is_part or stored.fingerprint in (stored.summary.fingerprint, network.fingerprint):
        return
    if present is None or (base := _as_imported(stores, stored)) is None:
        yield UNKNOWN_EDITS
        return
    from planner.judging.diff import input_changes

    edits, undone = input_changes(base, present), input_changes(present, network)
    added = set(present.scenarios) - set(base.scenarios)
    kept = ("rules", "demand", *GROWING) if intent.add else ("rules",) * bool(intent.rules_of)
    for table in (table for table in edits if table not in kept):
        edited = {c.name for c in edits[table] if not (c.field == "added" and table in GROWING)}
        if edited and any(change.name in edited for change in undone[table]):
            yield table
    if added - set(network.scenarios):
        yield ADDED_PERIODS
