"""A stored plan as of now: whether it still matches its network, and with what earlier releases did not record."""

from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from planner.planning.left_out import left_out_of
from planner.storing.analysis_cache import AnalysisCache
from planner.storing.stores import Stores
from planner_db.graph.store import Snapshot
from planner_domain.caveats import Caveats
from planner_domain.errors import StoreError, UsageError
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.provenance import Provenance
from planner_domain.selection import WHOLE


class Sighting(NamedTuple):
    """`fingerprint` is None if the plan's part of the network is gone or invalid."""

    fingerprint: str | None
    revision: str | None


def reading_today(stores: Stores, plan: Plan) -> Snapshot | None:
    """The plan's part of its network as it stands, unless that is gone or invalid."""
    with suppress(UsageError):
        return stores.graph.load(plan.network, plan.options.selection)
    return None


def sighting_of(reading: Snapshot | None) -> Sighting:
    return Sighting(None, None) if reading is None else Sighting(reading.network.fingerprint, reading.revision)


def input_today(stores: Stores, plan: Plan, earlier: Snapshot | None = None) -> Sighting:
    """`earlier` saves reading the network again if nobody has written since."""
    is_current = earlier is not None and earlier.stamp == stores.graph.stamp()
    return sighting_of(earlier if is_current else reading_today(stores, plan))


def judged(stores: Stores, plan: Plan) -> Plan:
    """With `out_of_date` and `left_out` as of now. A network that nobody has edited need not be read."""
    if plan.options.selection == WHOLE and (today := stores.graph.known_fingerprint(plan.network)) is not None:
        return _as_of(plan, today, stores.graph.require_network(plan.network).provenance)
    reading = reading_today(stores, plan)
    return judged_on(reading and reading.network, plan)


def judged_on(today: Network | None, plan: Plan) -> Plan:
    """`today` is the plan's part of its network, or None if that is gone."""
    return replace(plan, out_of_date=True) if today is None else _as_of(plan, today.fingerprint, today.provenance)


def _as_of(plan: Plan, fingerprint: str, provenance: Provenance) -> Plan:
    if fingerprint != plan.fingerprint:
        return replace(plan, out_of_date=True)
    # New files can differ in the dropped demand alone, which no fingerprint shows.
    return replace(plan, out_of_date=False, left_out=left_out_of(provenance, plan.scenarios))


def up_to_format(stores: Stores, plan: Plan) -> Plan:
    """Format 0001 recorded neither a plan's terms nor its unmet demand, and format 0002 not its caveats."""
    if plan.caveats is not None:
        return plan
    if plan.understood is not None:
        plan = replace(plan, left_out=left_out_of(Provenance(tables=plan.understood.tables)))
    with suppress(StoreError):  # its input is in another history
        plan = plan if plan.understood is not None else _settled(stores, plan)
        return replace(plan, caveats=_caveats(stores, plan))
    return plan


def _settled(stores: Stores, plan: Plan) -> Plan:
    from planner.model.compile import compile_network
    from planner.planning.cost_breakdown import with_cost_breakdown
    from planner.planning.options import as_planned

    model = compile_network(as_planned(stores.input_of(plan), plan.options))
    return with_cost_breakdown(plan, model, model.load_array(plan))


def _caveats(stores: Stores, plan: Plan) -> Caveats:
    def worked_out() -> Caveats:
        from planner.planning.caveats import caveats_of
        from planner.planning.effort import Effort

        return caveats_of(plan, stores.input_of(plan), Effort())

    return AnalysisCache(stores.history, str(plan.id)).worked_out("caveats", Caveats, worked_out)


def current(stores: Stores, name: str) -> Plan:
    """The stored plan that is called `name`, whole and judged."""
    return judged(stores, up_to_format(stores, stores.plan(name)))
