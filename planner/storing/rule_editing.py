"""Changes the rules of a stored network. Like an edit with Cypher, it puts the network's plans out of date."""

from collections.abc import Mapping

import msgspec

from planner.planning.what_if import checked_tender, what_if_options
from planner.presenting.workbench.wording import first_free
from planner.storing.stores import Stores
from planner_db.records.errors import UsageError
from planner_db.records.plans import Options, new_id


def change_rule(stores: Stores, name: str, old: str | None, new: Mapping[str, object] | None) -> None:
    """Put `new`, a row of the rules table, in the place of the rule called `old`. Either may be None."""
    known = stores.graph.require_network(name)
    network = stores.graph.load(name).network
    taken = {rule.name for rule in network.rules} - {old}
    new = None if new is None else {"rule": first_free("Rule", taken), **new}
    if new is not None and new["rule"] in taken:
        raise UsageError(f"Another rule is called {new['rule']!r} already. Choose another name, or change that rule.")
    change = what_if_options(None, [] if old is None else [old], (), [] if new is None else [new])
    changed = checked_tender(network, msgspec.convert(change, Options))
    # The summary keeps the import's fingerprint, so that the next import knows of the edit and asks first.
    stores.graph.put_network(msgspec.structs.replace(known, revision=new_id("v")), changed, known.revision)
