import numpy as np
import psutil
import pytest

from benchmarks.families import distribution
from planner.model.compile import compile_network
from planner_solvers.routing import passes
from planner_solvers.routing.passes import Passes
from planner_solvers.routing.router import Router
from tests.support.systems import KILLED

INSTANCE = compile_network(distribution(np.random.default_rng(0), shops=20, periods=5, terms=True)).instance
TASK = INSTANCE, INSTANCE.least_loads, np.arange(INSTANCE.arc_count)


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(passes, "ARCS_WORTH_A_WORKER", 1)


def test_a_pass_is_the_same_here_in_a_worker_and_after_the_worker_died():
    here, there, after_death = [], [], []
    alone = Passes().start(*TASK)(here.append)
    with Passes(workers=2) as shared:
        sent = shared.start(*TASK)(there.append)
        shared._worker._process.kill()
        shared._worker._process.wait()
        redone = shared.start(*TASK)(after_death.append)
    assert alone.costs == sent.costs == redone.costs == Router(INSTANCE).costs(range(5), INSTANCE.least_loads)
    assert alone.flows.any()
    assert alone.flows.tolist() == sent.flows.tolist() == redone.flows.tolist()
    assert set(there) <= {None}
    assert here == after_death[-5:] == [0, 1, 2, 3, 4]


def test_waiting_can_be_stopped_and_leaves_no_process():
    def stop(_):
        raise KeyboardInterrupt

    shared = Passes(workers=2)
    finished = shared.start(*TASK)
    psutil.Process(shared._worker._process.pid).suspend()
    with pytest.raises(KeyboardInterrupt), shared:
        finished(stop)
    assert shared._worker._process.returncode == KILLED
