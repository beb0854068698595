"""A network as the stores and the readers hand it over."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from planner_domain import packing, rounding
from planner_domain.amounts import UNLIMITED, UNSET, storable
from planner_domain.market import NO_MARKET, MarketHistory
from planner_domain.provenance import Labels, Provenance
from planner_domain.rules import Bids, in_force
from planner_domain.shipments import NO_SHIPMENTS, ShipmentLog
from planner_domain.sparse import SparseTable, taken, uniform
from planner_domain.tables import Carrier, Route, Rule
from planner_domain.tables import Lane as Lane
from planner_domain.tables import Site as Site

Ints = NDArray[np.int64]
Pair = tuple[str, str] | Route
"""A `Route`, or only its ends."""

SCENARIO, LANE, COST, CAPACITY = range(4)
"""The columns of `Network.changes`."""


def no_changes() -> Ints:
    return np.empty((0, 4), dtype=np.int64)


def natural_key(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """Sorts week2 before week10."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(p.lstrip("0")), p.lstrip("0")) if i % 2 else p for i, p in enumerate(parts)], name


@dataclass(frozen=True, eq=False)
class Network:
    """Sites, lanes and scenarios in canonical order. Make one with `Network.build`.

    Attributes
    ----------
    site_demand, supply
        Scenarios by sites. A supply of `UNSET` means the site's own. Read the first as `demand`.
    changes
        One row for each changed lane of a scenario: scenario index, lane index, cost, capacity.
        `UNSET` leaves the lane's own value.
    unit
        How many of the user's units make one of the units held here.
    weights
        One for each scenario.
    pairs, route_demand
        Where demand names its origin or its product: the routes, and scenarios by routes, which `pair_demand` has as
        an array. Then `demand` is each site's total. With origins no site has supply, and without them `supply` is
        shared by all products.
    pair_supply
        Like `pair_demand`, the supply of single products, or `UNSET`. None if there is none.
    shipments
        The log, if one was given. A selection of scenarios leaves it whole.
    seasons
        Each scenario's named season or None. It is empty if none has one.
    market
        Spot rates over time. Planning turns them into `changes`. A selection of scenarios leaves them whole.
    provenance
        Kept beside the network by the graph store. It is neither packed nor part of the fingerprint.
    is_what_if
        A plan's what-if has been applied to it, and must not be applied again.
    rates_since
        Once the market is among the changes: by what factor each lane's rate has moved since the last period.
    is_planned
        It is as a plan sees it, with its growth and at today's rates if it asks for those.
    site_margins
        As a plan with site buffers sees it: by how many per cent each column of `amounts` may fall.
    held, held_by_season
        In a rebid, the lanes whose share or load is settled, and their loads by season and lane if they have seasons.
        Like `share_step`, they are not stored.
    share_step
        It is as a plan by share sees it, with shares in steps of this.
    """

    sites: tuple[Site, ...]
    lanes: tuple[Lane, ...]
    scenarios: tuple[str, ...]
    site_demand: Ints
    supply: Ints
    changes: Ints = field(default_factory=no_changes)
    unit: Decimal = Decimal(1)
    weights: tuple[Decimal, ...] = ()
    carriers: tuple[Carrier, ...] = ()
    rules: tuple[Rule, ...] = ()
    pairs: tuple[Route, ...] = ()
    route_demand: SparseTable = field(default_factory=lambda: SparseTable.empty(0))
    provenance: Provenance = field(default_factory=Provenance)
    is_what_if: bool = False
    pair_supply: Ints | None = None
    shipments: ShipmentLog = NO_SHIPMENTS
    share_step: Fraction | None = None
    held: Mapping[str, Decimal] | None = None
    seasons: tuple[str | None, ...] = ()
    market: MarketHistory = NO_MARKET
    is_planned: bool = False
    rates_since: Mapping[str, float] = field(default_factory=dict)
    held_by_season: Mapping[tuple[str, str], int] | None = None
    site_margins: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        if not any(self.seasons):
            object.__setattr__(self, "seasons", ())
        if not self.is_weighted:
            object.__setattr__(self, "weights", (Decimal(1),) * len(self.scenarios))
        shape = len(self.scenarios), len(self.sites)
        if self.pairs:
            object.__setattr__(self, "site_demand", uniform(0, *shape))
        else:
            object.__setattr__(self, "route_demand", SparseTable.empty(len(self.scenarios)))
        if self.has_origins:
            object.__setattr__(self, "supply", uniform(UNSET, *shape))
        if not len(self.scenarios) == len(self.weights) == self.route_demand.shape[0]:
            raise ValueError("each scenario needs a weight, and its demand by pair")

    @classmethod
    def build(
        cls,
        sites: Sequence[Site],
        lanes: Sequence[Lane],
        scenarios: Sequence[str],
        demand: Ints,
        supply: Ints,
        changes: Ints | None = None,
        unit: Decimal = Decimal(1),
        *,
        weights: Sequence[Decimal] = (),
        carriers: Iterable[Carrier] = (),
        rules: Iterable[Rule] = (),
        pairs: Sequence[Pair] = (),
        pair_demand: Ints | SparseTable | None = None,
        pair_supply: Ints | None = None,
        shipments: ShipmentLog = NO_SHIPMENTS,
        seasons: Sequence[str | None] = (),
        market: MarketHistory = NO_MARKET,
    ) -> Self:
        """Order valid parts by name, so that the order of rows never reaches a solver.

        What has no effect is left out. With `pairs` that includes `demand`, and with origins all supply.
        """
        routes = [Route(*pair) for pair in pairs]
        if routes and routes[0].origin:
            sites = [msgspec.structs.replace(site, supply=0) for site in sites]
            supply = uniform(UNSET, len(scenarios), len(sites))
        site_order = _order([site.name for site in sites])
        lane_order = _order([lane.name for lane in lanes])
        scenario_order = sorted(range(len(scenarios)), key=lambda i: natural_key(scenarios[i]))
        changes = no_changes() if changes is None else changes
        changes = changes[(changes[:, COST] != UNSET) | (changes[:, CAPACITY] != UNSET)]
        changes[:, SCENARIO] = np.argsort(scenario_order)[changes[:, SCENARIO]]
        changes[:, LANE] = np.argsort(lane_order)[changes[:, LANE]]
        network = cls(
            tuple(sites[i] for i in site_order),
            tuple(lanes[i] for i in lane_order),
            tuple(scenarios[i] for i in scenario_order),
            taken(demand, scenario_order, site_order),
            taken(supply, scenario_order, site_order),
            changes[np.argsort(changes[:, SCENARIO] * len(lanes) + changes[:, LANE])],
            Decimal(f"{unit.normalize():f}"),
            tuple(storable(weights[i]) for i in scenario_order) if weights else (),
            *in_force(carriers, rules, lanes, shipments),
            shipments=shipments,
            seasons=tuple(seasons[i] for i in scenario_order) if seasons else (),
            market=market.between({site.name for site in sites}) if market.spot_rates else market,
        )
        if not routes or pair_demand is None:
            return network
        order = sorted(range(len(routes)), key=lambda i: routes[i].sort_key)
        paired = replace(
            network,
            pairs=tuple(routes),
            route_demand=SparseTable.of(pair_demand).with_rows(scenario_order),
            pair_supply=None if pair_supply is None else pair_supply[scenario_order],
        )
        return paired._keeping_pairs(order).as_stored()

    def rebuilt(self) -> Self:
        """In canonical order again, after parts of it were replaced."""
        parts = self.sites, self.lanes, self.scenarios, self.site_demand, self.supply, self.changes, self.unit
        return self.build(
            *parts,
            weights=self.weights,
            carriers=self.carriers,
            rules=self.rules,
            pairs=self.pairs,
            pair_demand=self.route_demand,
            pair_supply=self.pair_supply,
            shipments=self.shipments,
            seasons=self.seasons,
            market=self.market,
        ).described(self.provenance)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @cached_property
    def fingerprint(self) -> str:
        """Equal exactly for equal networks. Stored with plans, so its recipe must never change."""
        return packing.fingerprint(self)

    @cached_property
    def demand(self) -> Ints:
        """Scenarios by sites."""
        return self.demand_at_sites().dense() if self.pairs else self.site_demand

    @cached_property
    def pair_demand(self) -> Ints:
        """Scenarios by routes. On a thin log it is far larger than `route_demand`."""
        return self.route_demand.dense()

    def demand_at_sites(self) -> SparseTable:
        """Where it has pairs, `demand` in little room."""
        column = {site.name: i for i, site in enumerate(self.sites)}
        return self.route_demand.merged([column[pair.destination] for pair in self.pairs], len(self.sites))

    def totals(self) -> Ints:
        """The demand of each scenario."""
        return self.route_demand.sum(axis=1) if self.pairs else np.asarray(self.site_demand.sum(axis=1))

    def sinks(self) -> NDArray[np.bool_]:
        """For each site, whether it has demand in some scenario."""
        return np.asarray(self.demand_at_sites().sum(axis=0) > 0 if self.pairs else self.site_demand.any(axis=0))

    def supply_in_force(self) -> Ints:
        """Scenarios by sites, with the sites' defaults filled in."""
        defaults = np.array([site.supply for site in self.sites], dtype=np.int64)
        if self.has_origins:
            return np.broadcast_to(defaults, self.supply.shape)
        return np.where(self.supply == UNSET, defaults, self.supply)

    def sources(self) -> NDArray[np.bool_]:
        """For each site, whether it has supply in some scenario or is the origin of some demand."""
        gives = np.zeros(len(self.pairs), bool) if self.pair_supply is None else (self.pair_supply > 0).any(axis=0)
        named = {
            pair.destination if own else pair.origin for pair, own in zip(self.pairs, np.ravel(gives), strict=True)
        }
        return np.asarray(self.supply_in_force().any(axis=0) | np.array([s.name in named for s in self.sites], bool))

    @property
    def has_origins(self) -> bool:
        return bool(self.pairs and self.pairs[0].origin)

    @cached_property
    def products(self) -> list[str]:
        """Those of the demand and the supply, where they are kept apart."""
        return sorted({pair.product for pair in self.pairs if pair.product is not None})

    def acceptance_of(self, lanes: Iterable[Lane]) -> list[Decimal]:
        """Each one's own, else its carrier's, else 1."""
        usual = {carrier.name: carrier.acceptance for carrier in self.carriers}
        given = (usual.get(a.carrier or "") if a.acceptance is None else a.acceptance for a in lanes)
        return [Decimal(1) if part is None else part for part in given]

    @cached_property
    def bids(self) -> Bids:
        return Bids(self.lanes, self.carriers, self.shipments)

    @property
    def labels(self) -> Labels:
        return self.provenance.labels

    def described(self, provenance: Provenance) -> Self:
        return replace(self, provenance=provenance)

    @property
    def is_weighted(self) -> bool:
        return any(weight != 1 for weight in self.weights)

    @property
    def amounts(self) -> Ints:
        """The demand as it was given: scenarios by pairs if it has any, and else by sites."""
        return self.pair_demand if self.pairs else self.demand

    def with_amounts(self, amounts: Ints) -> Self:
        """With this demand, laid out like `amounts`. Supply and changes stay."""
        if self.pairs:
            return replace(self, route_demand=SparseTable.of(amounts))
        return replace(self, site_demand=amounts)

    def scaled(self, factor: Fraction, *, up: bool = False) -> Self:
        """With every demand times `factor`, rounded down or `up`."""
        return self.with_amounts(rounding.scaled(self.amounts, factor, up=up))

    def keeping_named(self, names: Iterable[str]) -> Self:
        """With only those of its scenarios that are among `names`, in its own order."""
        wanted = set(names)
        return self.keeping(i for i, name in enumerate(self.scenarios) if name in wanted)

    def keeping(self, scenarios: Iterable[int]) -> Self:
        """With only these scenarios, each given once, in this order."""
        if (kept := list(scenarios)) == list(range(len(self.scenarios))):
            return self
        position = np.full(len(self.scenarios), -1)
        position[kept] = np.arange(len(kept))
        changes = self.changes[position[self.changes[:, SCENARIO]] >= 0]
        changes[:, SCENARIO] = position[changes[:, SCENARIO]]
        return replace(
            self,
            scenarios=tuple(self.scenarios[i] for i in kept),
            weights=tuple(self.weights[i] for i in kept),
            seasons=tuple(self.seasons[i] for i in kept) if self.seasons else (),
            site_demand=taken(self.site_demand, kept),
            supply=taken(self.supply, kept),
            route_demand=self.route_demand.with_rows(kept),
            pair_supply=None if self.pair_supply is None else self.pair_supply[kept],
            changes=changes[np.argsort(changes[:, SCENARIO], kind="stable")],
        )

    def averaged(self) -> Self:
        """With one scenario, `average`: the weighted mean of demand and of supply in whole units, and no changes."""

        def mean_supply(supply: Ints) -> Ints:
            unlimited = (supply == UNLIMITED).any(axis=0)
            return np.where(unlimited, UNLIMITED, rounding.rounded_mean(np.where(unlimited, 0, supply), self.weights))

        return replace(
            self,
            scenarios=("average",),
            weights=(),
            seasons=(),
            site_demand=rounding.rounded_mean(self.site_demand, self.weights),
            supply=mean_supply(self.supply_in_force()),
            route_demand=SparseTable.of(rounding.rounded_mean(self.pair_demand, self.weights)),
            pair_supply=None if self.pair_supply is None else mean_supply(self.pair_supply.clip(0)),
            changes=no_changes(),
        )

    def with_lanes(self, lanes: Sequence[Lane]) -> Self:
        """With these lanes in place of its own. One that keeps its name keeps its changes."""
        position, changes = {lane.name: i for i, lane in enumerate(lanes)}, self.changes.copy()
        changes[:, LANE] = np.array([position.get(lane.name, -1) for lane in self.lanes], np.int64)[changes[:, LANE]]
        return replace(self, lanes=tuple(lanes), changes=changes[changes[:, LANE] >= 0])

    def with_sites(self, names: Iterable[str]) -> Self:
        """With a bare site for each name that it lacks. They come last until it is `rebuilt`."""
        new = tuple(map(Site, sorted(set(names).difference(site.name for site in self.sites))))
        if self.has_origins:
            return replace(self, sites=self.sites + new)
        more = (0, 0), (0, len(new))
        demand, supply = np.pad(self.site_demand, more), np.pad(self.supply, more, constant_values=UNSET)
        return replace(self, sites=self.sites + new, site_demand=demand, supply=supply)

    def within(self, regions: Collection[str]) -> Self:
        """These regions' sites, the lanes and pairs between them, and the carriers and rules that still bind a lane."""
        inside = [i for i, site in enumerate(self.sites) if site.region in regions]
        sites = tuple(self.sites[i] for i in inside)
        names = {site.name for site in sites}
        lanes = [lane for lane in self.lanes if lane.origin in names and lane.destination in names]
        shipments = self.shipments.between(names)
        carriers, rules = in_force(self.carriers, self.rules, lanes, shipments)
        part = replace(
            self.with_lanes(lanes),
            sites=sites,
            site_demand=taken(self.site_demand, columns=inside),
            supply=taken(self.supply, columns=inside),
            carriers=carriers,
            rules=rules,
            shipments=shipments,
            market=self.market.between(names),
        )
        kept = [i for i, pair in enumerate(self.pairs) if names.issuperset(filter(None, pair[:2]))]
        return part._keeping_pairs(kept) if self.pairs else part

    def as_stored(self) -> Self:
        """As a store gives it back: without idle routes, and with products that only demand names added up."""
        gives = np.zeros(len(self.pairs), bool) if self.pair_supply is None else (self.pair_supply != UNSET).any(axis=0)
        used = np.flatnonzero((self.route_demand.sum(axis=0) > 0) | gives).tolist()
        network = replace(self, pair_supply=self.pair_supply if gives.any() else None)
        network = network._keeping_pairs(used) if len(used) < len(self.pairs) else network
        if gives.any() or not network.products or any(lane.product for lane in self.lanes):
            return network
        ends = list(dict.fromkeys(pair.of_any_product for pair in network.pairs)) if network.has_origins else []
        if not ends:
            return replace(network, pairs=(), site_demand=network.demand)
        column = {route: i for i, route in enumerate(ends)}
        totals = network.route_demand.merged([column[pair.of_any_product] for pair in network.pairs], len(ends))
        return replace(network, pairs=tuple(ends), route_demand=totals)

    def _keeping_pairs(self, kept: Sequence[int]) -> Self:
        supply = None if self.pair_supply is None else self.pair_supply[:, kept]
        pairs = tuple(self.pairs[i] for i in kept)
        return replace(self, pairs=pairs, route_demand=self.route_demand.with_columns(kept), pair_supply=supply)

    def pack(self) -> bytes:
        """The compressed form that the history and backups keep."""
        return packing.packed(self)

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        return cls(**packing.unpacked(packed))

    @cached_property
    def encoded_records(self) -> tuple[Any, Any]:
        """Small beside the demand, but slow to make, and both the fingerprint and `pack` need them."""
        return packing.fields_in_use(self.sites, Site, "region"), packing.fields_in_use(self.lanes, Lane, "carrier")


def _order(names: list[str]) -> list[int]:
    return sorted(range(len(names)), key=names.__getitem__)
