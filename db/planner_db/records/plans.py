"""Plans and runs. Their fields are the JSON that outside programs read, so they only ever grow."""

import secrets
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import msgspec

from planner_db.records.selection import Selection

Method = Literal["auto", "min-cost-flow", "sp-flow", "sp-dp", "sp-greedy", "scenario-generation", "mip"]
PlanStatus = Literal["optimal", "feasible", "infeasible", "unknown"]
RUNNING = "running"

_ENCODER = msgspec.json.Encoder(decimal_format="number")


def to_json(value: object) -> str:
    """Money comes out as a number with exactly its digits."""
    return _ENCODER.encode(value).decode()


def new_id(kind: str) -> str:
    """The leading letter keeps a spreadsheet from taking an id for a number."""
    return kind + secrets.token_hex(6)


def now() -> datetime:
    return datetime.now(UTC)


def in_lots(load: int, old: Decimal, new: Decimal) -> int | float:
    if old == new:
        return load
    lots = load * Fraction(old) / Fraction(new)
    return int(lots) if lots.denominator == 1 else float(lots)


class Options(msgspec.Struct, frozen=True, kw_only=True):
    """How a plan was asked for."""

    method: Method = "auto"
    gap: float = 1e-4
    time_limit: float | None = None
    regions: tuple[str, ...] = ()
    scenarios: str | None = None

    @property
    def selection(self) -> Selection:
        return Selection(tuple(sorted(set(self.regions))), self.scenarios)


class Explanation(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Why there is no plan, or why one scenario cannot be served."""

    message: str
    scenarios: tuple[str, ...]
    sites: tuple[str, ...] | None = None
    lanes: tuple[str, ...] | None = None
    shortfall: int | None = None
    remedies: tuple[str, ...] = ()


class ScenarioResult(msgspec.Struct, frozen=True, omit_defaults=True):
    """A scenario's cheapest total under given loads; None where it cannot be served."""

    cost: Decimal | None
    flows: dict[str, int] | None = None
    unmet: dict[str, int] | None = None
    explanation: Explanation | None = None


class Contract(msgspec.Struct, frozen=True):
    """A contract lane's load, with its terms as they stood."""

    lane: str
    origin: str
    destination: str
    carrier: str | None
    load: int
    rate: Decimal
    capacity: int | None
    signed: bool


class PlanSummary(msgspec.Struct, frozen=True, kw_only=True):
    """A plan without its loads. `id` is None for a result that was not stored."""

    id: str | None
    network: str
    method: str
    series_parallel: bool
    status: PlanStatus
    cost: Decimal | None
    bound: Decimal | None
    gap: float | None
    seconds: float
    worst_scenario: str | None
    created: datetime
    fingerprint: str
    options: Options
    version: str
    unit: Decimal = Decimal(1)
    out_of_date: bool = False
    approved: bool = False
    approved_by: str | None = None
    approved_at: datetime | None = None


class Plan(PlanSummary, frozen=True, kw_only=True):
    """`loads` names every contract lane, `contracts` only those with a load."""

    loads: dict[str, int]
    contracts: tuple[Contract, ...]
    scenarios: dict[str, ScenarioResult]
    deciding_scenarios: tuple[str, ...] = ()
    explanation: Explanation | None = None

    def loads_in(self, unit: Decimal) -> dict[str, int | float]:
        """The same quantities in lots of another size, where they need not be whole."""
        return {lane: in_lots(load, self.unit, unit) for lane, load in self.loads.items()}

    @property
    def summary(self) -> PlanSummary:
        return PlanSummary(**{name: getattr(self, name) for name in PlanSummary.__struct_fields__})


class PlanFilter(msgspec.Struct, frozen=True, kw_only=True):
    """`lane` and `carrier` match plans that give them a load. `until` is exclusive."""

    network: str | None = None
    status: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    lane: str | None = None
    carrier: str | None = None
    approved: bool | None = None
    limit: int | None = None
    offset: int = 0


class NetworkSummary(msgspec.Struct, frozen=True, kw_only=True):
    """A stored network as it was last imported. `revision` is new with every import."""

    name: str
    origin: str
    imported: datetime
    revision: str
    fingerprint: str
    sites: int
    lanes: int
    scenarios: int
    unit: Decimal = Decimal(1)


class Run(msgspec.Struct, frozen=True, kw_only=True):
    """One attempt to solve. `status` is a plan's status, or running, skipped, failed or died."""

    id: str
    network: str
    command: str
    status: str
    started: datetime
    finished: datetime | None = None
    options: Options
    version: str
    fingerprint: str | None = None
    method: str | None = None
    cost: Decimal | None = None
    bound: Decimal | None = None
    plan_id: str | None = None
    timings: dict[str, float] = {}
    message: str | None = None
