"""Whether a plan still matches its network, which its approval depends on."""

from contextlib import suppress
from typing import NamedTuple

import msgspec

from planner.storing.stores import Stores
from planner_db.graph.store import Reading
from planner_db.records.errors import StoreError, UsageError
from planner_db.records.plans import Plan
from planner_db.records.selection import WHOLE


class Sighting(NamedTuple):
    """`fingerprint` is None if the plan's part of the network is gone or invalid."""

    fingerprint: str | None
    revision: str | None


def input_today(stores: Stores, plan: Plan, earlier: Reading | None = None) -> Sighting:
    """`earlier` saves reading the network again if nobody has written since."""
    if earlier is None or earlier.stamp != stores.graph.stamp():
        try:
            earlier = stores.graph.load(plan.network, plan.options.selection)
        except UsageError:
            return Sighting(None, None)
    return Sighting(earlier.network.fingerprint, earlier.revision)


def judged(stores: Stores, plan: Plan) -> Plan:
    return msgspec.structs.replace(plan, out_of_date=input_today(stores, plan).fingerprint != plan.fingerprint)


def judged_quickly(stores: Stores, plan: Plan) -> Plan:
    """Like `judged`, but without reading a network that nobody has edited."""
    if plan.options.selection == WHOLE and (today := stores.graph.known_fingerprint(plan.network)) is not None:
        return msgspec.structs.replace(plan, out_of_date=today != plan.fingerprint)
    return judged(stores, plan)


def up_to_format(stores: Stores, plan: Plan) -> Plan:
    """A plan of the first release recorded neither its contracts' terms nor its unmet demand."""
    if plan.understood is not None:
        return plan
    from planner.model.compile import compile_network
    from planner.planning.options import as_planned
    from planner.planning.settlement import settled

    with suppress(StoreError):  # its input is in another history
        model = compile_network(as_planned(stores.input_of(plan), plan.options))
        return settled(plan, model, model.load_array(plan))
    return plan


def approve(stores: Stores, plan_id: str, by: str, force: bool) -> Plan:
    plan = stores.plan(plan_id)
    today = input_today(stores, plan)
    stores.graph.note_input(plan.network, plan.options.selection, *today)
    if today.fingerprint != plan.fingerprint and not force:
        raise UsageError(
            f"Network {plan.network!r} has changed since plan {plan.id} was made. Solve it again, "
            f"or check the plan with `planner evaluate {plan.id}` and pass --force."
        )
    if plan.options.is_what_if and not force:
        _require_allowed(stores, plan)
    return stores.graph.approve(plan, by, None if force else today.revision)


def _require_allowed(stores: Stores, plan: Plan) -> None:
    """A what-if may break the rules that it left out, or drop a signed load with its carrier."""
    from planner.judging.evaluate import breach_of

    if (breach := breach_of(plan, stores.input_of(plan))) is not None:
        raise UsageError(
            f"Plan {plan.id} is a what-if that the stored network does not allow. {breach.message} "
            "Change the network and solve again, or pass --force."
        )
