"""Records as the plain values that people see and edit in a store, and those values read back."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import starmap, zip_longest
from typing import Any

import msgspec
import numpy as np

from planner_domain.amounts import (
    LEAST_WEIGHT,
    MOST_QUANTITY,
    MOST_TICKS,
    MOST_WEIGHT,
    TICKS,
    UNLIMITED,
    UNSET,
    storable,
)
from planner_domain.columns import Column, Kind, columns_of, stored_names
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.tables import MEASURES, Carrier, Lane, MarketIndex, Record, Rule, Scenario, Shipment, Site, SpotRate

SITE_COLUMNS, LANE_COLUMNS = stored_names(Site), stored_names(Lane)
SCENARIO_COLUMNS, CARRIER_COLUMNS, RULE_COLUMNS = stored_names(Scenario), stored_names(Carrier), stored_names(Rule)
SHIPMENT_COLUMNS = stored_names(Shipment)
SPOT_RATE_COLUMNS, INDEX_COLUMNS = stored_names(SpotRate), stored_names(MarketIndex)

Value = str | int | float | None
Row = tuple[Value, ...]


def rows_of(records: Sequence[Record]) -> Iterator[Row]:
    """Records of one type, in the order of its columns."""
    return zip(*shown_columns(records).values(), strict=True)


def shown_columns(records: Sequence[Record]) -> dict[str, Sequence[Value]]:
    """Records of one type, under their stored names."""
    if not records:
        return {}
    record = type(records[0])
    # One pass over the records, which lie scattered in memory.
    fields = dict(zip(record.__struct_fields__, zip(*map(msgspec.structs.astuple, records), strict=True), strict=True))
    return {column.stored: _shown_column(column, fields[column.field]) for column in columns_of(record)}


def _shown_column(column: Column, fields: tuple[Any, ...]) -> Sequence[Value]:
    if not column.spelt_out and fields.count(column.default) == len(fields):
        return [None] * len(fields)
    if column.kind not in _SHOW and column.default is None:
        return fields
    shown = {field: _shown(column, field) for field in set(fields)}
    return list(map(shown.__getitem__, fields))


def demand_rows(network: Network, scenario: int) -> Iterator[tuple[int, int, Value]]:
    """Site index, demand and supply, for the sites of which the scenario says anything. Not its pairs."""
    if network.has_origins:
        return iter(())
    demand, supply = network.site_demand[scenario], network.supply[scenario]
    sites = np.flatnonzero((demand != 0) | (supply != UNSET))
    return zip(sites.tolist(), demand[sites].tolist(), map(_limit, supply[sites].tolist()), strict=True)


def pair_rows(network: Network, scenario: int) -> Iterator[tuple[str, str, str | None, int, Value]]:
    """Origin, site, product, demand and supply, for the routes of which the scenario says anything."""
    if network.pair_supply is None:
        said, demand = network.route_demand.row(scenario)
        supply = np.full(len(said), UNSET)
    else:
        said = np.flatnonzero((network.pair_demand[scenario] != 0) | (network.pair_supply[scenario] != UNSET))
        demand, supply = network.pair_demand[scenario, said], network.pair_supply[scenario, said]
    amounts: Iterator[tuple[int, int, int]] = zip(said.tolist(), demand.tolist(), supply.tolist(), strict=True)
    routes = ((network.pairs[pair], needs, gives) for pair, needs, gives in amounts)
    return ((own.origin, own.destination, own.product, needs, _limit(gives)) for own, needs, gives in routes)


def scenario_rows(network: Network) -> Iterator[Row]:
    return rows_of(list(starmap(Scenario, zip_longest(network.scenarios, network.weights, network.seasons))))


def change_rows(network: Network) -> Iterator[tuple[int, int, float | None, Value]]:
    """Scenario index, lane index, cost and capacity."""
    for scenario, lane, cost, capacity in network.changes.tolist():
        yield scenario, lane, None if cost == UNSET else _money(cost), _limit(capacity)


def _shown(column: Column, field: Any) -> Value:
    if field == column.default and not column.spelt_out:
        return None
    shown: Value = _SHOW[column.kind](field) if column.kind in _SHOW else field
    return shown


def _money(ticks: int) -> float:
    return ticks / TICKS


def _limit(units: int) -> int | str | None:
    return None if units == UNSET else "unlimited" if units == UNLIMITED else units


def _number(number: Decimal) -> int | float:
    return int(number) if number == int(number) else float(number)


_SHOW: dict[Kind, Callable[[Any], Value]] = {
    Kind.LANE_KIND: lambda contract: "contract" if contract else "spot",
    Kind.RATE: _money,
    Kind.LUMP_SUM: _money,
    Kind.WEIGHT: _number,
    Kind.LEVEL: _number,
    Kind.FRACTION: _number,
    Kind.RULE_LIMIT: _number,
    Kind.AT_MOST: _limit,
}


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


def read_decimal(value: object) -> Decimal:
    """A number, or a text such as '30%'."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,20}(\.[0-9]{1,20})? ?%", value):
        return storable(Decimal(value[:-1]) / 100)
    return storable(Decimal(repr(read_number(value))))


