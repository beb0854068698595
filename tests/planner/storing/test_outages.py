"""Real servers that go away in mid-run, and a real full disk."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.files import read
from tests.support.installation import EXAMPLE, Installation, finish
from tests.support.interference import frozen
from tests.support.networks import write_folder
from tests.support.servers import Neo4jLogin


@pytest.mark.parametrize("lost", ["postgres", "neo4j"])
def test_a_finished_solve_outlives_its_server(local_neo4j, local_postgres, tmp_path, lost):
    login, server = Neo4jLogin(local_neo4j.uri, "neo4j", local_neo4j.password), local_postgres
    server = local_neo4j if lost == "neo4j" else server
    with closing(Installation(tmp_path / "home", login, local_postgres.url)) as site:
        job = frozen(site, "solve", write_folder(tmp_path / "n"))
        server.kill()
        try:
            job.send_signal(signal.SIGCONT)
            result = finish(job)
            assert site.run("runs").code == 5
        finally:
            server.start()
        assert (result.code, result.err.startswith("Cannot use"), "the next command" in result.err) == (5, True, True)
        assert site.run("reoptimize", "n", "--json").json["counts"] == {"skipped": 1}
        (plan,), (_, run) = site.api.plans(), site.api.runs()
        assert (run.status, run.plan_id, run.cost, plan.out_of_date) == ("optimal", plan.id, 74, False)
        assert site.lane_values("planned_load") == {"C": 4}
        assert list(site.home.glob("pending/*")) == []


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", disk]
    if sys.platform != "linux" or subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("mounting a small disk needs root on Linux")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("spare", [0, 70_000])
def test_a_full_disk_is_reported_as_such_and_loses_nothing(small_disk, tmp_path, spare):
    with closing(Installation(small_disk / "home")) as site:
        plan = site.run("solve", write_folder(tmp_path / "n"), "--json").json
        with (small_disk / "filler").open("wb", buffering=0) as filler:
            filler.truncate(filler.write(bytes(4 << 20)) - spare)
        result = site.run("import", EXAMPLE)
        assert (result.code, "is full" in result.err) == (5, True)
        (small_disk / "filler").unlink()
        assert [network.name for network in site.api.networks()] == ["n"]
        assert site.run("show", plan["id"], "--json").json == plan


OUTPUTS = [
    ("template", "book.xlsx"),
    ("template", "folder"),
    ("export n", "book.xlsx"),
    ("export n", "folder"),
    ("report PLAN -o", "report.xlsx"),
    ("report PLAN -o", "report.html"),
    ("db backup", "all.zip"),
]


@pytest.fixture
def write_output(embedded, tmp_path):
    plan = embedded.api.solve(write_folder(tmp_path / "n"))
    return lambda command, path: embedded.run(*command.replace("PLAN", plan.id).split(), path)


@pytest.mark.parametrize(("command", "name"), OUTPUTS)
def test_an_output_on_a_full_disk_is_exit_2_and_leaves_no_file(write_output, small_disk, command, name):
    with (small_disk / "filler").open("wb", buffering=0) as filler:
        filler.write(bytes(4 << 20))
    result = write_output(command, small_disk / name)
    assert (result.code, f"Cannot write {small_disk / name}" in result.err, "No space" in result.err) == (2, True, True)
    assert [path.name for path in small_disk.rglob("*") if path.is_file()] == ["filler"]


@pytest.mark.parametrize(("command", "name"), OUTPUTS)
def test_an_output_that_cannot_be_a_file_is_exit_2(write_output, tmp_path, command, name):
    getattr(os, "mkfifo", Path.touch)(tmp_path / "pipe")  # Windows has no pipes among its files
    (tmp_path / name / "lanes.csv").mkdir(parents=True)
    for path in (tmp_path / "pipe" / name, tmp_path / name):
        result = write_output(command, path)
        assert (result.code, result.err.startswith(f"Cannot write {path}")) == (2, True)


def test_a_workbook_needs_no_temporary_folder_and_may_have_the_longest_name(write_output, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    longest = tmp_path / ("x" * 250 + ".xlsx")
    assert write_output("export n", longest).code == 0
    assert read(longest) == read(tmp_path / "n")
    assert write_output("report PLAN -o", tmp_path / f"x{longest.name}").code == 2
