"""`planner_db.graph.transaction.Transaction` in Cypher.

Users' text only ever travels as a parameter. Writing a property is how Neo4j takes a lock.
"""

from datetime import UTC
from typing import Any, cast

import msgspec
import neo4j
from neo4j.time import DateTime

from planner_db.graph.lease import Lease
from planner_db.graph.transaction import AnyPlan, Loads, PlanState, Stage, documents_of, load_rows, revived
from planner_domain.plans import NetworkSummary, Plan, PlanFilter, PlanSummary, to_json
from planner_domain.team import AuditEvent

NETWORK = "MATCH (n:PlannerNetwork {name: $name}) "
_STATE = f"p {{{', '.join(f'.{name}' for name in PlanState.__annotations__)}}} AS state"
_LOADED = "EXISTS { (p)-[:CONTRACTS]->(l:Load) WHERE (l.load > 0 OR l.share > 0) AND l.%s = $%s }"
_FILTERS = {
    "network": "p.network = $network",
    "status": "p.status = $status",
    "approved": "p.approved = $approved",
    "since": "p.created >= $since",
    "until": "p.created < $until",
    "lane": _LOADED % ("lane", "lane"),
    "carrier": _LOADED % ("carrier", "carrier"),
}


class CypherTransaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def rows(self, query: str, /, **parameters: object) -> list[list[Any]]:
        return self._transaction.run(query, parameters).values()

    def column(self, query: str, /, **parameters: object) -> list[Any]:
        return [row[0] for row in self.rows(query, **parameters)]

    def roll_back(self) -> None:
        self._transaction.rollback()

    def time(self) -> float:
        return float(self.column("RETURN timestamp()")[0]) / 1000

    def networks(self) -> list[NetworkSummary]:
        found = self.rows(
            "MATCH (n:PlannerNetwork) WHERE n.summary IS NOT NULL RETURN n.name, n.summary ORDER BY n.imported DESC"
        )
        return [_summary(*row) for row in found]

    def network(self, name: str, *, lock: bool = False) -> NetworkSummary | None:
        if lock:
            self.rows(NETWORK + "SET n._lock = true REMOVE n._lock", name=name)
        found = self.rows(NETWORK + "WHERE n.summary IS NOT NULL RETURN n.name, n.summary", name=name)
        return _summary(*found[0]) if found else None

    def set_network(self, summary: NetworkSummary) -> None:
        self.rows(
            NETWORK + "SET n:Network, n.summary = $summary, n.imported = $imported, n.origin = $origin",
            name=summary.name,
            summary=to_json(summary),
            imported=summary.imported,
            origin=summary.origin,
        )

    def lease(self, key: str, *, lock: bool = False) -> Lease | None:
        if lock:
            self.rows("MERGE (l:PlannerLease {key: $key}) SET l._lock = true REMOVE l._lock", key=key)
        return next((lease for lease in self.leases() if lease.key == key), None)

    def leases(self) -> list[Lease]:
        found = self.column("MATCH (l:PlannerLease) RETURN l.holder")
        return [msgspec.json.decode(text, type=Lease) for text in found if text]

    def set_lease(self, key: str, lease: Lease | None) -> None:
        # A network's node stays, so that a waiting job never locks a node that is being deleted.
        if lease is None and not key.startswith("network "):
            self.rows("MATCH (l:PlannerLease {key: $key}) DELETE l", key=key)
        else:
            holder = lease and to_json(lease)
            self.rows("MATCH (l:PlannerLease {key: $key}) SET l.holder = $holder", key=key, holder=holder)

    def plan(self, plan_id: str) -> Plan | None:
        found = self.rows(f"MATCH (p:PlannerPlan {{id: $id}}) RETURN p.document, {_STATE}", id=plan_id)
        return _revived(Plan, *found[0]) if found else None

    def plans(self, wanted: PlanFilter) -> list[PlanSummary]:
        values = msgspec.structs.asdict(wanted)
        values |= {name: values[name].astimezone(UTC) for name in ("since", "until") if values[name]}
        conditions = [condition for name, condition in _FILTERS.items() if values[name] is not None]
        query = (
            f"MATCH (p:PlannerPlan) WHERE {' AND '.join(conditions) or 'true'} RETURN p.summary, {_STATE} "
            f"ORDER BY p.created DESC, p.id SKIP $offset {'' if wanted.limit is None else 'LIMIT $limit'}"
        )
        return [_revived(PlanSummary, *row) for row in self.rows(query, **values)]

    def insert_plan(self, plan: Plan) -> None:
        plain = ("id", "network", "status", "method", "gap", "worst_scenario", "created", "fingerprint")
        properties = {name: getattr(plan, name) for name in (*plain, *PlanState.__annotations__)}
        properties |= {name: float(getattr(plan, name)) for name in ("cost", "mean", "value", "bound")}
        properties |= {"objective": plan.options.objective, "award": plan.options.award}
        properties |= documents_of(plan)
        self.rows(
            NETWORK + "CREATE (n)-[:HAS_PLAN]->(p:Plan:PlannerPlan) SET p = $plan "
            "WITH p UNWIND $loads AS load CREATE (p)-[:CONTRACTS]->(l:Load:PlannerData) SET l = load",
            name=plan.network,
            plan=properties,
            loads=load_rows(plan),
        )

    def rewrite_plan(self, plan: Plan) -> None:
        self.rows("MATCH (p:PlannerPlan {id: $id}) SET p += $documents", id=plan.id, documents=documents_of(plan))

    def set_state(self, plan_ids: list[str], state: PlanState) -> None:
        self.rows("MATCH (p:PlannerPlan) WHERE p.id IN $ids SET p += $state", ids=plan_ids, state=state)

    def add_event(self, event: AuditEvent) -> None:
        query = "MERGE (e:PlannerEvent {id: $event.id}) ON CREATE SET e = $event, e:AuditEvent"
        self.rows(query, event=msgspec.structs.asdict(event))

    def events(self, network: str | None) -> list[AuditEvent]:
        query = "MATCH (e:PlannerEvent) WHERE $network IS NULL OR e.network = $network RETURN properties(e)"
        fields = AuditEvent.__struct_fields__
        found = (e | {"time": e["time"].to_native().astimezone(UTC)} for e in self.column(query, network=network))
        return [AuditEvent(**{name: event[name] for name in fields if name in event}) for event in found]

    def newest_loads(self, name: str) -> list[tuple[str, str, int, float | None]]:
        found = self.rows(
            "MATCH (p:PlannerPlan {network: $name}) WITH p ORDER BY p.created DESC "
            "MATCH (p)-[:CONTRACTS]->(l:Load) WITH p, l ORDER BY p.created DESC, l.load DESC "
            "RETURN l.lane, head(collect([p.id, l.load, l.share]))",
            name=name,
        )
        return [(lane, plan, load, share) for lane, (plan, load, share) in found]

    def write_loads(self, name: str, stage: Stage, loads: Loads, *, clear: bool) -> None:
        self.rows(
            NETWORK + "MATCH (n)-[:HAS_SITE]->()-[l:LANE]->() "
            "WITH l, CASE WHEN l.kind = 'contract' THEN $loads[toStringOrNull(l.name)] END AS load "
            f"WHERE load IS NOT NULL OR ($clear AND coalesce(l.{stage}_load, l.{stage}_share) IS NOT NULL) "
            f"SET l.{stage}_load = load[0], l.{stage}_share = load[1]",
            name=name,
            loads=loads,
            clear=clear,
        )


def _summary(name: str, text: str) -> NetworkSummary:
    return msgspec.structs.replace(msgspec.json.decode(text, type=NetworkSummary), name=name)


def _revived(kind: type[AnyPlan], text: str, stored: dict[str, Any]) -> AnyPlan:
    state = {name: v.to_native().astimezone(UTC) if isinstance(v, DateTime) else v for name, v in stored.items()}
    return revived(
        text, kind, cast(PlanState, state | {name: bool(state[name]) for name in ("out_of_date", "approved")})
    )
