"""What a graph store must be able to do inside one transaction."""

from datetime import datetime
from decimal import Decimal
from typing import Literal, Protocol, TypedDict, TypeVar, get_args

import msgspec
from msgspec.structs import asdict

from planner_db.graph.lease import Lease
from planner_domain.plans import NetworkSummary, Plan, PlanFilter, PlanSummary, to_json
from planner_domain.team import AuditEvent

Stage = Literal["planned", "contracted"]
AWARD_PROPERTIES = tuple(f"{stage}_{what}" for stage in get_args(Stage) for what in ("load", "share"))
Loads = dict[str, tuple[int | float | None, float | None]]
"""For each lane its load and its share, of which one is None."""
AnyPlan = TypeVar("AnyPlan", bound=PlanSummary)


class PlanState(TypedDict, total=False):
    """The fields of a plan that change after it is stored."""

    out_of_date: bool
    approved: bool
    approved_by: str | None
    approved_at: datetime | None
    replaced_by: str | None
    replaced_at: datetime | None


class Transaction(Protocol):
    def time(self) -> float:
        """The store's clock, in seconds."""

    def networks(self) -> list[NetworkSummary]:
        """Newest first."""

    def network(self, name: str, *, lock: bool = False) -> NetworkSummary | None:
        """With `lock`, other writers of this network wait for the end of the transaction."""

    def set_network(self, summary: NetworkSummary) -> None: ...

    def lease(self, key: str, *, lock: bool = False) -> Lease | None: ...

    def leases(self) -> list[Lease]: ...

    def set_lease(self, key: str, lease: Lease | None) -> None: ...

    def plan(self, plan_id: str) -> Plan | None: ...

    def plans(self, wanted: PlanFilter) -> list[PlanSummary]:
        """Newest first."""

    def insert_plan(self, plan: Plan) -> None: ...

    def rewrite_plan(self, plan: Plan) -> None:
        """Replace the JSON that a plan is stored as. Its loads and its state stay."""

    def set_state(self, plan_ids: list[str], state: PlanState) -> None: ...

    def add_event(self, event: AuditEvent) -> None:
        """Doing so twice is harmless."""

    def events(self, network: str | None) -> list[AuditEvent]: ...

    def newest_loads(self, name: str) -> list[tuple[str, str, int, float | None]]:
        """Each lane, the newest plan that covers it, and its largest load and its share there."""

    def write_loads(self, name: str, stage: Stage, loads: Loads, *, clear: bool) -> None:
        """Set the stage's load and share on the named contract lanes, and with `clear` remove them from all others."""


def revived(document: str, kind: type[AnyPlan], state: PlanState) -> AnyPlan:
    """A plan from the JSON it was stored as and its present state."""
    return msgspec.structs.replace(msgspec.json.decode(document, type=kind), **state)


def documents_of(plan: Plan) -> dict[str, str]:
    """The JSON that lists read, and the JSON of the whole plan."""
    return {"summary": to_json(plan.summary), "document": to_json(plan)}


def load_rows(plan: Plan) -> list[dict[str, object]]:
    """One row for each contract lane and season. Those with a load also carry what people filter and sum by."""
    rows = (asdict(award).items() for award in plan.awards_by_season())
    return [{name: float(value) if isinstance(value, Decimal) else value for name, value in row} for row in rows]


def loads_of(plan: Plan, unit: Decimal) -> Loads:
    """In lots of `unit`."""
    return {a.lane: (a.load, None) if a.share is None else (None, float(a.share)) for a in plan.lane_awards(unit)}
