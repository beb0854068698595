"""A network as MessagePack: for its fingerprint, and compressed for the history and backups."""

import hashlib
import secrets
import zlib
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Generic, TypeVar

import msgspec
import numpy as np

from planner_domain.amounts import UNSET
from planner_domain.columns import columns_of
from planner_domain.market import NO_MARKET, MarketHistory
from planner_domain.rounding import Ints
from planner_domain.shipments import NO_SHIPMENTS, ShipmentLog
from planner_domain.sparse import SparseTable, as_bytes, uniform
from planner_domain.tables import Carrier, Lane, Record, Route, Rule, Site

SiteRow = TypeVar("SiteRow")
LaneRow = TypeVar("LaneRow")
CarrierRow = TypeVar("CarrierRow")
RuleRow = TypeVar("RuleRow")
PairRow = TypeVar("PairRow")


class _Packed(msgspec.Struct, Generic[SiteRow, LaneRow, CarrierRow, RuleRow, PairRow], omit_defaults=True):
    """Records are arrays of their fields. A new field goes last, and is left out where unused."""

    format: int
    sites: tuple[SiteRow, ...]
    lanes: tuple[LaneRow, ...]
    scenarios: tuple[str, ...]
    demand: bytes
    supply: bytes
    changes: bytes
    unit: Decimal
    weights: tuple[Decimal, ...] = ()
    carriers: tuple[CarrierRow, ...] = ()
    rules: tuple[RuleRow, ...] = ()
    pairs: tuple[PairRow, ...] = ()
    pair_demand: bytes = b""
    pair_supply: bytes = b""
    shipments: bytes = b""


class _PackedLater(_Packed[Site, Lane, Carrier, Rule, Route]):
    """A class of its own, since a sixteenth field changes the first bytes, and with them every fingerprint."""

    seasons: tuple[str | None, ...] = ()
    market: MarketHistory = NO_MARKET
    route_cells: bytes | None = None
    """The places and then the values of the routes' demand. It stands for `demand` and `pair_demand`."""


def fields_in_use(records: Sequence[Record], record: type[Record], last_of_first_release: str) -> msgspec.Raw:
    """The records as an array of arrays, without those later fields at the end that none of them uses."""
    fields, rows = record.__struct_fields__, list(map(msgspec.structs.astuple, records))
    first, width = fields.index(last_of_first_release) + 1, len(fields)
    defaults, ends = {c.field: c.default for c in columns_of(record)}, {row[first:] for row in rows}
    while width > first and all(end[width - 1 - first] == defaults[fields[width - 1]] for end in ends):
        width -= 1
    return msgspec.Raw(msgspec.msgpack.encode([row[:width] for row in rows]))


def fingerprint(network: Any) -> str:
    """Of a `Network` with its demand and supply written out in full, though they are never held so."""
    tables = network.demand_at_sites() if network.pairs else network.site_demand, network.supply, network.route_demand
    mark, digest = secrets.token_bytes(16), hashlib.sha256()
    demand, supply, by_pair = (msgspec.Raw(mark) if own.shape[0] * own.shape[1] else b"" for own in tables)
    encoded = _encoded(network, demand, supply, by_pair, network.shipments.digest if network.shipments else b"", None)
    first, *pieces = encoded.split(mark)
    digest.update(first)
    for table, piece in zip((own for own in tables if own.shape[0] * own.shape[1]), pieces, strict=True):
        digest.update(_header_of_bytes(8 * table.shape[0] * table.shape[1]))
        for chunk in as_bytes(table):
            digest.update(chunk)
        digest.update(piece)
    return digest.hexdigest()


def packed(network: Any) -> bytes:
    routes, shipments = network.route_demand, network.shipments.pack() if network.shipments else b""
    demand, supply = (
        b"" if network.pairs else _bytes(network.site_demand),
        b"" if network.has_origins else _bytes(network.supply),
    )
    cells = _bytes(np.append(routes.places, routes.values)) if network.pairs else None
    return zlib.compress(_encoded(network, demand, supply, b"", shipments, cells), 1)


def unpacked(data: bytes) -> dict[str, Any]:
    """The fields of the `Network`."""
    parts = msgspec.msgpack.decode(zlib.decompress(data), type=_PackedLater)
    shape, by_pair = (len(parts.scenarios), len(parts.sites)), (len(parts.scenarios), len(parts.pairs))
    if parts.route_cells is None:
        routes = SparseTable.of(_array(parts.pair_demand).reshape(by_pair))
    else:
        routes = SparseTable(by_pair, *_array(parts.route_cells).reshape(2, -1))
    as_they_are = "sites", "lanes", "scenarios", "unit", "weights", "carriers", "rules", "pairs", "seasons", "market"
    return {name: getattr(parts, name) for name in as_they_are} | {
        "site_demand": _array(parts.demand).reshape(shape) if parts.demand else uniform(0, *shape),
        "supply": _array(parts.supply).reshape(shape) if parts.supply else uniform(UNSET, *shape),
        "changes": _array(parts.changes).reshape(-1, 4),
        "route_demand": routes,
        "pair_supply": _array(parts.pair_supply).reshape(by_pair) if parts.pair_supply else None,
        "shipments": ShipmentLog.unpack(parts.shipments) if parts.shipments else NO_SHIPMENTS,
    }


def _encoded(
    network: Any, demand: object, supply: object, by_pair: object, shipments: bytes, cells: bytes | None
) -> bytes:
    fields: Any = (
        *(1, *network.encoded_records, network.scenarios, demand, supply, _bytes(network.changes), network.unit),
        network.weights if network.is_weighted else (),
        network.carriers and fields_in_use(network.carriers, Carrier, "fee"),
        network.rules and fields_in_use(network.rules, Rule, "maximum"),
        network.pairs if network.products else tuple(pair[:2] for pair in network.pairs),
        by_pair,
        b"" if network.pair_supply is None else _bytes(network.pair_supply),
        shipments,
    )
    is_later = network.seasons or network.market or cells is not None
    fields = (*fields, network.seasons, network.market or NO_MARKET, cells) if is_later else fields
    return msgspec.msgpack.encode((_PackedLater if is_later else _Packed)(*fields))


def _header_of_bytes(count: int) -> bytes:
    """As MessagePack begins so many bytes."""
    kind, width = (0xC4, 1) if count < 1 << 8 else (0xC5, 2) if count < 1 << 16 else (0xC6, 4)
    return bytes([kind]) + count.to_bytes(width, "big")


def _bytes(array: Ints) -> bytes:
    return array.astype("<i8", copy=False).tobytes()


def _array(data: bytes) -> Ints:
    return np.frombuffer(data, dtype="<i8").astype(np.int64)
