"""Writes the bid sheet of a network."""

from collections.abc import Callable, Collection
from pathlib import Path

from planner.documents.bid_sheet import bid_sheet
from planner.files.writing.output import replacing
from planner.formats import some
from planner.judging.tracking.track import last_day
from planner.periods.timeline import timeline
from planner.planning.route_volumes import route_volumes
from planner.reporting.writing import require_free
from planner.results import BidSheet
from planner.storing.following import followed, routes_to_rebid
from planner.storing.stores import Stores
from planner.wording.units import Units
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.tables import Route


def write_bid_sheet(
    name: str,
    network: Network,
    path: Path,
    *,
    overwrite: bool,
    all_routes: bool = False,
    round_number: int | None = None,
    only: Collection[Route] | None = None,
) -> BidSheet:
    """For the routes that are worth a bid, the busiest first. With `only`, a copy replaces no bid on other routes."""
    if path.suffix.casefold() != ".xlsx":
        raise UsageError(f"Cannot write a bid sheet to {path}. Give a name that ends in .xlsx.")
    if round_number is not None and not 1 <= round_number <= 99:
        raise UsageError(Message("out_of_range", option="round", expects="is a whole number from 1 to 99"))
    volumes = route_volumes(network)
    totals = volumes.by_period.sum(axis=0).tolist()
    wanted = [all_routes or is_worth for is_worth in volumes.worth_a_bid]
    wanted = wanted if only is None else [route in only for route in volumes.routes]
    if not (chosen := sorted((i for i, is_wanted in enumerate(wanted) if is_wanted), key=lambda i: -totals[i])):
        raise UsageError(Message("nothing_worth_a_bid", "all_routes"))
    round_number = round_number or 1 + any(lane.contract and lane.signed is None for lane in network.lanes)
    content = bid_sheet(volumes, chosen, Units(network.labels, network.unit), round_number, only is not None)
    require_free(path, overwrite)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    share = round(sum(totals[i] for i in chosen) / (sum(totals) or 1), 4)
    return BidSheet(
        network=name, path=str(path), round=round_number, routes=len(chosen), all_routes=len(wanted), share=share
    )


def since_the_award(stores: Stores, plan_id: str, network: Network) -> Network:
    """With only the periods after the plan's history, if it has any: a new route had no volume before."""
    last = last_day(stores.input_of(followed(stores, plan_id)))
    later = [i for i, period in enumerate(timeline(network.scenarios).periods) if period.start and period.start > last]
    return network.keeping(later) if later else network


def rebid_routes(stores: Stores, plan_id: str, network: Network, notify: Callable[[str], None]) -> set[Route]:
    """Those to bid again that `network` knows, since no other has a volume to show or a place for its bids."""
    plan = followed(stores, plan_id)
    if not (wanted := routes_to_rebid(stores, plan, network)):
        raise UsageError(Message("nothing_to_rebid", plan=str(plan.id)))
    known = set(route_volumes(network).routes)
    found = {own for own in known if own in wanted or own.of_any_product in wanted}
    covered = found | {own.of_any_product for own in found}
    if missing := [str(route) for route in wanted if route not in covered]:
        problem = f"The network's history has no shipment on {some(missing)}. Add the tracked shipments to it first."
        if not found:
            raise UsageError(problem)
        notify(f"{problem} The sheet leaves them out.")
    return found
