"""Tracks a stored plan, keeps the result, and settles what a rebid leaves as it is."""

from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from planner.judging.tracking.track import last_day, later_shipments, track
from planner.storing.freshness import up_to_format
from planner.storing.stores import Stores
from planner_db.history.trackings import keep_tracking, other_trackings, trackings
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.options import option_specs
from planner_domain.plans import Kept, Options, Plan
from planner_domain.shipments import ShipmentLog
from planner_domain.tables import Lane, Route
from planner_domain.tracking import Tracking


def followed(stores: Stores, name: str) -> Plan:
    """The plan that is called `name`. A network's name stands for its plan in force, if it has one."""
    is_network = isinstance(name, str) and name.isprintable() and stores.graph.find_network(name) is not None
    return up_to_format(stores, (stores.newest_plan(name, approved=True) if is_network else None) or stores.plan(name))


def track_stored(stores: Stores, plan: Plan, today: Network, keep: bool = True) -> Tracking | None:
    """On the shipments of `today` that are later than the plan's history. None if there are none."""
    if not today.shipments:
        return None
    planned = stores.input_of(plan)
    log = later_shipments(planned, today.shipments)
    return recorded(stores, track(plan, planned, log, today.unit), keep) if log else None


def track_given(stores: Stores, plan: Plan, log: ShipmentLog, keep: bool = True) -> Tracking:
    """`log` is in the user's own units."""
    return recorded(stores, track(plan, stores.input_of(plan), log, Decimal(1)), keep)


def recorded(stores: Stores, found: Tracking, keep: bool) -> Tracking:
    if keep:
        keep_tracking(stores.history, found)
    return replace(found, earlier=tuple(other_trackings(stores.history, found)))


def routes_to_rebid(stores: Stores, plan: Plan, today: Network) -> list[Route]:
    """Those of the plan's newest tracking, or if it has none those of its stored shipments."""
    newest = next(iter(trackings(stores.history, str(plan.id), limit=1)), None) or track_stored(
        stores, plan, today, keep=False
    )
    return [] if newest is None else [route.route for route in newest.rebid]


def with_award_kept(stores: Stores, options: Options, name: str, today: Network) -> Options:
    """With `kept` settled. A route whose bids have changed is bid again too, since its old terms are gone."""
    if options.rebid is None:
        return options
    plan = followed(stores, options.rebid)
    if plan.network != name:
        raise UsageError(f"Plan {plan.id} is of the network {plan.network!r}. Name a plan of {name!r} to keep.")
    if options.is_by_share and not plan.options.is_by_share:
        raise UsageError(f"Plan {plan.id} is an award by volume, and a plan that keeps it must be one too.")
    if options.seasons not in (None, plan.options.seasons):
        raise UsageError(f"Plan {plan.id} has other seasons or none, and a plan that keeps it must have the same.")
    if plan.unit != today.unit:
        raise UsageError(f"Plan {plan.id} is in lots of {plan.unit:f}, unlike the network now. Plan it all again.")
    changed = _offers((planned := stores.input_of(plan)).lanes) ^ _offers(today.lanes)
    reopened = {*routes_to_rebid(stores, plan, today), *(route for route, *_ in changed)}
    if not reopened:
        raise UsageError(Message("nothing_to_rebid", plan=str(plan.id)))
    awards = tuple((c.lane, Decimal(c.load) if c.share is None else c.share) for c in plan.contracts)
    hired = {(c.route, c.carrier or ""): last_day(planned) + timedelta(1) for c in plan.contracts}
    hired |= {
        (route, carrier): first for route, carrier, first in (plan.options.kept.hired if plan.options.kept else ())
    }
    ordered = tuple(sorted(reopened, key=lambda route: route.sort_key))
    by_season = tuple((season, c.lane, load) for c in plan.contracts for season, load in c.season_loads.items())
    kept = Kept(ordered, awards, tuple((*key, first) for key, first in hired.items()), by_season)
    terms = {name: getattr(plan.options, name) for name in option_specs("terms")}
    return replace(options, rebid=plan.id, kept=kept, **terms)


def _offers(lanes: Iterable[Lane]) -> set[tuple[Route, str, str | None, int, int]]:
    return {(lane.route, lane.name, lane.carrier, lane.cost, lane.capacity) for lane in lanes if lane.contract}
