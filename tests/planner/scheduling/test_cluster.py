"""`reoptimize` and backtests on a real Dask cluster, parts of which are lost."""

import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import distributed
import pytest

from devtools.neo4j_server import free_port
from planner.planning import trials
from tests.support.histories import noisy, write_history
from tests.support.installation import EXAMPLE, finish, wait_for
from tests.support.interference import freeze_after_solving
from tests.support.networks import DEMAND, write_folder

pytestmark = pytest.mark.slow


class Cluster:
    """The first worker to solve a network freezes before it stores the plan."""

    def __init__(self, installation, folder, workers):
        port, self._marker = free_port(), folder / "frozen"
        self.address = f"tcp://127.0.0.1:{port}"
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        self.scheduler = installation.spawn("scheduler", *local, "--port", port, module="dask")
        for _ in range(workers):
            installation.spawn("worker", self.address, *local, "--no-nanny", "--nthreads", 1, module="dask")
        with distributed.Client(self.address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(workers)
            client.run(freeze_after_solving, str(self._marker))

    def frozen_worker(self):
        return int(wait_for(lambda: self._marker.exists() and self._marker.read_text()))


def test_a_dask_cluster_gives_the_same_plans_though_a_worker_is_killed(each, tmp_path):
    paths = [EXAMPLE, *(write_folder(tmp_path / f"n{i}", demand=DEMAND.replace("4", str(i))) for i in range(4))]
    expected = {each.api.import_network(path).name: each.api.solve(path, dry_run=True).loads for path in paths}
    cluster = Cluster(each, tmp_path, workers=2)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(each.api.reoptimize, scheduler=cluster.address)
        os.kill(cluster.frozen_worker(), signal.SIGKILL)
        outcomes = running.result(120)
    assert {outcome.network: each.api.plan(outcome.plan).loads for outcome in outcomes} == expected
    assert len(each.api.plans()) == len(paths)
    assert [run.status for run in each.api.runs()].count("died") == 1


@pytest.fixture
def cluster(embedded, tmp_path):
    for name in "ab":
        embedded.api.import_network(write_folder(tmp_path / name))
    return Cluster(embedded, tmp_path, workers=1)


@pytest.mark.parametrize("trouble", ["has no worker", "no longer answers"])
def test_the_job_ends_when_the_last_worker_dies_or_the_scheduler_hangs(embedded, cluster, monkeypatch, trouble):
    for limit in ("WORKER_SECONDS",) if trouble == "has no worker" else ("ANSWER_SECONDS", "CONNECT_SECONDS"):
        monkeypatch.setattr(f"planner.scheduling.dask_client.{limit}", 2)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(embedded.api.reoptimize, scheduler=cluster.address)
        worker = cluster.frozen_worker()
        os.kill(*(worker, signal.SIGKILL) if trouble == "has no worker" else (cluster.scheduler.pid, signal.SIGSTOP))
        outcomes = running.result(120)
    assert [(o.status, o.exit_code, trouble in o.message) for o in outcomes] == [("failed", 5, True)] * 2


@pytest.mark.parametrize("ending", ["SIGKILL", "SIGTERM"])
def test_a_scheduler_that_goes_away_is_exit_5_without_a_traceback(embedded, cluster, ending):
    command = "reoptimize", "--all", "--scheduler", cluster.address, "--json", "--log-json"
    job = embedded.spawn(*command, module="tests.support.impatient")
    cluster.frozen_worker()
    cluster.scheduler.send_signal(signal.Signals[ending])
    result = finish(job)
    assert (result.code, result.json["counts"]) == (5, {"failed": 2})
    assert all(cluster.address in outcome["message"] for outcome in result.json["networks"])
    assert all(line.startswith("{") and json.loads(line)["event"] for line in result.err.splitlines()), result.err


def test_an_unreachable_scheduler_is_exit_5(embedded, monkeypatch):
    monkeypatch.setattr("planner.scheduling.dask_client.CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        result = embedded.run("reoptimize", "--all", "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (result.code, "Cannot reach the Dask scheduler" in result.err) == (5, True)


def test_trials_on_a_cluster_give_the_same_answer_even_once_it_is_lost(embedded, tmp_path, monkeypatch):
    folder, cluster = write_history(tmp_path / "n", noisy([50] * 30)), Cluster(embedded, tmp_path, workers=1)
    test = partial(embedded.api.backtest, folder, train=20, test=5)
    recommend = partial(embedded.api.recommend, folder, horizon=5, dry_run=True)
    tested, advice = test(), recommend().advice
    embedded.notices.clear()
    with monkeypatch.context() as patch:
        patch.setattr(trials.TrialRunner, "__init__", lambda *_: None)  # so that no trial can run here
        assert test(scheduler=cluster.address) == tested
        assert recommend(scheduler=cluster.address).advice == advice
    assert not any("Dask" in notice for notice in embedded.notices)

    monkeypatch.setattr("planner.scheduling.dask_client.CONNECT_SECONDS", 2)
    assert test(scheduler=cluster.address, progress=lambda _: cluster.scheduler.kill()) == tested
    assert "run here" in embedded.notices[-1]