def read_weight(value: object) -> Decimal:
    return checked_weight(read_decimal(value))


def checked_weight(weight: Decimal) -> Decimal:
    if weight <= 0:
        raise BadValueError(f"a weight of {weight:f} is not above 0", Message("exclude_instead"))
    if not LEAST_WEIGHT <= weight <= MOST_WEIGHT:
        raise BadValueError(f"a weight of {weight:.3g} is out of range", "Give one from 1e-30 to 1e12")
    return weight


def read_level(value: object) -> Decimal:
    if not 0 < (level := read_decimal(value)) <= MOST_WEIGHT:
        raise BadValueError(f"{value} is not a level above 0", "Give the index itself, such as 104.5, not its change")
    return level


def read_fraction(value: object) -> Decimal:
    if not 0 <= (fraction := read_decimal(value)) <= 1:
        raise BadValueError(f"{value} is not from 0 to 1", "Write nine tenths as 0.9 or '90%'")
    return fraction


def read_day(value: object) -> str:
    """Text such as 2024-01-31, or the store's own type for a date."""
    try:
        return date.fromisoformat(str(value)).isoformat()
    except ValueError:
        raise BadValueError(f"{value!r} is not a date", "Write it as in '2024-01-31'") from None


def read_measure(value: object) -> object:
    if value not in MEASURES:
        raise BadValueError(f"{value!r} is not a measure", "Set it to 'load', 'spend', 'share' or 'carriers'")
    return value


_READ: dict[Kind, Callable[[object], object]] = {
    Kind.TEXT: read_text,
    Kind.LANE_KIND: read_is_contract,
    Kind.RATE: read_money,
    Kind.LUMP_SUM: read_money,
    Kind.WEIGHT: read_weight,
    Kind.LEVEL: read_level,
    Kind.MEASURE: read_measure,
    Kind.RULE_LIMIT: read_decimal,
    Kind.AT_MOST: read_limit,
    Kind.AT_LEAST: read_quantity,
    Kind.EXACTLY: read_quantity,
    Kind.DEGREES: read_number,
    Kind.FRACTION: read_fraction,
    Kind.DAY: read_day,
}


def read_value(column: Column, value: object) -> Any:
    """What a record holds for a plain value. Raises `BadValueError`."""
    if value is not None:
        return _READ[column.kind](value)
    if column.needed is not None or column.field == "name":
        raise BadValueError("it is missing", f"Set the {column.needed or 'name'}")
    return column.default


def read_column(column: Column, values: Sequence[object]) -> list[Any]:
    """`read_value` of each, though each distinct one is looked at only once."""
    if values and values.count(None) == len(values):
        return [read_value(column, None)] * len(values)
    if not set(map(type, values)) <= {str, int, float, type(None)}:  # True would pass for 1, and a list has no hash
        return [read_value(column, value) for value in values]
    fields = {value: read_value(column, value) for value in set(values)}
    return list(map(fields.__getitem__, values))
