"""The rules between a record's fields, shared by the file readers and the stores.

Single values (whole, not negative, in range) are checked where they are parsed.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from planner_db.records.amounts import UNLIMITED, UNSET
from planner_db.records.columns import columns_of
from planner_db.records.tables import Lane, Record, Site


class Breach(NamedTuple):
    """A broken rule. The caller knows the row or the node, and adds it."""

    column: str
    problem: str
    remedy: str


_CONTRACT_TERMS = [column for column in columns_of(Lane) if column.contract_only]


def doubtful_lanes(lanes: Sequence[Lane]) -> list[int]:
    """The positions of those that could have a breach. Most lanes have no optional term, and cannot."""
    terms = attrgetter("minimum", *(c.field for c in columns_of(Lane) if c.contract_only or c.price_of))
    plain = terms(Lane("", "", "", 0))
    return [i for i, lane in enumerate(lanes) if lane.cost < 0 or terms(lane) != plain]


def negative_prices(record: Record) -> Iterator[Breach]:
    for column in columns_of(type(record)):
        if column.price_of is not None and (getattr(record, column.field) or 0) < 0:
            yield Breach(column.header, "it is negative", f"Give the price of {column.price_of}, 0 or more")


def lane_breaches(lane: Lane) -> Iterator[Breach]:
    if lane.cost < 0 and lane.capacity == UNLIMITED:
        yield Breach("capacity", "a negative cost needs a finite capacity", "Give the lane a capacity")
    if lane.minimum > lane.capacity:
        problem = f"min {lane.minimum} is above the capacity {lane.capacity}"
        yield Breach("min", problem, "Lower min or raise the capacity")
    for column in () if lane.contract else _CONTRACT_TERMS:
        if getattr(lane, column.field) != column.default:
            yield Breach(column.header, f"a spot lane has no {column.header}", "Leave it blank or set kind to contract")
    if lane.signed is not None and lane.signed > lane.capacity:
        problem = f"the signed load {lane.signed} is above the capacity {lane.capacity}"
        yield Breach("signed", problem, "Correct the load or raise the capacity")
    if lane.signed is not None and lane.signed < lane.minimum:
        problem = f"the signed load {lane.signed} is below min {lane.minimum}"
        yield Breach("signed", problem, "Correct the load or lower min")
    yield from negative_prices(lane)


def site_breaches(site: Site) -> Iterator[Breach]:
    yield from negative_prices(site)
    if (site.lat is None) != (site.lon is None):
        missing = "lat" if site.lat is None else "lon"
        yield Breach(missing, "only one of lat and lon is given", "Give both or neither")
    for column, value, limit in (("lat", site.lat, 90), ("lon", site.lon, 180)):
        if value is not None and not -limit <= value <= limit:
            yield Breach(column, f"{value} is off the globe", f"Give degrees from -{limit} to {limit}")


def change_breaches(lane: Lane, cost: int, capacity: int) -> Iterator[Breach]:
    """`cost` and `capacity` are one scenario's values for `lane`, or `UNSET`."""
    if lane.contract:
        problem = f"{lane.name!r} is a contract lane, whose terms are the same in every scenario"
        yield Breach("lane", problem, "Name a spot lane")
        return
    negative = (lane.cost if cost == UNSET else cost) < 0
    if negative and (lane.capacity if capacity == UNSET else capacity) == UNLIMITED:
        yield Breach("capacity", "a negative cost needs a finite capacity", "Give the change a capacity")
