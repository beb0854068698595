"""One row of each input table, and with it the one declaration of each column.

Money is in ticks. A new field goes last and has a default, which keeps earlier fingerprints.
"""

from decimal import Decimal
from typing import Annotated, Literal, NamedTuple, get_args

import msgspec

from planner_domain.amounts import UNLIMITED, UNSET
from planner_domain.columns import Column, Kind

_LANE = "laneid lanename"
_FROM = "origin source fromsite shipfrom"
_TO = "destination dest target tosite shipto"
_COST = "rate price unitcost unitprice unitrate costperunit priceperunit rateperunit tariff freightrate"
_CAPACITY = "cap max maximum maxcapacity maxvolume maxload limit"
_SITE = "location node place sitename siteid siteno sitecode store storeid storeno customer customerid facility"
_SCENARIO = "week month period day scenarioname scenarioid"
_CARRIER = "subcontractor haulier hauler carriername"
_MIN_AWARD = "minimumaward"
_FEE = "fixedfee contractfee awardfee"
_PRODUCT = "equipment equipmenttype trailertype"
_GROUP = "carriergroup carriertype"
_ACCEPTANCE = "acceptancerate tenderacceptance tenderacceptancerate"

Measure = Literal["load", "spend", "share", "carriers"]
MEASURES: tuple[Measure, ...] = get_args(Measure)
EACH = "*"
"""In place of a name, it repeats a rule for each carrier, group, site or product."""
INCUMBENT = "incumbent"
"""The group of the bids whose carrier hauled on their route in the shipment log."""


class Route(NamedTuple):
    """An origin, a destination, and a product where products are kept apart.

    The origin is empty for the demand of one product that any supply may serve.
    """

    origin: str
    destination: str
    product: str | None = None

    def __str__(self) -> str:
        return f"{self.origin} > " * bool(self.origin) + self.destination + f" ({self.product})" * bool(self.product)

    @property
    def sort_key(self) -> tuple[str, str, str]:
        return self.origin, self.destination, self.product or ""

    @property
    def of_any_product(self) -> "Route":
        return Route(self.origin, self.destination)


class Record(msgspec.Struct, frozen=True, gc=False, array_like=True):
    """A row whose fields are all columns."""


class Site(Record, frozen=True):
    """A place."""

    name: Annotated[str, Column(Kind.TEXT, f"{_SITE} name", header="site", stored="name", needed="site's name")]
    supply: Annotated[int, Column(Kind.AT_MOST, spelt_out=True)] = 0
    unmet_cost: Annotated[
        int | None, Column(Kind.RATE, "unmetrate unmetprice shortagecost", price_of="a unit not delivered")
    ] = None
    lat: Annotated[float | None, Column(Kind.DEGREES, "latitude")] = None
    lon: Annotated[float | None, Column(Kind.DEGREES, "longitude lng long")] = None
    region: Annotated[str | None, Column(Kind.TEXT)] = None
    throughput: Annotated[int, Column(Kind.AT_MOST, "capacity maxthroughput throughputlimit")] = UNLIMITED
    handling_cost: Annotated[int, Column(Kind.RATE, "handling handlingrate", price_of="handling one unit")] = 0


class Lane(Record, frozen=True):
    """A directed connection."""

    name: Annotated[str, Column(Kind.TEXT, f"{_LANE} id name", header="lane", stored="name")]
    origin: Annotated[str, Column(Kind.SITE, _FROM, header="from", stored="origin", needed="site it starts at")]
    destination: Annotated[str, Column(Kind.SITE, _TO, header="to", stored="destination", needed="site it ends at")]
    cost: Annotated[int, Column(Kind.RATE, _COST, needed="cost of one unit")]
    contract: Annotated[
        bool, Column(Kind.LANE_KIND, "type lanetype lanekind", header="kind", spelt_out=True, before="cost")
    ] = False
    capacity: Annotated[int, Column(Kind.AT_MOST, _CAPACITY)] = UNLIMITED
    minimum: Annotated[int, Column(Kind.AT_LEAST, "minimum minload minvolume minflow", header="min")] = 0
    signed: Annotated[int | None, Column(Kind.EXACTLY, "signedload signedvolume", contract_only=True)] = None
    shortfall_cost: Annotated[
        int | None,
        Column(Kind.RATE, "shortfall shortfallrate shortfallprice", price_of="a unit not shipped", contract_only=True),
    ] = None
    carrier: Annotated[str | None, Column(Kind.TEXT, _CARRIER)] = None
    min_award: Annotated[int, Column(Kind.AT_LEAST, _MIN_AWARD, contract_only=True)] = 0
    fee: Annotated[int, Column(Kind.LUMP_SUM, _FEE, price_of="having the contract", contract_only=True)] = 0
    product: Annotated[str | None, Column(Kind.TEXT, _PRODUCT)] = None
    group: Annotated[str | None, Column(Kind.TEXT, _GROUP, contract_only=True)] = None
    acceptance: Annotated[Decimal | None, Column(Kind.FRACTION, _ACCEPTANCE, contract_only=True)] = None

    @property
    def route(self) -> Route:
        return Route(self.origin, self.destination, self.product)


class Demand(Record, frozen=True):
    """What a site needs and gives in a scenario. A network holds these rows as arrays."""

    scenario: Annotated[str, Column(Kind.TEXT, _SCENARIO, needed="scenario")]
    site: Annotated[str, Column(Kind.TEXT, f"{_SITE} destination", needed="site")]
    demand: Annotated[int, Column(Kind.AT_LEAST, "quantity qty volume units", spelt_out=True)] = 0
    supply: Annotated[int, Column(Kind.AT_MOST)] = UNSET
    origin: Annotated[str | None, Column(Kind.TEXT, _FROM, header="from")] = None
    product: Annotated[str | None, Column(Kind.TEXT, _PRODUCT)] = None


