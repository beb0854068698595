"""Builds a network from a store's rows. People edit those, so they are checked like a file."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from operator import itemgetter
from typing import Any, TypeVar

import msgspec
import numpy as np

from planner_domain import properties as p
from planner_domain.amounts import MOST_CELLS, MOST_QUANTITY, MOST_TICKS, TICKS, UNLIMITED, UNSET
from planner_domain.checks import (
    Breach,
    carrier_breaches,
    change_breaches,
    doubtful_lanes,
    lane_breaches,
    negative_prices,
    origin_breaches,
    shared_lane_breaches,
    shared_site_breaches,
    site_breaches,
    stored_rule_breaches,
)
from planner_domain.columns import Column, Kind, columns_of
from planner_domain.errors import MOST_FAULTS_SHOWN, Fault, InputError
from planner_domain.market import MarketHistory
from planner_domain.messages import Message
from planner_domain.names import did_you_mean
from planner_domain.network import Ints, Network
from planner_domain.provenance import Provenance
from planner_domain.rules import Bids
from planner_domain.selection import Selection
from planner_domain.shipments import NO_SHIPMENTS, ShipmentLog
from planner_domain.sparse import SparseTable, is_uniform, uniform
from planner_domain.tables import Carrier, Lane, MarketIndex, Record, Route, Rule, Scenario, Shipment, Site, SpotRate

T = TypeVar("T")
R = TypeVar("R", bound=Record)
Rows = Sequence[Sequence[Any]]


@dataclass
class StoredRows:
    """What a store selected, in the column order of `planner_domain.properties`.

    Attributes
    ----------
    scenarios
        Each one's name, its rows of site, demand and supply, and its rows of lane, cost and capacity.
    leaving
        The names of lanes that start in the selected regions and end outside them.
    terms
        By scenario, its weight and its season.
    pairs
        By scenario, its demand that names an origin or a product: rows of origin, site, product, demand and supply.
    all_sites, all_bids
        For a part of a network that has pairs, carriers or rules: the names of the whole network's sites, and
        the origin, destination and carrier of its contract lanes. They tell a name outside from a misspelt one.
    """

    unit: Decimal
    sites: Rows
    lanes: Rows
    scenarios: Rows
    leaving: set[object] = field(default_factory=set)
    terms: Mapping[str, Sequence[object]] = field(default_factory=dict)
    pairs: Mapping[str, Rows] = field(default_factory=dict)
    carriers: Rows = ()
    rules: Rows = ()
    all_sites: Collection[object] = ()
    all_bids: Rows = ()
    provenance: Provenance = field(default_factory=Provenance)
    shipments: Rows = ()
    spot_rates: Rows = ()
    market_index: Rows = ()

    @property
    def refer_to_names(self) -> bool:
        """Whether a part of a network needs `all_sites` and `all_bids`."""
        return bool(self.carriers or self.rules or self.spot_rates or any(self.pairs.values()))


def assemble(name: str, rows: StoredRows, selection: Selection) -> Network:
    selection.require_matches([row[p.SITE_COLUMNS.index("region")] for row in rows.sites], len(rows.scenarios))
    kept = selection.not_excluded([str(row[0]) for row in rows.scenarios])
    return _Assembly(name).build(replace(rows, scenarios=[rows.scenarios[i] for i in kept]))


class _Assembly:
    def __init__(self, name: str) -> None:
        self._network = f"network {name!r}"
        self._faults: list[Fault] = []

    def build(self, rows: StoredRows) -> Network:
        if not rows.scenarios:
            raise InputError([Fault(self._network, "it has no scenario", "Add one, or import it again")])
        if len(rows.scenarios) * len(rows.sites) > MOST_CELLS:
            problem = f"scenarios times sites pass the limit of {MOST_CELLS:,}"
            raise InputError([Fault(self._network, problem, Message("select_a_part"))])
        sites = self._sites(rows.sites)
        site_index = self._index("site", [site.name for site in sites])
        lanes = self._lanes(rows.lanes, site_index)
        lane_index = self._index("lane", [lane.name for lane in lanes])
        scenarios = [self._name("scenario", row[0]) for row in rows.scenarios]
        self._index("scenario", scenarios)
        demand, supply = (uniform(value, len(scenarios), len(sites)) for value in (0, UNSET))
        if any(cells for _, cells, _ in rows.scenarios):
            demand, supply = demand.copy(), supply.copy()
        changes = []
        for i, (scenario, (_, cells, changed)) in enumerate(zip(scenarios, rows.scenarios, strict=True)):
            self._cells(scenario, cells, site_index, demand[i], supply[i])
            inside = [row for row in changed if not isinstance(row[0], str) or row[0] not in rows.leaving]
            changes += [(i, *change) for change in self._changes(scenario, inside, lanes, lane_index)]
        described = [(name, *rows.terms.get(name, (None, None))) for name in scenarios if name]
        terms = self._records(Scenario, described, _named("scenario", described), set())
        known = site_index.keys() | {name for name in rows.all_sites if isinstance(name, str)}
        pairs, pair_demand, pair_supply = self._pairs(scenarios, rows.pairs, site_index.keys(), known)
        if any(row[0] for name in scenarios for row in rows.pairs.get(name, ())):
            self._check_origins(sites)
        self._check_alike(scenarios, sites, demand, pairs)
        if len({pair.product for pair in pairs}) > 1 and (pair_supply is not None or any(a.product for a in lanes)):
            self._check_sharing(sites, lanes, changes)
        shipments = self._shipments(rows.shipments, site_index.keys())
        carriers, rules = self._awards(rows, lanes, known, shipments)
        market = self._market(rows, lanes, site_index.keys(), known)
        if self._faults:
            raise InputError(self._faults)
        table = np.array(changes, dtype=np.int64).reshape(-1, 4)
        return Network.build(
            sites,
            lanes,
            scenarios,
            demand,
            supply,
            table,
            rows.unit,
            weights=[scenario.weight for scenario in terms],
            seasons=[scenario.season for scenario in terms],
            market=market,
            carriers=carriers,
            rules=rules,
            pairs=pairs,
            pair_demand=pair_demand,
            pair_supply=pair_supply,
            shipments=shipments,
        ).described(rows.provenance)

    def _report(self, item: str, breaches: Iterable[Breach]) -> None:
        for column, problem, remedy in breaches:
            self._faults.append(Fault(f"{self._network}, {item}, property {column}", problem, remedy))

    def _read(self, item: str, column: str, reader: Callable[[object], T], value: object, default: T) -> T:
        if value is None:
            return default
        try:
            return reader(value)
        except p.BadValueError as error:
            self._report(item, [Breach(column, *error.args)])
            return default

    def _name(self, item: str, value: object) -> str:
        if value is None:
            self._report(item, [Breach("name", "it is missing", "Set a name")])
        return self._read(item, "name", p.read_text, value, "")

    def _index(self, kind: str, names: list[str]) -> dict[str, int]:
        index = {name: i for i, name in enumerate(names)}
        if len(index) < len(names):
            for name in (name for name, count in Counter(names).items() if name and count > 1):
                self._report(f"{kind} {name!r}", [Breach("name", f"two {kind}s have it", "Rename or delete one")])
        return index

    def _records(self, record: type[R], rows: Rows, item: Callable[[int], str], faulty: set[int]) -> list[R]:
        """`item` names a row by its position. Those of rows with a bad value are added to `faulty`."""

        def read(column: Column, values: Sequence[object]) -> Sequence[object]:
            if column.kind is Kind.SITE:
                return values
            with suppress(p.BadValueError):
                return p.read_column(column, values)
            return [read_one(column, i, value) for i, value in enumerate(values)]

        def read_one(column: Column, row: int, value: object) -> object:
            try:
                return p.read_value(column, value)
            except p.BadValueError as error:
                self._report(item(row), [Breach(column.stored, *error.args)])
                faulty.add(row)
                return "" if column.field == "name" else 0 if column.kind is Kind.RATE else column.default

        fields = {c.field: read(c, list(map(itemgetter(i), rows))) for i, c in enumerate(columns_of(record))}
        return list(map(record, *(fields[name] for name in record.__struct_fields__)))

    def _sites(self, rows: Rows) -> list[Site]:
        item = _named("site", rows)
        sites = self._records(Site, rows, item, set())
        for i, site in enumerate(sites):
            if breaches := list(site_breaches(site)):
                self._report(item(i), breaches)
        return sites

    def _lanes(self, rows: Rows, sites: dict[str, int]) -> list[Lane]:
        def item(row: int) -> str:
            return "lane {!r} from {!r} to {!r}".format(*rows[row])

        for i, row in enumerate(rows):
            for end in row[1:3]:
                if not isinstance(end, str) or end not in sites:
                    self._outsider(item(i), end)
        faulty: set[int] = set()
        lanes = self._records(Lane, rows, item, faulty)
        for i in doubtful_lanes(lanes):
            if i not in faulty:
                self._report(item(i), lane_breaches(lanes[i]))
        return lanes

    def _shipments(self, rows: Rows, sites: Collection[str]) -> ShipmentLog:
        def item(row: int) -> str:
            return "shipment of {} from {!r} to {!r}".format(*rows[row])

        faulty: set[int] = set()
        shipments = self._records(Shipment, rows, item, faulty)
        for i, shipment in enumerate(shipments):
            for end in (shipment.origin, shipment.destination):
                if not isinstance(end, str) or end not in sites:
                    self._outsider(item(i), end)
                    faulty.add(i)
            if not shipment.units or (shipment.paid or 0) < 0:
                nothing = [Breach("units", "it is 0", "Set it to 1 or more, or delete the shipment")]
                self._report(item(i), negative_prices(shipment) if shipment.units else nothing)
        return NO_SHIPMENTS if faulty or not rows else ShipmentLog.of(shipments)

    def _market(self, rows: StoredRows, lanes: list[Lane], inside: Collection[str], known: set[str]) -> MarketHistory:
        def item(row: int) -> str:
            day, scenario, *ends = rows.spot_rates[row]
            return "spot rate of {} from {!r} to {!r}".format(day or scenario, *ends)

        before = len(self._faults)
        rates = self._records(SpotRate, rows.spot_rates, item, set())
        index = self._records(MarketIndex, rows.market_index, _named("index of", rows.market_index), set())
        for i, rate in enumerate(rates if len(self._faults) == before else ()):
            for end in {rate.origin, rate.destination} - known:
                self._outsider(item(i), end)
            self._report(item(i), negative_prices(rate) if rate.cost < 0 else ())
            if (rate.date is None) == (rate.scenario is None):
                self._report(item(i), [Breach("date", "it needs a date or a scenario", "Set one of the two")])
        market = MarketHistory() if self._faults else MarketHistory.of(rates, index).between(inside)
        for rate in market.without_a_lane(lanes):
            remedy = "Add one, or delete the route's rates"
            self._report(f"spot rate of {rate.route}", [Breach("from", "no spot lane runs on its route", remedy)])
        return market

    def _awards(
        self, rows: StoredRows, lanes: list[Lane], sites: set[str], shipments: ShipmentLog
    ) -> tuple[list[Carrier], list[Rule]]:
        if not rows.carriers and not rows.rules:
            return [], []
        sound = not self._faults  # a lane that could not be read may be the one that a rule names
        outside = [Lane("", str(a), str(b), 0, True, carrier=c and str(c)) for a, b, c in rows.all_bids]
        offers = [*lanes, *outside] if sound else []
        is_part = not {lane.route for lane in outside} <= {lane.route.of_any_product for lane in lanes}

        def checked(record: type[R], kind: str, given: Rows, breaches: Callable[[R], Iterable[Breach]]) -> list[R]:
            faulty: set[int] = set()
            item = _named(kind, given)
            records = self._records(record, given, item, faulty)
            self._index(kind, [row[0] for row in given if isinstance(row[0], str)])
            for i, found in enumerate(records):
                if sound and i not in faulty:
                    self._report(
                        item(i), (b._replace(column="name") if b.column == kind else b for b in breaches(found))
                    )
            return records

        def rule_faults(rule: Rule) -> Iterable[Breach]:
            """Of the bids outside a part, neither product nor group is known."""
            wider = msgspec.structs.replace(rule, product=None, group=None)
            return stored_rule_breaches(wider if is_part else rule, sites, bids)

        bids = Bids(offers)
        carriers = checked(Carrier, "carrier", rows.carriers, lambda carrier: carrier_breaches(carrier, bids))
        bids = Bids(offers, carriers, shipments)
        return carriers, checked(Rule, "rule", rows.rules, rule_faults)

    def _pairs(
        self, scenarios: list[str], rows: Mapping[str, Rows], inside: Collection[str], known: set[str]
    ) -> tuple[list[Route], SparseTable, Ints | None]:
        columns: dict[Route, int] = {}
        cells: list[dict[int, int]] = [{} for _ in scenarios]
        given: list[tuple[int, int, int]] = []
        for number, (scenario, found) in enumerate(zip(scenarios, cells, strict=True)):
            for origin, site, product, units, supply in rows.get(scenario, ()):
                item = f"scenario {scenario!r} at site {site!r}" + f" from {origin!r}" * bool(origin)
                if not isinstance(site, str) or site not in inside:
                    self._outsider(item, site)
                elif origin and (not isinstance(origin, str) or origin not in known):
                    problem = f"{origin!r} is not a site{did_you_mean(str(origin), known)}"
                    self._report(item, [Breach("from", problem, "Set it to a site's name")])
                elif not origin or origin in inside:
                    route = Route(origin or "", site, self._read(item, "product", p.read_text, product or None, None))
                    if (column := columns.setdefault(route, len(columns))) in found:
                        self._report(item, [Breach("demand", "it is given twice", "Keep one AT relationship")])
                    found[column] = self._read(item, "demand", p.read_quantity, units, 0)
                    if supply is not None and not origin:
                        given.append((number, column, self._read(item, "supply", p.read_limit, supply, UNSET)))
        if len(scenarios) * len(columns) > MOST_CELLS:
            problem = f"scenarios times pairs pass the limit of {MOST_CELLS:,}"
            raise InputError([Fault(self._network, problem, Message("select_a_part"))])
        entries = np.array([(i, *cell) for i, found in enumerate(cells) for cell in found.items()], dtype=np.int64)
        demand = SparseTable.summed((len(scenarios), len(columns)), *entries.reshape(-1, 3).T)
        if not given:
            return list(columns), demand, None
        supplies, (numbers, givers, amounts) = np.full(demand.shape, UNSET), np.array(given).T
        supplies[numbers, givers] = amounts
        return list(columns), demand, supplies

    def _check_origins(self, sites: list[Site]) -> None:
        for site in sites:
            self._report(f"site {site.name!r}", origin_breaches(site))

    def _check_alike(self, scenarios: list[str], sites: list[Site], plain_demand: Ints, pairs: list[Route]) -> None:
        """All demand names its origin, or none does. The same holds for its product."""
        plain = np.argwhere(plain_demand)[:MOST_FAULTS_SHOWN].tolist() if pairs and not is_uniform(plain_demand) else []
        for column, what, part in (("from", "an origin", 0), ("product", "a product", 2)):
            if not any(pair[part] for pair in pairs):
                continue
            items = [f"the demand {pair}" for pair in pairs if not pair[part]]
            items += [f"scenario {scenarios[scenario]!r} at site {sites[site].name!r}" for scenario, site in plain]
            for item in items:
                remedy = f"Give all demand {what}, or none"
                self._report(item, [Breach(column, "it is missing, though other demand has one", remedy)])

    def _check_sharing(self, sites: list[Site], lanes: list[Lane], changes: list[tuple[int, int, int, int]]) -> None:
        limits = {lane: capacity for _, lane, _, capacity in changes if capacity not in (UNSET, 0, UNLIMITED)}
        for i, lane in enumerate(lanes):
            limited = msgspec.structs.replace(lane, capacity=limits[i]) if i in limits else lane
            self._report(f"lane {lane.name!r}", shared_lane_breaches(limited))
        for site in sites:
            self._report(f"site {site.name!r}", shared_site_breaches(site))

    def _outsider(self, item: str, site: object) -> None:
        problem = f"{site!r} is not a site of this network"
        self._faults.append(Fault(f"{self._network}, {item}", problem, "Add the site to it, or delete the link"))

    def _cells(self, scenario: str, cells: Rows, sites: dict[str, int], demand: Ints, supply: Ints) -> None:
        if not cells:
            return
        names, demands, supplies = zip(*cells, strict=True)
        if set(map(type, names)) == {str} and len(known := sites.keys() & names) == len(names):
            plain_demand, plain_supply = _plain(demands, 0), _plain(supplies, UNSET)
            if plain_demand is not None and plain_supply is not None:
                columns = np.fromiter(map(sites.__getitem__, names), np.intp, len(known))
                demand[columns], supply[columns] = plain_demand, plain_supply
                return
        seen = set()
        for site, needs, gives in cells:
            item = f"scenario {scenario!r} at site {site!r}"
            if not isinstance(site, str) or site not in sites:
                self._outsider(item, site)
                continue
            if site in seen:
                self._report(item, [Breach("demand", "it is given twice", "Keep one AT relationship")])
            seen.add(site)
            demand[sites[site]] = self._read(item, "demand", p.read_quantity, needs, 0)
            supply[sites[site]] = self._read(item, "supply", p.read_limit, gives, UNSET)

    def _changes(
        self, scenario: str, rows: Rows, lanes: list[Lane], index: dict[str, int]
    ) -> Iterable[tuple[int, int, int]]:
        if (plain := _plain_changes(rows, lanes, index)) is not None:
            return plain
        changes: dict[int, tuple[int, int, int]] = {}
        for name, cost, capacity in rows:
            item = f"scenario {scenario!r}, change to lane {name!r}"
            lane = index.get(name) if isinstance(name, str) else None
            if lane is None or lane in changes:
                problem = "there is no such lane" if lane is None else "the lane is changed twice"
                self._report(item, [Breach("lane", problem, "Correct or delete the change")])
                continue
            ticks = self._read(item, "cost", p.read_money, cost, UNSET)
            units = self._read(item, "capacity", p.read_limit, capacity, UNSET)
            self._report(item, change_breaches(lanes[lane], ticks, units))
            changes[lane] = lane, ticks, units
        return changes.values()


def _named(kind: str, rows: Rows) -> Callable[[int], str]:
    return lambda row: f"{kind} {rows[row][0]!r}"


def _plain_changes(rows: Rows, lanes: list[Lane], index: dict[str, int]) -> Iterable[tuple[int, int, int]] | None:
    """The usual case at array speed: spot lanes, each named once, with exact rates from 0 up."""
    names, costs, capacities = zip(*rows, strict=True) if rows else ((), (), ())
    if set(map(type, names)) != {str} or not set(map(type, costs)) <= {float, int, type(None)}:
        return None
    if len(index.keys() & names) < len(names) or any(lanes[index[name]].contract for name in names):
        return None
    rates, limits = np.array(costs, dtype=float), _plain(capacities, UNSET)
    is_exact = (rates >= 0) & (rates < MOST_TICKS / TICKS)
    ticks = np.round(np.where(is_exact, rates, 0) * TICKS)
    if limits is None or (is_exact & (ticks / TICKS == rates)).sum() + costs.count(None) < len(costs):
        return None
    ticks_or_unset = np.where(is_exact, ticks.astype(np.int64), UNSET)
    return zip(map(index.__getitem__, names), ticks_or_unset.tolist(), limits.tolist(), strict=True)


def _plain(values: Sequence[object], default: int) -> Ints | None:
    """The usual case at array speed: only whole numbers in range, and blanks."""
    if not set(map(type, values)) <= {int, type(None)}:
        return None
    numbers = np.array(values, dtype=float)
    if ((numbers < 0) | (numbers > MOST_QUANTITY)).any():
        return None
    return np.where(np.isnan(numbers), default, numbers).astype(np.int64)
