import re
import sqlite3
import threading
from collections.abc import Callable, Iterable
from itertools import islice, repeat
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa

import planner_migrations as migrations
from planner_db.connecting.sql import SQLITE_PATIENCE_SECONDS, SqlStore
from planner_db.graph.embedded import unedited
from planner_db.graph.embedded.transaction import SqliteTransaction
from planner_db.graph.store import GraphStore
from planner_db.graph.transaction import Transaction
from planner_domain import properties as p
from planner_domain.assembly import StoredRows
from planner_domain.network import Network
from planner_domain.plans import NetworkSummary, PlanFilter, to_json
from planner_domain.selection import Selection
from planner_domain.team import AuditEvent

T = TypeVar("T")
ROWS_A_BATCH = 50_000
_OF_A_NETWORK = (
    "spot_rates",
    "market_index",
    "unedited",
    "sites",
    "lanes",
    "scenarios",
    "carriers",
    "rules",
    "demand",
    "shipments",
    "changes",
)
_PLAIN, _OF_A_ROUTE = """ AND "from" = '' AND product = '' """, """ AND ("from" > '' OR product > '') """


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(f"[{column}]" for column in columns)


def _insert(connection: sa.Connection, table: str, network: str, columns: tuple[str, ...], rows: list[p.Row]) -> None:
    """Leaves out the columns that are blank throughout: the driver binds None far more slowly than a value."""
    by_column = ((column, list(map(itemgetter(i), rows))) for i, column in enumerate(columns))
    used = {column: values for column, values in by_column if values.count(None) < len(rows)}
    insert = f"INSERT INTO {table} (network, {_listed(used)}) VALUES (?{', ?' * len(used)})"
    connection.exec_driver_sql(insert, list(zip(repeat(network), *used.values())))


