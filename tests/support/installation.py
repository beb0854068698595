"""An installation with empty stores of either kind, used as its users would."""

import json
import os
import shutil
import sqlite3
import time
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from decimal import Decimal
from io import BytesIO, TextIOWrapper
from pathlib import Path
from unittest.mock import patch

import psycopg
import pytest

from planner import Planner, Settings
from planner.cli.main import run
from tests.support.forking import started
from tests.support.systems import words_of

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "central-europe"


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_float=Decimal)

    @property
    def next_command(self):
        """The arguments of the command that a refusal ends with."""
        return words_of(self.err.splitlines()[-1])[1:]


class Installation:
    def __init__(self, home, neo4j=None, postgres=None):
        self.home, self.neo4j, self.postgres = home, neo4j, postgres
        self.variables = {"PLANNER_HOME": str(home), "PLANNER_WORKERS": "1"}
        if neo4j:
            login = {"NEO4J_URI": neo4j.uri, "NEO4J_USERNAME": neo4j.username, "NEO4J_PASSWORD": neo4j.password}
            self.variables |= login
        if postgres:
            self.variables["PLANNER_SQL_URL"] = postgres
        self.notices = []
        self.api = Planner(Settings.from_environment(self.variables), notify=self.notices.append)
        self._processes = []
        self.wipe()

    def wipe(self):
        self.api.close()
        shutil.rmtree(self.home, ignore_errors=True)
        if self.neo4j:
            self.neo4j.clear()
        if self.postgres:
            self.history_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")

    def close(self):
        self.api.close()
        for process in self._processes:
            process.close()

    @property
    def stores(self):
        return self.api._stores()

    def run(self, *arguments, **variables):
        """The command line, in this process."""
        out, err = (TextIOWrapper(BytesIO(), "utf-8", write_through=True) for _ in range(2))
        with patch.dict(os.environ, self.variables | variables), redirect_stdout(out), redirect_stderr(err):
            code = run(list(map(str, arguments)))
        return Result(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())

    def spawn(self, *arguments, module="planner", **variables):
        """The command line, as a process of its own."""
        process = started(module, [*map(str, arguments)], {**os.environ, **self.variables, **variables}, ROOT)
        self._processes.append(process)
        return process

    def graph_sql(self, statement, *values):
        return _sqlite(self.home / "graph.sqlite", statement, values)

    def history_sql(self, statement):
        if not self.postgres:
            return _sqlite(self.home / "history.sqlite", statement, ())
        with psycopg.connect(self.postgres) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def set_lane(self, lane, column, value):
        """An edit in the store, as a planner would make it."""
        if self.neo4j:
            self.neo4j.cypher(f"MATCH (:Site)-[l:LANE {{name: $lane}}]->() SET l.{column} = $v", lane=lane, v=value)
        else:
            self.graph_sql(f"UPDATE lanes SET {column} = ? WHERE name = ?", value, lane)

    def lane_values(self, column):
        if self.neo4j:
            rows = self.neo4j.cypher(f"MATCH (:PlannerNetwork)-[:HAS_SITE]->()-[l:LANE]->() RETURN l.name, l.{column}")
        else:
            rows = self.graph_sql(f"SELECT name, {column} FROM lanes")
        return {name: value for name, value in rows if value is not None}


def _sqlite(file, statement, values):
    with closing(sqlite3.connect(file, timeout=60)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def finish(process):
    """For a command whose output fits into a pipe."""
    return Result(process.wait(), process.stdout.read(), process.stderr.read())


def wait_for(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.03)
    return found


def _installation(request, tmp_path, servers):
    logins = [request.getfixturevalue(name) for name in ("neo4j_login", "postgres_url")] if servers else []
    return closing(Installation(tmp_path / ("servers" if servers else "embedded"), *logins))


@pytest.fixture
def embedded(request, tmp_path):
    with _installation(request, tmp_path, servers=False) as installation:
        yield installation


@pytest.fixture
def servers(request, tmp_path):
    """Neo4j with PostgreSQL."""
    with _installation(request, tmp_path, servers=True) as installation:
        yield installation


@pytest.fixture(params=["embedded", "servers"])
def each(request):
    return request.getfixturevalue(request.param)
