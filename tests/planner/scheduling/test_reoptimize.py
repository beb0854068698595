import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import distributed
import pytest

from devtools.neo4j_server import free_port
from tests.support.installation import EXAMPLE, wait_for
from tests.support.interference import freeze_after_solving
from tests.support.networks import DEMAND, LANES, write_folder


@pytest.fixture
def approved(each, tmp_path):
    return each.api.approve(each.api.solve(write_folder(tmp_path / "n"), gap=0.05, method="mip").id)


def test_an_unchanged_network_is_skipped_and_the_skip_recorded(each, approved):
    (outcome,) = each.api.reoptimize()
    assert (outcome.status, outcome.plan, outcome.approved.verdict) == ("skipped", approved.id, "holds")
    assert [(run.command, run.status) for run in each.api.runs()] == [("reoptimize", "skipped"), ("solve", "optimal")]
    assert each.api.reoptimize(gap=0)[0].status == "solved"


def test_a_changed_network_is_solved_with_its_options_and_never_approved(each, approved):
    each.set_lane("S", "cost", 1)
    (outcome,) = each.api.reoptimize()
    assert each.api.plan(outcome.plan).options == approved.options
    assert (outcome.cost, outcome.approved.verdict, outcome.approved.cost, outcome.approved.saving) == (
        9,
        "beatable",
        29,
        20,
    )
    assert [plan.id for plan in each.api.plans(approved=True)] == [approved.id]
    assert (each.lane_values("planned_load"), each.lane_values("contracted_load")) == ({"C": 0}, {"C": 4})
    verdicts = [each.api.reoptimize(min_saving=saving)[0].approved.verdict for saving in (0.6, 0.7, 19, 20)]
    assert verdicts == ["beatable", "holds", "beatable", "holds"]


def test_loads_in_force_are_kept_when_others_are_no_better(each, approved):
    each.set_lane("S", "cost", 1)
    each.api.reoptimize()
    each.set_lane("S", "cost", 6)
    assert each.api.plan(each.api.reoptimize()[0].plan).loads == approved.loads


def test_an_approved_plan_can_become_unservable(each, approved, tmp_path):
    each.api.import_network(write_folder(tmp_path / "n", demand=DEMAND + "slump,b,1\n"))
    result = each.run("reoptimize", "--all", "--json")
    verdict = result.json["networks"][0]["approved"]
    assert (result.code, verdict["verdict"], verdict["unserved"]) == (0, "unservable", ["slump"])
    assert each.run("reoptimize", "--all", "--strict").code == 3


def test_one_failing_network_does_not_stop_the_others(embedded, tmp_path):
    for name, lanes in (("a", LANES.replace("S,", "broken,")), ("b", LANES.replace("10,", "10,1")), ("c", LANES)):
        embedded.api.import_network(write_folder(tmp_path / name, lanes=lanes))
    embedded.set_lane("broken", "cost", "?")
    result = embedded.run("reoptimize", "a", "b", "c", "missing", "--json", "--log-json")
    endings = [(outcome["status"], outcome["exit_code"]) for outcome in result.json["networks"]]
    assert endings == [("failed", 2), ("infeasible", 3), ("solved", 0), ("failed", 2)]
    assert result.code == result.json["exit_code"] == 2
    assert [json.loads(line)["event"] for line in result.err.splitlines()] == ["started", *["network"] * 4, "finished"]
    assert embedded.run("reoptimize").code == 2


def test_a_dask_cluster_gives_the_same_plans_though_a_worker_is_killed(each, tmp_path):
    paths = [EXAMPLE, *(write_folder(tmp_path / f"n{i}", demand=DEMAND.replace("4", str(i))) for i in range(4))]
    expected = {each.api.import_network(path).name: each.api.solve(path, dry_run=True).loads for path in paths}
    port, marker = free_port(), tmp_path / "frozen"
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    each.spawn("scheduler", *local, "--port", port, module="dask")
    for _ in range(2):
        each.spawn("worker", address, *local, "--no-nanny", "--nthreads", 1, module="dask")
    with distributed.Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2)
        client.run(freeze_after_solving, str(marker))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(each.api.reoptimize, scheduler=address)
        os.kill(int(wait_for(lambda: marker.exists() and marker.read_text())), signal.SIGKILL)
        outcomes = running.result(120)
    assert {outcome.network: each.api.plan(outcome.plan).loads for outcome in outcomes} == expected
    assert len(each.api.plans()) == len(paths)
    assert [run.status for run in each.api.runs()].count("died") == 1


def test_an_unreachable_scheduler_is_exit_5(embedded, monkeypatch):
    monkeypatch.setattr("planner.scheduling.cluster.CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        result = embedded.run("reoptimize", "--all", "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (result.code, "Cannot reach the Dask scheduler" in result.err) == (5, True)
