"""`planner_db.graph.transaction.Transaction` in SQLite. A writing transaction locks the whole file."""

import time
from operator import itemgetter
from typing import Any, cast

import msgspec
import sqlalchemy as sa

from planner_db.connecting import trail
from planner_db.connecting.sql import Exact, Moment
from planner_db.graph.lease import Lease
from planner_db.graph.transaction import AnyPlan, Loads, PlanState, Stage, documents_of, load_rows, revived
from planner_domain.plans import NetworkSummary, Plan, PlanFilter, PlanSummary, to_json
from planner_domain.team import AuditEvent


def _table(name: str, plain: str, **typed: Any) -> sa.TableClause:
    return sa.table(name, *map(sa.column, plain.split()), *(sa.column(n, kind) for n, kind in typed.items()))


NETWORKS = _table("networks", "name summary", imported=Moment)
LEASES = _table("leases", "key holder")
LOADS = _table("loads", "plan_id lane load carrier rate share hauled season")
PLANS = _table(
    "plans",
    "id network status approved_by replaced_by summary document",
    created=Moment,
    approved_at=Moment,
    replaced_at=Moment,
    cost=Exact,
    bound=Exact,
    out_of_date=sa.Boolean,
    approved=sa.Boolean,
)
_IS_AWARDED = sa.or_(LOADS.c.load > 0, LOADS.c.share > 0)
_STATE = [PLANS.c[name] for name in PlanState.__annotations__]


class SqliteTransaction:
    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection

    def time(self) -> float:
        return time.time()

    def networks(self) -> list[NetworkSummary]:
        found = self.connection.scalars(sa.select(NETWORKS.c.summary).order_by(NETWORKS.c.imported.desc()))
        return [msgspec.json.decode(text, type=NetworkSummary) for text in found]

    def network(self, name: str, *, lock: bool = False) -> NetworkSummary | None:
        text = self.connection.scalar(sa.select(NETWORKS.c.summary).where(NETWORKS.c.name == name))
        return None if text is None else msgspec.json.decode(text, type=NetworkSummary)

    def set_network(self, summary: NetworkSummary) -> None:
        row = {"name": summary.name, "imported": summary.imported, "summary": to_json(summary)}
        self.connection.execute(NETWORKS.insert().prefix_with("OR REPLACE"), row)

    def lease(self, key: str, *, lock: bool = False) -> Lease | None:
        return next((lease for lease in self.leases() if lease.key == key), None)

    def leases(self) -> list[Lease]:
        return [msgspec.json.decode(text, type=Lease) for text in self.connection.scalars(sa.select(LEASES.c.holder))]

    def set_lease(self, key: str, lease: Lease | None) -> None:
        self.connection.execute(LEASES.delete().where(LEASES.c.key == key))
        if lease is not None:
            self.connection.execute(LEASES.insert(), {"key": key, "holder": to_json(lease)})

    def plan(self, plan_id: str) -> Plan | None:
        found = self._revived(sa.select(PLANS.c.document, *_STATE).where(PLANS.c.id == plan_id), Plan)
        return found[0] if found else None

    def plans(self, wanted: PlanFilter) -> list[PlanSummary]:
        query = sa.select(PLANS.c.summary, *_STATE).order_by(PLANS.c.created.desc(), PLANS.c.id)
        for name in ("network", "status", "approved"):
            if (value := getattr(wanted, name)) is not None:
                query = query.where(PLANS.c[name] == value)
        if wanted.since is not None:
            query = query.where(PLANS.c.created >= wanted.since)
        if wanted.until is not None:
            query = query.where(PLANS.c.created < wanted.until)
        for name in ("lane", "carrier"):
            if (value := getattr(wanted, name)) is not None:
                loaded = sa.exists().where(LOADS.c.plan_id == PLANS.c.id, _IS_AWARDED, LOADS.c[name] == value)
                query = query.where(loaded)
        return self._revived(query.limit(wanted.limit).offset(wanted.offset), PlanSummary)

    def insert_plan(self, plan: Plan) -> None:
        documents = documents_of(plan)
        fields = {name: getattr(plan, name) for name in set(PLANS.c.keys()) - documents.keys()}
        self.connection.execute(PLANS.insert(), fields | documents)
        # Most lanes have no load, and the driver binds their blanks far more slowly than values.
        rows = [row | {"season": row["season"] or ""} for row in load_rows(plan)]
        blank = ("lane", "load", "share") if plan.shares else ("lane", "load", "season")
        for columns, loaded in ((blank, False), (tuple(LOADS.c.keys())[1:], True)):
            values_of = itemgetter(*columns)
            if values := [(plan.id, *values_of(row)) for row in rows if bool(row["load"] or row["share"]) == loaded]:
                insert = f"INSERT INTO loads (plan_id, {', '.join(columns)}) VALUES (?{', ?' * len(columns)})"
                self.connection.exec_driver_sql(insert, values)

    def rewrite_plan(self, plan: Plan) -> None:
        self.connection.execute(PLANS.update().where(PLANS.c.id == plan.id).values(documents_of(plan)))

    def set_state(self, plan_ids: list[str], state: PlanState) -> None:
        if plan_ids:
            update = PLANS.update().where(PLANS.c.id == sa.bindparam("plan")).values(**state)
            self.connection.execute(update, [{"plan": plan_id} for plan_id in plan_ids])

    def add_event(self, event: AuditEvent) -> None:
        trail.add_event(self.connection, event)

    def events(self, network: str | None) -> list[AuditEvent]:
        return trail.events(self.connection, network)

    def newest_loads(self, name: str) -> list[tuple[str, str, int, float | None]]:
        by_plan = (
            sa.select(LOADS.c.lane, LOADS.c.plan_id, sa.func.max(LOADS.c.load), LOADS.c.share, PLANS.c.created)
            .where(LOADS.c.plan_id == PLANS.c.id, PLANS.c.network == name)
            .group_by(LOADS.c.plan_id, LOADS.c.lane)
            .subquery()
        )
        # In SQLite, plain columns beside max() come from the row that holds the maximum.
        query = sa.select(*tuple(by_plan.c)[:4], sa.func.max(by_plan.c.created)).group_by(by_plan.c.lane)
        return [(row[0], row[1], row[2], row[3]) for row in self.connection.execute(query)]

    def write_loads(self, name: str, stage: Stage, loads: Loads, *, clear: bool) -> None:
        update = f"UPDATE lanes SET {stage}_load = ?, {stage}_share = ? WHERE network = ?"
        if clear:
            self.connection.exec_driver_sql(update, (None, None, name))
        if loads:
            rows = [(*award, name, lane) for lane, award in loads.items()]
            self.connection.exec_driver_sql(f"{update} AND name = ? AND kind = 'contract'", rows)

    def _revived(self, query: "sa.Select[Any]", kind: type[AnyPlan]) -> list[AnyPlan]:
        rows = self.connection.execute(query)
        return [revived(row[0], kind, cast(PlanState, {c.name: row._mapping[c] for c in _STATE})) for row in rows]
