"""Joins new periods to a stored history."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np
from msgspec.structs import replace

from planner.formats import some
from planner.results import Overlap, SharedPeriod
from planner_domain import properties
from planner_domain.amounts import UNSET
from planner_domain.errors import UsageError
from planner_domain.log_demand import follows_its_log, with_log
from planner_domain.market import MarketHistory
from planner_domain.network import LANE, SCENARIO, Ints, Network
from planner_domain.provenance import MOST_PLACES, LeftOutDemand
from planner_domain.shipments import ShipmentLog

_ADD_ONLY_DEMAND = "Keep them in the new files, add only the file of demand, or replace the data"


def shared_periods(old: Network, new: Network) -> tuple[SharedPeriod, ...]:
    """Of two logs, only the days count that both of them span."""
    if follows_its_log(old) and follows_its_log(new):
        return tuple(_shared_by_logs(old.shipments, new.shipments, str(old.labels.period)))
    position = {name: i for i, name in enumerate(old.scenarios)}
    return tuple(
        SharedPeriod(name, int(old.demand[at].sum()), int(new.demand[i].sum()), _cells(old, at) == _cells(new, i))
        for i, name in enumerate(new.scenarios)
        if (at := position.get(name)) is not None
    )


def joined(old: Network, new: Network, overlap: Overlap) -> Network:
    """`new`, with the periods of `old` too. Sites, lanes and rules are those of `new`.

    Raises
    ------
    UsageError
        If the two do not count the same things, or `new` lacks a site that has demand in `old`.
    """
    are_logs, shipments = follows_its_log(old) and follows_its_log(new), _joined_logs(old, new, overlap)
    new = new.with_sites(shipments.sites)
    _require_alike(old, new)
    names = list(dict.fromkeys([*old.scenarios, *new.scenarios]))
    row_of, site_of = {name: i for i, name in enumerate(names)}, {site.name: i for i, site in enumerate(new.sites)}
    pairs = list(dict.fromkeys([*old.pairs, *new.pairs]))
    pair_of = {pair: i for i, pair in enumerate(pairs)}
    demand, pair_demand = (np.zeros((len(names), width), dtype=np.int64) for width in (len(site_of), len(pairs)))
    supply, weights, changes = np.full_like(demand, UNSET), [Decimal(1)] * len(names), list[Ints]()
    pair_supply, left_out = np.full_like(pair_demand, UNSET), dict[str, float]()
    seasons: dict[str, str] = {}
    # The second part has the last word on a shared period, except that a sum adds its demand.
    for part in (old, new) if overlap == "replace" else (new, old):
        rows = np.array([row_of[name] for name in part.scenarios])
        if overlap != "sum" and not are_logs:
            demand[rows] = pair_demand[rows] = 0
            left_out = {period: units for period, units in left_out.items() if period not in part.scenarios}
        own = [i for i, site in enumerate(part.sites) if site.name in site_of]
        cells = np.ix_(rows, np.array([site_of[part.sites[i].name] for i in own], dtype=np.intp))
        demand[cells] += part.demand[:, own]
        supply[cells] = part.supply[:, own]
        cells = np.ix_(rows, np.array([pair_of[pair] for pair in part.pairs], dtype=np.intp))
        pair_demand[cells] += part.pair_demand
        pair_supply[rows] = UNSET
        pair_supply[cells] = UNSET if part.pair_supply is None else part.pair_supply
        for row, weight in zip(rows.tolist(), part.weights, strict=True):
            weights[row] = weight
        seasons |= {name: season for name, season in zip(part.scenarios, part.seasons, strict=False) if season}
        changes = [*(block[~np.isin(block[:, SCENARIO], rows)] for block in changes), _changes(part, rows, new)]
        for period, units in (part.provenance.left_out or LeftOutDemand(units=0)).by_period.items():
            left_out[period] = left_out.get(period, 0) + units
    whole = Network.build(
        new.sites,
        new.lanes,
        names,
        demand,
        supply,
        np.concatenate(changes),
        new.unit,
        weights=weights,
        carriers=new.carriers,
        rules=new.rules,
        pairs=pairs,
        pair_demand=pair_demand,
        pair_supply=pair_supply,
        shipments=shipments,
        seasons=[*map(seasons.get, names)],
        market=_joined_markets(old, new),
    )
    whole = with_log(whole, shipments, str(old.labels.period)) if are_logs else whole
    partial = _still_partial(old, new, overlap)
    return whole.described(replace(new.provenance, left_out=_left_out(left_out, [new, old]), partial_periods=partial))


def _still_partial(old: Network, new: Network, overlap: Overlap) -> tuple[str, ...]:
    """A shared period is as whole as the side that was taken, and two parts that are summed make a whole."""
    shared = set(old.scenarios) & set(new.scenarios)
    sides = (old, overlap == "keep"), (new, overlap == "replace")
    return tuple(p for side, counts in sides for p in side.provenance.partial_periods if counts or p not in shared)


def _joined_markets(old: Network, new: Network) -> MarketHistory:
    """Without the stored rates of routes that no longer have a spot lane."""
    gone = {rate.route for rate in old.market.without_a_lane(new.lanes)}
    earlier = MarketHistory.of((rate for rate in old.market.spot_rates if rate.route not in gone), old.market.index)
    return earlier.followed_by(new.market)


def _joined_logs(old: Network, new: Network, overlap: Overlap) -> ShipmentLog:
    """`overlap` holds for the days that both span."""
    earlier, later = old.shipments, new.shipments
    if not earlier or not later or (earlier.digest == later.digest and overlap != "sum"):
        return earlier or later
    if overlap == "replace":
        earlier = earlier.keeping(~earlier.on_days(*later.span))
    elif overlap == "keep":
        later = later.keeping(~later.on_days(*earlier.span))
    return earlier.followed_by(later)


def _shared_by_logs(earlier: ShipmentLog, later: ShipmentLog, length: str) -> Iterator[SharedPeriod]:
    parts = earlier.keeping(earlier.on_days(*later.span)), later.keeping(later.on_days(*earlier.span))
    for name in sorted({name for part in parts for name in part.periods(length)[0]}):
        stored, new = (part.in_periods([name], length) for part in parts)
        yield SharedPeriod(name, int(stored.units.sum()), int(new.units.sum()), stored.digest == new.digest)


def _require_alike(old: Network, new: Network) -> None:
    def refuse(problem: str, remedy: str = "Read them as the stored ones were, or replace the data") -> UsageError:
        return UsageError(f"The files cannot be added to the history: {problem}. {remedy}.")

    for what, field in (("each period is a", "period"), ("they count", "quantity_unit"), ("they are in", "currency")):
        ours, theirs = getattr(old.labels, field), getattr(new.labels, field)
        if ours and theirs and ours.casefold() != theirs.casefold():
            raise refuse(f"{what} {theirs}, not {'a ' * (field == 'period')}{ours}")
    if old.unit != new.unit:
        raise refuse(f"they are in lots of {new.unit:f}, not of {old.unit:f}")
    for what, ours, theirs in (("origins", old.has_origins, new.has_origins), ("products", old.products, new.products)):
        if bool(ours) != bool(theirs):
            raise refuse(f"their demand names {'its' if theirs else 'no'} {what}, unlike the stored demand")
    needed = {old.sites[i].name for i in np.flatnonzero(old.sinks())}
    if missing := needed.union(*(filter(None, pair[:2]) for pair in old.pairs)) - {site.name for site in new.sites}:
        raise refuse(f"it has demand at or from {some(sorted(missing))}, which they do not name", _ADD_ONLY_DEMAND)


def _cells(network: Network, scenario: int) -> set[tuple[object, ...]]:
    plain = ((network.sites[site].name, units) for site, units, _ in properties.demand_rows(network, scenario) if units)
    return {*plain, *properties.pair_rows(network, scenario)}


def _changes(part: Network, rows: Ints, new: Network) -> Ints:
    """Those of `part` for the spot lanes that `new` still has, by the joined network's numbers."""
    spot = {lane.name: i for i, lane in enumerate(new.lanes) if not lane.contract}
    changes = part.changes.copy()
    changes[:, SCENARIO] = rows[changes[:, SCENARIO]]
    changes[:, LANE] = np.array([spot.get(lane.name, -1) for lane in part.lanes])[changes[:, LANE]]
    return np.asarray(changes[changes[:, LANE] >= 0])


def _left_out(by_period: dict[str, float], parts: Sequence[Network]) -> LeftOutDemand | None:
    records = [part.provenance.left_out for part in parts if part.provenance.left_out is not None]
    places = tuple(dict.fromkeys(place for record in records for place in record.places))[:MOST_PLACES]
    rows, is_counted = sum(record.rows for record in records), all(record.units is not None for record in records)
    if is_counted and not by_period:
        return None
    return LeftOutDemand(
        units=sum(by_period.values()) if is_counted else None, rows=rows, by_period=by_period, places=places
    )
