"""Stopping, workers, warm starts, and the verifier that stands behind all of them."""

import itertools
import threading
from dataclasses import replace
from types import SimpleNamespace

import msgspec
import numpy as np
import psutil
import pytest

from benchmarks.families import distribution, repositioning
from planner import InputError
from planner.model.compile import compile_network
from planner_solvers.methods.mip import method as mip
from planner_solvers.methods.scenario_generation import method as scenario_generation
from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.routing import evaluator as evaluating
from planner_solvers.routing.router import Router
from planner_solvers.routing.verifier import verified_cost
from planner_solvers.search.control import Control
from planner_solvers.search.incumbent import Search
from tests.support import oracle
from tests.support.installation import wait_for
from tests.support.networks import contract, corridor, solved, spot
from tests.support.systems import KILLED

LOTS = repositioning(np.random.default_rng(0), yards=40, periods=12, lot=10)


def test_a_stop_keeps_the_best_plan_and_a_true_bound():
    best, stop = solved(LOTS).cost, threading.Event()
    plan = solved(LOTS, stop=stop, progress=lambda progress: progress.stage.startswith("round 2") and stop.set())
    assert plan.status == "feasible"
    assert plan.bound <= best < plan.cost
    oracle.assert_true_plan(LOTS, plan)


@pytest.mark.parametrize("method", ["scenario-generation", "mip"])
def test_a_stop_at_once_still_gives_an_easy_plan(method):
    stop = threading.Event()
    stop.set()
    plan = solved(LOTS, method, stop=stop)
    assert (plan.status, set(plan.loads.values())) == ("feasible", {0})


def test_no_time_at_all_gives_no_plan_and_no_claim():
    plan = solved(LOTS, time_limit=0)
    assert (plan.status, plan.cost, plan.explanation) == ("unknown", None, None)


def test_a_limit_that_does_not_cut_in_changes_nothing():
    assert solved(LOTS, gap=1e-3, time_limit=3600).loads == solved(LOTS, gap=1e-3).loads


def test_workers_give_the_same_costs_even_if_one_dies(monkeypatch):
    monkeypatch.setattr(evaluating, "ARCS_WORTH_A_WORKER", 1)
    instance = compile_network(LOTS).instance
    alone = evaluating.Evaluator(instance).evaluate(instance.least_loads).costs
    with evaluating.Evaluator(instance, workers=3) as evaluator:
        wait_for(lambda: all(worker.ready for worker in evaluator._workers))
        assert evaluator._workers[0].ask(Router.costs, [1], instance.least_loads).result() == [alone[1]]
        assert evaluator.evaluate(instance.least_loads).costs == alone
        evaluator._workers[0]._process.kill()
        assert evaluator.evaluate(instance.least_loads).costs == alone


def test_the_plan_is_the_same_for_any_number_of_workers():
    network = distribution(np.random.default_rng(0), shops=600, periods=150, terms=True)
    one, three = (solved(network, gap=1e-4, workers=workers) for workers in (1, 3))
    assert (one.loads, one.scenarios, one.bound) == (three.loads, three.scenarios, three.bound)


def test_a_warm_start_needs_fewer_rounds():
    def rounds(**effort):
        stages = set()
        plan = solved(LOTS, gap=2e-3, progress=lambda progress: stages.add(progress.stage), **effort)
        return plan, sum(stage.startswith("round") for stage in stages)

    cold, cold_rounds = rounds()
    warm, warm_rounds = rounds(start=cold)
    assert warm.loads == cold.loads
    assert warm_rounds == 1 < cold_rounds


@pytest.mark.parametrize("signed", [(3, 1), (1, 3), (0, 4)])
def test_among_equal_plans_the_loads_in_force_stay(signed):
    lanes = [contract("s", "t", 1, 9), contract("s", "t", 1, 9), spot("s", "t", 5, 9)]
    in_force = msgspec.structs.replace(solved(corridor(lanes, 4, 6)), loads={"L1": signed[0], "L2": signed[1]})
    assert solved(corridor(lanes, 4, 7), in_force=in_force).loads == in_force.loads
    grown = solved(corridor(lanes, 5, 7), in_force=in_force)
    assert grown.status == "optimal"
    assert sum(abs(grown.loads[lane] - load) for lane, load in in_force.loads.items()) == 1


