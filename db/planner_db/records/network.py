"""A network as the stores and the readers hand it over."""

import hashlib
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Self

import msgspec
import numpy as np
from numpy.typing import NDArray

from planner_db.records.amounts import UNSET
from planner_db.records.tables import Lane as Lane
from planner_db.records.tables import Site as Site

Ints = NDArray[np.int64]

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
    demand, supply
        Scenarios by sites. A supply of `UNSET` means the site's own.
    changes
        One row for each changed lane of a scenario: scenario index, lane index, cost, capacity.
        `UNSET` leaves the lane's own value.
    unit
        How many of the user's units make one of the units held here.
    """

    sites: tuple[Site, ...]
    lanes: tuple[Lane, ...]
    scenarios: tuple[str, ...]
    demand: Ints
    supply: Ints
    changes: Ints = field(default_factory=no_changes)
    unit: Decimal = Decimal(1)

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
    ) -> Self:
        """Order valid parts by name, so that the order of rows never reaches a solver."""
        site_order = _order([site.name for site in sites])
        lane_order = _order([lane.name for lane in lanes])
        scenario_order = sorted(range(len(scenarios)), key=lambda i: natural_key(scenarios[i]))
        changes = no_changes() if changes is None else changes
        changes = changes[(changes[:, COST] != UNSET) | (changes[:, CAPACITY] != UNSET)]
        changes[:, SCENARIO] = np.argsort(scenario_order)[changes[:, SCENARIO]]
        changes[:, LANE] = np.argsort(lane_order)[changes[:, LANE]]
        cells = np.ix_(np.array(scenario_order, dtype=np.intp), np.array(site_order, dtype=np.intp))
        return cls(
            tuple(sites[i] for i in site_order),
            tuple(lanes[i] for i in lane_order),
            tuple(scenarios[i] for i in scenario_order),
            demand[cells],
            supply[cells],
            changes[np.argsort(changes[:, SCENARIO] * len(lanes) + changes[:, LANE])],
            Decimal(f"{unit.normalize():f}"),
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @cached_property
    def fingerprint(self) -> str:
        """Equal exactly for equal networks. Stored with plans, so its recipe must never change."""
        return hashlib.sha256(self._encoded).hexdigest()

    def supply_in_force(self) -> Ints:
        """Scenarios by sites, with the sites' defaults filled in."""
        defaults = np.array([site.supply for site in self.sites], dtype=np.int64)
        return np.where(self.supply == UNSET, defaults, self.supply)

    def pack(self) -> bytes:
        """The compressed form that the history and backups keep."""
        return zlib.compress(self._encoded, 1)

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        parts = msgspec.msgpack.decode(zlib.decompress(packed), type=_Packed)
        shape = len(parts.scenarios), len(parts.sites)
        return cls(
            parts.sites,
            parts.lanes,
            parts.scenarios,
            _array(parts.demand).reshape(shape),
            _array(parts.supply).reshape(shape),
            _array(parts.changes).reshape(-1, 4),
            parts.unit,
        )

    @property
    def _encoded(self) -> bytes:
        arrays = (a.astype("<i8", copy=False).tobytes() for a in (self.demand, self.supply, self.changes))
        demand, supply, changes = arrays
        parts = _Packed(1, self.sites, self.lanes, self.scenarios, demand, supply, changes, self.unit)
        return msgspec.msgpack.encode(parts)


class _Packed(msgspec.Struct):
    """Sites and lanes are arrays of their fields. A new field goes last, and is left out where unused."""

    format: int
    sites: tuple[Site, ...]
    lanes: tuple[Lane, ...]
    scenarios: tuple[str, ...]
    demand: bytes
    supply: bytes
    changes: bytes
    unit: Decimal


def _order(names: list[str]) -> list[int]:
    return sorted(range(len(names)), key=names.__getitem__)


def _array(data: bytes) -> Ints:
    return np.frombuffer(data, dtype="<i8").astype(np.int64)
