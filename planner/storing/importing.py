"""Puts a network into the graph store without losing anyone's work."""

from typing import Literal

from planner.planning.understood import understood
from planner.results import Imported
from planner.storing.stores import Stores
from planner_db.graph.store import ReplacedError
from planner_db.records.errors import InputError, UsageError
from planner_db.records.network import Network
from planner_db.records.plans import NetworkSummary, new_id, now

MOST_TRIES = 10


def store_network(stores: Stores, name: str, network: Network, origin: str, replace: bool) -> Imported:
    if not name.strip() or not name.isprintable() or len(name) > 200:
        raise UsageError(f"{name!r} cannot name a network. Pass --name with up to 200 printable characters.")
    for _ in range(MOST_TRIES - 1):
        try:
            return _try_storing(stores, name, network, origin, replace)
        except ReplacedError:  # another import won the race, so judge its network instead
            continue
    return _try_storing(stores, name, network, origin, replace)


def _try_storing(stores: Stores, name: str, network: Network, origin: str, replace: bool) -> Imported:
    size = {"sites": len(network.sites), "lanes": len(network.lanes), "scenarios": len(network.scenarios)}

    def done(action: Literal["created", "replaced", "unchanged"]) -> Imported:
        return Imported(
            name=name, action=action, fingerprint=network.fingerprint, understood=understood(network), **size
        )

    known = stores.graph.find_network(name)
    if known is not None:
        same_file = (known.fingerprint, known.origin) == (network.fingerprint, origin)
        present = _present(stores, name) if same_file or not replace else None
        if present == network.fingerprint == known.fingerprint and (same_file or not replace):
            if same_file and known.provenance != network.provenance:
                stores.graph.describe(known, network.provenance)
            return done("unchanged")
        if not replace and present != network.fingerprint:
            _refuse_loss(known, origin, present)
    summary = NetworkSummary(
        name=name,
        origin=origin,
        imported=now(),
        revision=new_id("v"),
        fingerprint=network.fingerprint,
        unit=network.unit,
        provenance=network.provenance,
        **size,
    )
    stores.graph.put_network(summary, network, known.revision if known else None)
    return done("replaced" if known else "created")


def _present(stores: Stores, name: str) -> str | None:
    try:
        return stores.graph.load(name).network.fingerprint
    except InputError:
        return None


def _refuse_loss(known: NetworkSummary, origin: str, present: str | None) -> None:
    if known.origin != origin:
        raise UsageError(
            f"Network {known.name!r} came from {known.origin}. Pass --replace to overwrite it, or --name to keep both."
        )
    if present != known.fingerprint:
        raise UsageError(
            f"Network {known.name!r} was edited in the store since its import. Pass --replace to discard the edits "
            "(`planner export` saves them first), or solve it as it is with `planner solve --stored`."
        )
