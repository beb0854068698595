"""Jobs over HTTP. One that must stay under way is made to wait for a lock that the test holds."""

import signal
import threading
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from benchmarks.families import repositioning
from planner.files.writing.export import write_network
from planner.web.working.child import Watch
from planner.web.working.tasks import do_job
from planner_db.graph.store import network_key
from planner_domain.jobs import Job, JobProgress
from planner_domain.plans import now
from tests.support.histories import noisy, write_history
from tests.support.installation import wait_for
from tests.support.networks import DEMAND, LANES, TENDER, write_folder


def held(installation, name):
    return installation.stores.graph.hold(network_key(name), "test")


def test_from_an_upload_to_an_approval_and_a_job_that_a_restart_cuts_off(each, serve):
    web = serve(each, "--write")
    assert web.upload("n", {"lanes.csv": LANES, "demand.csv": DEMAND}).status_code == 201
    done = web.ended(web.start("n", gap=0, objective="mean", label="first"))
    assert web.post(f"/api/plans/{done['plan']}/approval", json={"by": "Purchasing"}).json()["mean"] == 49
    assert (done["progress"]["cost"], each.lane_values("contracted_load")) == (49, {"C": 4})
    assert web.get("/openapi.json").json()["components"]["schemas"]["Job"]["properties"].keys() == done.keys()
    assert "Download the award" in web.get(f"/plans/{done['plan']}").text
    assert web.post("/network/rules?network=n", data={"measure": "load", "max": "3"}).status_code == 303
    assert each.api.solve("n").loads == {"C": 3}
    assert "12.50" not in web.get("/network/lanes?network=n").text
    each.set_lane("S", "cost", 12.5)
    assert "12.50" in web.get("/network/lanes?network=n").text

    with held(each, "n"):
        cut = [web.start("n", wait=600), web.start("n")]
        wait_for(lambda: any(server.children() for server in psutil.Process(web.process.pid).children()))
        children = psutil.Process(web.process.pid).children(recursive=True)
        web.process.kill()
        web.process.wait()
        wait_for(lambda: not any(map(is_alive, children)))
    web = serve(each, "--write")
    assert [(job["state"], "server was stopped" in job["message"]) for job in map(web.job, cut)] == [
        ("failed", True)
    ] * 2
    assert web.job(done["id"]) == done

    with held(each, "n"):
        web.start("n", wait=600)
        web.process.send_signal(signal.SIGINT)
        assert web.process.wait() == 0
    assert each.history_sql("SELECT ended FROM jobs") == [(True,)] * 4


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_only_so_many_run_at_a_time_and_one_for_each_network(workbench, tmp_path):
    for name in "abc":
        workbench.api.import_network(write_folder(tmp_path / f"queue {name}"))
    with ExitStack() as locks:
        for name in "ab":
            locks.enter_context(held(workbench.installation, f"queue {name}"))
        jobs = [workbench.start(f"queue {name}", wait=600) for name in "aabcc"]
        states = ["running", "waiting", "running", "waiting", "waiting"]
        wait_for(lambda: [workbench.job(job)["state"] for job in jobs] == states)
        assert workbench.delete(f"/api/jobs/{jobs[3]}").is_success
        assert workbench.ended(jobs[3])["started"] is None
        assert workbench.job(jobs[4])["state"] == "waiting"
    assert [workbench.ended(job)["state"] for job in jobs] == ["done", "done", "done", "failed", "done"]


def test_a_search_shows_its_progress_and_a_stop_keeps_its_best_plan(workbench, tmp_path, page):
    write_network(repositioning(np.random.default_rng(0), yards=400, periods=30, lot=10), tmp_path / "hard")
    workbench.api.import_network(tmp_path / "hard")
    job = workbench.start("hard", gap=0)
    page.goto(workbench.address)
    page.click(".notice:has-text('hard') a")
    page.wait_for_selector("#best")
    page.click("button:text-is('Stop')")
    page.wait_for_url("**/plans/*")
    assert "ended short" in page.inner_text(".caution")
    (plan,) = workbench.api.plans("hard")
    assert (plan.status, workbench.job(job)["plan"], workbench.job(job)["stopping"]) == ("feasible", plan.id, True)


def test_a_job_that_is_stopped_over_http_keeps_its_best_plan(workbench, tmp_path):
    write_network(repositioning(np.random.default_rng(0), yards=400, periods=30, lot=10), tmp_path / "stopped")
    workbench.api.import_network(tmp_path / "stopped")
    job = workbench.start("stopped", gap=0)
    wait_for(lambda: workbench.job(job)["progress"]["cost"])
    workbench.delete(f"/api/jobs/{job}")
    assert workbench.api.plan(workbench.ended(job)["plan"]).status == "feasible"


@pytest.mark.parametrize(
    ("options", "status"),
    [({"gap": 2}, 400), ({"gap": "0"}, 422), ({"gapp": 0}, 422), ({"with_rules": ["shar max=1"]}, 400)],
)
def test_bad_options_are_refused_before_a_job_is_made(workbench, tmp_path, options, status):
    workbench.api.import_network(write_folder(tmp_path / "options"), replace=True)
    assert workbench.post("/api/networks/options/solves", json=options).status_code == status


def test_a_job_without_a_plan_says_why(workbench, tmp_path):
    workbench.api.import_network(write_folder(tmp_path / "conflict", **TENDER))
    job = workbench.ended(workbench.start("conflict", with_rules=[{"measure": "load", "carrier": "Ashford", "max": 1}]))
    assert (job["state"], job["plan"], "incumbent" in job["explanation"]["rules"]) == ("failed", None, True)
    assert "Change the rules" in workbench.get(f"/jobs/{job['id']}").text
    (fault,) = workbench.ended(workbench.start("conflict", without_carriers=["Ashfort"]))["faults"]
    assert "did you mean 'Ashford'" in fault["problem"]


def test_what_is_not_stored_is_the_result_of_its_job(workbench, tmp_path):
    workbench.api.import_network(write_history(tmp_path / "history", noisy([20] * 12)))
    backtest = workbench.ended(workbench.start("history", "backtests", train=6, test=3))
    printed = workbench.installation.run("backtest", "history", "--train", 6, "--test", 3, "--json")
    assert (backtest["result"]["periods"], backtest["result"]["findings"]) == (6, printed.json["findings"])
    advised = workbench.ended(workbench.start("history", "recommendations", horizon=3, dry_run=True))
    assert (advised["result"]["advice"]["horizon"], advised["plan"], workbench.api.plans("history")) == (3, None, [])


def test_a_backtest_has_finished_when_its_work_has(embedded, tmp_path):
    embedded.api.import_network(write_history(tmp_path / "history", noisy([20] * 12)))
    options, times = {"train": 6, "test": 3}, []
    begun = {"state": "running", "created": now(), "progress": JobProgress("loading")}
    job = Job(id="j", network="history", command="backtest", options=options, **begun)
    ended = do_job(embedded.api.settings, job, Watch(lambda _: times.append(now()), threading.Event()))
    assert ended.finished >= times[-1]
