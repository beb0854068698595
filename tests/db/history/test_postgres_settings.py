"""Databases that were not created with the planner in mind."""

from contextlib import closing
from datetime import UTC, datetime

import psycopg
import pytest

from planner import Planner, Settings, StoreError
from planner_db.connecting.sql import CONNECT_SECONDS
from tests.support.installation import Installation
from tests.support.networks import write_folder


@pytest.fixture
def database(postgres_url, tmp_path):
    def create(encoding, *settings):
        admin.execute(f"CREATE DATABASE odd TEMPLATE template0 LOCALE 'C' ENCODING '{encoding}'")
        for setting in settings:
            admin.execute(f"ALTER DATABASE odd SET {setting}")
        return closing(Installation(tmp_path / "home", postgres=postgres_url.rpartition("/")[0] + "/odd"))

    with psycopg.connect(postgres_url, autocommit=True) as admin:
        yield create
        admin.execute("DROP DATABASE IF EXISTS odd WITH (FORCE)")


@pytest.mark.parametrize(
    "settings",
    [
        ["SQL_ASCII"],
        ["LATIN1"],
        ["UTF8", "client_encoding = 'LATIN1'", "bytea_output = 'escape'", "standard_conforming_strings = off"],
        ["UTF8", "DateStyle = 'German, DMY'", "TimeZone = 'Asia/Kolkata'"],
        ["WIN1252", "DateStyle = 'SQL, MDY'", "default_transaction_isolation = 'serializable'"],
    ],
    ids=" ".join,
)
def test_runs_come_back_as_they_were(database, tmp_path, settings):
    began, path = datetime.now(UTC), write_folder(tmp_path / "Köln", demand="scenario,site,demand\n夏,b,4\n")
    with database(*settings) as site:
        plan = site.api.solve(path, scenarios="夏*")
        (run,) = site.api.runs("Köln")
        assert (run.network, run.cost, run.options.scenarios) == ("Köln", 24, "夏*")
        assert began <= run.started <= plan.created <= run.finished
        assert site.stores.input_of(plan).scenarios == ("夏",)


@pytest.mark.parametrize(("encoding", "kept"), [("LATIN1", r"\u590f"), ("SQL_ASCII", "夏")])
def test_a_message_outside_the_encoding_is_still_recorded(database, tmp_path, encoding, kept):
    path = write_folder(tmp_path / "n", "from,to,cost,capacity\na,b,1,1\n", "scenario,site,demand\n夏,b,4\n")
    with database(encoding) as site:
        assert site.run("solve", path).code == 3
        (run,) = site.api.runs()
        assert (run.status, kept in run.message) == ("infeasible", True)


def test_a_network_name_outside_the_encoding_is_explained(database, tmp_path):
    with database("LATIN1") as site:
        result = site.run("solve", write_folder(tmp_path / "Łódź"))
        assert (result.code, "LATIN1" in result.err, "ENCODING 'UTF8'" in result.err) == (5, True, True)
        assert site.api.plans() == []


@pytest.mark.parametrize(("query", "seconds"), [("", CONNECT_SECONDS), ("?connect_timeout=45", 45)])
def test_a_timeout_in_the_url_reaches_the_driver(monkeypatch, tmp_path, query, seconds):
    asked = []

    def connect(*_, **options):
        asked.append(int(options["connect_timeout"]))
        raise psycopg.OperationalError("no server")

    monkeypatch.setattr(psycopg, "connect", connect)
    with pytest.raises(StoreError), Planner(Settings(home=tmp_path, sql_url=f"postgresql://127.0.0.1/p{query}")) as api:
        api.runs()
    assert set(asked) == {seconds}