class EmbeddedStore(SqlStore, GraphStore[SqliteTransaction]):
    def __init__(self, file: Path) -> None:
        super().__init__(sa.URL.create("sqlite", database=str(file)), migrations.GRAPH)
        self.kind = "embedded"
        self._watcher: sqlite3.Connection | None = None
        self._watching = threading.Lock()

    def transact(self, work: Callable[[SqliteTransaction], T], *, write: bool = False) -> T:
        with self.connection(write=write) as connection:
            return work(SqliteTransaction(connection))

    def stamp(self) -> object:
        # SQLite counts only the commits of other connections, so this one never writes.
        with self._watching, self._translating():
            self._watcher = self._watcher or sqlite3.connect(
                self.location, SQLITE_PATIENCE_SECONDS, check_same_thread=False
            )
            return self._watcher.execute("PRAGMA data_version").fetchall()

    def close(self) -> None:
        if self._watcher is not None:
            self._watcher.close()
            self._watcher = None
        super().close()

    def put_network(
        self, summary: NetworkSummary, network: Network, replacing: str | None, event: AuditEvent | None = None
    ) -> None:
        name, sites, scenarios = summary.name, network.sites, network.scenarios
        demand = (
            (scenario, sites[site].name, needs, gives)
            for i, scenario in enumerate(scenarios)
            for site, needs, gives in p.demand_rows(network, i)
        )
        pairs = (
            (scenario, origin, site, product or "", *amounts)
            for i, scenario in enumerate(scenarios)
            for origin, site, product, *amounts in p.pair_rows(network, i)
        )
        changes = ((scenarios[s], network.lanes[a].name, *terms) for s, a, *terms in p.change_rows(network))
        tables: list[tuple[str, tuple[str, ...], Iterable[p.Row]]] = [
            ("sites", p.SITE_COLUMNS, p.rows_of(sites)),
            ("lanes", p.LANE_COLUMNS, p.rows_of(network.lanes)),
            ("scenarios", p.SCENARIO_COLUMNS, p.scenario_rows(network)),
            ("carriers", p.CARRIER_COLUMNS, p.rows_of(network.carriers)),
            ("rules", p.RULE_COLUMNS, p.rows_of(network.rules)),
            ("demand", ("scenario", "site", "demand", "supply"), demand),
            ("demand", ("scenario", "from", "site", "product", "demand", "supply"), pairs),
            ("shipments", p.SHIPMENT_COLUMNS, network.shipments.rows()),
            ("spot_rates", p.SPOT_RATE_COLUMNS, p.rows_of(network.market.spot_rates)),
            ("market_index", p.INDEX_COLUMNS, p.rows_of(network.market.index)),
            ("changes", ("scenario", "lane", "cost", "capacity"), changes),
        ]
        with self.connection(write=True) as connection:
            tx = SqliteTransaction(connection)
            self._require_revision(tx, name, replacing)
            with unedited.importing(connection, name, network.fingerprint):
                for table in {table for table, _, _ in tables}:
                    connection.exec_driver_sql(f"DELETE FROM {table} WHERE network = ?", (name,))
                for table, columns, rows in tables:
                    remaining = iter(rows)
                    while batch := list(islice(remaining, ROWS_A_BATCH)):
                        _insert(connection, table, name, columns, batch)
            tx.set_network(summary)
            self._reattach_plans(tx, name, network)
            if event is not None:
                tx.add_event(event)

    def remove(self, name: str, plan_ids: list[str] | None, check: Callable[[Transaction], AuditEvent]) -> None:
        with self.connection(write=True) as connection:
            tx = SqliteTransaction(connection)
            tx.add_event(check(tx))
            connection.exec_driver_sql("PRAGMA secure_delete = ON")  # or the rates would stay in the file's free pages
            for plan_id in [str(x.id) for x in tx.plans(PlanFilter(network=name))] if plan_ids is None else plan_ids:
                connection.exec_driver_sql("DELETE FROM loads WHERE plan_id = ?", (plan_id,))
                connection.exec_driver_sql("DELETE FROM plans WHERE id = ?", (plan_id,))
            if plan_ids is not None:
                self._after_pruning(tx, name)
                return
            for table in _OF_A_NETWORK:
                connection.exec_driver_sql(f"DELETE FROM {table} WHERE network = ?", (name,))
            connection.exec_driver_sql("DELETE FROM networks WHERE name = ?", (name,))

    def known_fingerprint(self, name: str) -> str | None:
        with self.connection() as connection:
            return unedited.fingerprint_of(connection, name)

    def _rows(self, name: str, selection: Selection) -> tuple[StoredRows, str, object] | None:
        stamp, pattern = self.stamp(), re.compile(selection.scenario_pattern)
        in_regions = (
            "(SELECT name FROM sites WHERE network = :name AND region IN (SELECT value FROM json_each(:regions)))"
        )
        values = {"name": name, "regions": to_json(selection.regions)}

        def inside(*columns: str) -> str:
            return "".join(f" AND {column} IN {in_regions}" for column in columns if selection.regions)

        with self.connection() as connection:
            if (summary := SqliteTransaction(connection).network(name)) is None:
                return None
            # The driver's own rows: wrapping millions of them would double the time.
            driver: sqlite3.Connection = connection.connection.driver_connection  # type: ignore[assignment]
            driver.create_function("selected", 1, lambda text: bool(pattern.fullmatch(str(text))))

            def select(columns: str, table: str, condition: str, scenario: object = None) -> list[Any]:
                query = f"SELECT {columns} FROM {table} WHERE network = :name{condition}"
                return driver.execute(query, values | {"scenario": scenario}).fetchall()

            lanes_inside = (
                f" AND lane IN (SELECT name FROM lanes WHERE network = :name{inside('origin', 'destination')})"
            )
            of_scenario = " AND scenario = :scenario"
            terms = {row[0]: row[1:] for row in select(_listed(p.SCENARIO_COLUMNS), "scenarios", " AND selected(name)")}
            scenarios = [
                (
                    scenario,
                    select("site, demand, supply", "demand", of_scenario + _PLAIN + inside("+site"), scenario),
                    select(
                        "lane, cost, capacity",
                        "changes",
                        of_scenario + lanes_inside * bool(selection.regions),
                        scenario,
                    ),
                )
                for scenario in terms
            ]
            by_route, of_pairs = "[from], site, product, demand, supply", of_scenario + _OF_A_ROUTE + inside("+site")
            rows = StoredRows(
                summary.unit,
                select(_listed(p.SITE_COLUMNS), "sites", inside("name")),
                select(_listed(p.LANE_COLUMNS), "lanes", inside("origin", "destination")),
                scenarios,
                terms=terms,
                pairs={scenario: select(by_route, "demand", of_pairs, scenario) for scenario in terms},
                shipments=select(_listed(p.SHIPMENT_COLUMNS), "shipments", inside("origin", "destination")),
                carriers=select(_listed(p.CARRIER_COLUMNS), "carriers", ""),
                rules=select(_listed(p.RULE_COLUMNS), "rules", ""),
                spot_rates=select(_listed(p.SPOT_RATE_COLUMNS), "spot_rates", ""),
                market_index=select(_listed(p.INDEX_COLUMNS), "market_index", ""),
                provenance=summary.provenance,
            )
            if selection.regions and rows.refer_to_names:
                rows.all_sites = [site for (site,) in select("name", "sites", "")]
                rows.all_bids = select("DISTINCT origin, destination, carrier", "lanes", " AND kind = 'contract'")
        return rows, summary.revision, stamp