class Shipment(Record, frozen=True):
    """Units that moved on one day, and the money for all of them. A network holds these rows as a `ShipmentLog`."""

    date: Annotated[str, Column(Kind.DAY, "shipdate shipmentdate pickupdate loaddate", needed="date")]
    origin: Annotated[str, Column(Kind.SITE, _FROM, header="from", stored="origin", needed="site it started at")]
    destination: Annotated[str, Column(Kind.SITE, _TO, header="to", stored="destination", needed="site it went to")]
    product: Annotated[str | None, Column(Kind.TEXT, _PRODUCT)] = None
    carrier: Annotated[str | None, Column(Kind.TEXT, _CARRIER)] = None
    units: Annotated[int, Column(Kind.AT_LEAST, "loads", spelt_out=True)] = 1
    paid: Annotated[int | None, Column(Kind.LUMP_SUM, "amountpaid totalpaid", price_of="the shipment")] = None


class LaneChange(Record, frozen=True):
    """A spot lane's terms in one scenario. A network holds these rows as an array."""

    scenario: Annotated[str, Column(Kind.TEXT, _SCENARIO, needed="scenario")]
    lane: Annotated[str, Column(Kind.TEXT, _LANE, needed="lane")]
    cost: Annotated[int, Column(Kind.RATE, _COST)] = UNSET
    capacity: Annotated[int, Column(Kind.AT_MOST, _CAPACITY)] = UNSET


class Scenario(Record, frozen=True):
    """How likely a scenario is, relative to the others, and the season that it belongs to."""

    name: Annotated[str, Column(Kind.TEXT, f"{_SCENARIO} name", header="scenario", stored="name", needed="scenario")]
    weight: Annotated[Decimal, Column(Kind.WEIGHT, "probability likelihood", spelt_out=True)] = Decimal(1)
    season: Annotated[str | None, Column(Kind.TEXT)] = None


class SpotRate(Record, frozen=True):
    """A route's spot rate from a `date` or a `scenario` on."""

    origin: Annotated[str, Column(Kind.TEXT, _FROM, header="from", needed="site it starts at")]
    destination: Annotated[str, Column(Kind.TEXT, _TO, header="to", needed="site it ends at")]
    cost: Annotated[int, Column(Kind.RATE, f"{_COST} spot spotrate", needed="cost of one unit", price_of="a unit")]
    date: Annotated[str | None, Column(Kind.DAY, before="origin")] = None
    scenario: Annotated[str | None, Column(Kind.TEXT, _SCENARIO, before="origin")] = None
    product: Annotated[str | None, Column(Kind.TEXT, _PRODUCT, before="cost")] = None

    @property
    def route(self) -> Route:
        return Route(self.origin, self.destination, self.product)

    def is_for(self, lane: Lane) -> bool:
        is_same_product = self.product == lane.product or None in (self.product, lane.product)
        return not lane.contract and self.route[:2] == lane.route[:2] and is_same_product


class MarketIndex(Record, frozen=True):
    """The level of spot rates from a `date` on."""

    date: Annotated[str, Column(Kind.DAY, _SCENARIO + " scenario", needed="date")]
    index: Annotated[Decimal, Column(Kind.LEVEL, "marketindex indexvalue value level", needed="index")]


class Carrier(Record, frozen=True):
    """Terms for the total load of a carrier's contract lanes, and the group and acceptance of those that have none."""

    name: Annotated[str, Column(Kind.TEXT, f"{_CARRIER} name", header="carrier", stored="name", needed="carrier")]
    min_award: Annotated[int, Column(Kind.AT_LEAST, _MIN_AWARD)] = 0
    fee: Annotated[int, Column(Kind.LUMP_SUM, _FEE, price_of="working with the carrier")] = 0
    group: Annotated[str | None, Column(Kind.TEXT, _GROUP)] = None
    acceptance: Annotated[Decimal | None, Column(Kind.FRACTION, _ACCEPTANCE)] = None


class Rule(Record, frozen=True):
    """A limit on the loads of the contract lanes that it matches; see `rules.Bids.scopes`.

    Its limits are lots for a load, money (not ticks) for spend, a fraction for a share, and a count of carriers.
    """

    name: Annotated[str, Column(Kind.TEXT, "rulename name", header="rule", stored="name")]
    measure: Annotated[Measure, Column(Kind.MEASURE, needed="measure: load, spend, share or carriers")]
    carrier: Annotated[str | None, Column(Kind.TEXT, _CARRIER)] = None
    origin: Annotated[str | None, Column(Kind.TEXT, _FROM, header="from")] = None
    destination: Annotated[str | None, Column(Kind.TEXT, _TO, header="to")] = None
    minimum: Annotated[Decimal | None, Column(Kind.RULE_LIMIT, "minimum atleast", header="min")] = None
    maximum: Annotated[Decimal | None, Column(Kind.RULE_LIMIT, "maximum atmost", header="max")] = None
    product: Annotated[str | None, Column(Kind.TEXT, _PRODUCT)] = None
    group: Annotated[str | None, Column(Kind.TEXT, _GROUP)] = None


RECORDS: dict[str, type[Record]] = {
    "lanes": Lane,
    "demand": Demand,
    "sites": Site,
    "changes": LaneChange,
    "scenarios": Scenario,
    "carriers": Carrier,
    "rules": Rule,
    "shipments": Shipment,
    "spot_rates": SpotRate,
    "market_index": MarketIndex,
}
GROWING = "scenarios", "changes", "shipments", "spot_rates", "market_index"
"""The tables that get new rows as time passes. Such a row is no edit."""