@pytest.mark.parametrize(
    ("flows", "fault"),
    [([1, 3, 0], "bounds"), ([0, 2, 1], "its load"), ([1, 1, 0], "balance"), ([1, 0, 2], "cheaper")],
)
def test_the_verifier_rejects_each_kind_of_wrong_flow(flows, fault):
    instance = compile_network(
        corridor([contract("s", "t", 1), spot("s", "t", 2, 2), spot("s", "t", 7, 2)], 3)
    ).instance
    loads = np.array([1])
    routing = Router(instance).route(0, loads)
    assert (routing.flows.tolist(), routing.cost) == ([1, 2, 0], 5)
    with pytest.raises(SolverFaultError, match=fault):
        verified_cost(instance, 0, loads, np.array(flows), routing.potentials)


def test_amounts_past_exact_arithmetic_are_refused_and_those_below_are_exact():
    lanes = [spot("s", "t", 99_999_999.9999, 10**12), spot("s", "t", 0.0001, 1)]
    with pytest.raises(InputError, match="too large"):
        solved(corridor(lanes, 10**12))
    assert solved(corridor(lanes, 1_000_001)).cost * 10_000 == 999_999_999_999 * 10**6 + 1


def test_an_instance_must_balance():
    instance = compile_network(corridor([spot("s", "t", 1)], 1)).instance
    with pytest.raises(ValueError, match="sum to zero"):
        replace(instance, balances=np.array([[1, 0]]))


def test_mip_is_ended_at_the_time_limit_even_if_its_engine_never_looks_at_the_clock(monkeypatch):
    workers = []

    class Frozen(mip.Worker):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            psutil.Process(self._process.pid).suspend()
            workers.append(self._process)

    monkeypatch.setattr(mip, "Worker", Frozen)
    monkeypatch.setattr(mip, "SMALL", 0)
    plan = solved(corridor([contract("s", "t", 1), spot("s", "t", 5, 2)], 1, 2), "mip", time_limit=1)
    assert (plan.status, plan.loads) == ("feasible", {"L1": 0})
    assert [process.returncode for process in workers] == [KILLED]


def test_the_log_follows_the_bounds_to_the_end_without_a_flood(caplog, monkeypatch):
    solved(LOTS, gap=1e-2)
    assert not caplog.records
    heard, clock = [], SimpleNamespace(monotonic=itertools.count().__next__)
    monkeypatch.setattr("planner.planning.solve_log.time", clock)
    with caplog.at_level("INFO", "planner"):
        plan = solved(LOTS, progress=heard.append)
    first, *between, last = caplog.messages
    assert {record.name for record in caplog.records} == {"planner.solver"}
    assert first.endswith("scenario-generation: best none, bound 0")
    assert last.endswith(f"ended as optimal: best {plan.value}, bound {plan.bound}")
    told = {f"{progress.stage}: best {progress.cost or 'none'}, bound {progress.bound}" for progress in heard}
    assert {line.split(" s, ")[1] for line in between} <= told
    assert 3 < len(between) < len(heard) / 2


def test_an_engines_bound_stays_uncertified_when_the_exact_tree_starts_after_it(monkeypatch):
    model, seen = compile_network(LOTS), []
    search = Search(evaluating.Evaluator(model.instance), Control(gap=0))
    search.trust_bound(nearly := int(solved(LOTS).value / model.money(1)) - 1)
    monkeypatch.setattr(scenario_generation, "MOST_NODES", 1)
    monkeypatch.setattr(search, "raise_bound", seen.append)
    scenario_generation.run(search)
    assert max(seen) < nearly
    assert not search.solution().certified
