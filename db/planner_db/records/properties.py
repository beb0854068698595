"""Records as the plain values that people see and edit in a store, and those values read back."""

import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from planner_db.records.amounts import MOST_QUANTITY, MOST_TICKS, TICKS, UNLIMITED, UNSET
from planner_db.records.network import Lane, Network, Site

SITE_COLUMNS = ("name", "supply", "unmet_cost", "lat", "lon", "region")
LANE_COLUMNS = (
    "name", "origin", "destination", "kind", "cost", "capacity", "min", "signed", "shortfall_cost", "carrier",
)  # fmt: skip

Value = str | int | float | None
Row = tuple[Value, ...]


def site_row(site: Site) -> Row:
    return site.name, _limit(site.supply), _money(site.unmet_cost), site.lat, site.lon, site.region


def lane_row(lane: Lane) -> Row:
    return (
        lane.name,
        lane.origin,
        lane.destination,
        "contract" if lane.contract else "spot",
        _money(lane.cost),
        None if lane.capacity == UNLIMITED else lane.capacity,
        lane.minimum or None,
        lane.signed,
        _money(lane.shortfall_cost),
        lane.carrier,
    )


def demand_rows(network: Network, scenario: int) -> Iterator[tuple[int, int, Value]]:
    """Site index, demand and supply, for the sites of which the scenario says anything."""
    demand, supply = network.demand[scenario], network.supply[scenario]
    sites = np.flatnonzero((demand != 0) | (supply != UNSET))
    return zip(sites.tolist(), demand[sites].tolist(), map(_limit, supply[sites].tolist()), strict=True)


def change_rows(network: Network) -> Iterator[tuple[int, int, float | None, Value]]:
    """Scenario index, lane index, cost and capacity."""
    for scenario, lane, cost, capacity in network.changes.tolist():
        yield scenario, lane, None if cost == UNSET else _money(cost), _limit(capacity)


def _money(ticks: int | None) -> float | None:
    return None if ticks is None else ticks / TICKS


def _limit(units: int) -> int | str | None:
    return None if units == UNSET else "unlimited" if units == UNLIMITED else units


class BadValueError(Exception):
    """Its arguments are the problem and the remedy."""


def read_text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise BadValueError(f"{value!r} is not a name", "Set it to a text in quotes")
    return value


def read_number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise BadValueError(f"{value!r} is not a number", "Set it to a number, without quotes")
    return float(value)


def read_money(value: object) -> int:
    """Takes the noise of float arithmetic, as in `SET l.cost = l.cost * 1.1`, but no fifth decimal."""
    number = read_number(value)
    if abs(number) > MOST_TICKS / TICKS:
        raise BadValueError(f"{value} is too large for exact arithmetic", "Use a larger unit of money")
    ticks = round(number * TICKS)
    if ticks / TICKS != number:
        ticks = round(Decimal(number) * TICKS)
        if not math.isclose(ticks / TICKS, number, rel_tol=1e-14, abs_tol=1e-11):
            raise BadValueError(f"{value} has more than four decimals", "Round it, as in round(x, 4)")
    return ticks


def read_quantity(value: object) -> int:
    number = read_number(value)
    if number < 0:
        raise BadValueError(f"{value} is negative", "Set it to 0 or more")
    if number > MOST_QUANTITY:
        raise BadValueError(f"{value} is too large for exact arithmetic", "Plan in larger lots")
    if not number.is_integer():
        raise BadValueError(f"{value} is not a whole number", "Round it, as in toInteger(ceil(x))")
    return int(number)


def read_limit(value: object) -> int:
    return UNLIMITED if value in ("unlimited", math.inf) else read_quantity(value)


def read_is_contract(value: object) -> bool:
    if value not in ("spot", "contract"):
        raise BadValueError(f"{value!r} is not a kind of lane", "Set it to 'spot' or 'contract'")
    return value == "contract"
