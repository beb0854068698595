import random

import numpy as np
import pytest

from benchmarks.families import distribution
from planner.model.compile import compile_network
from planner_solvers.routing import flow_engine, leaves
from planner_solvers.routing.core_first import cheapest_flow
from planner_solvers.routing.flow_engine import UNBOUNDED
from planner_solvers.routing.leaves import Leaves
from planner_solvers.routing.lemon import solved_once
from planner_solvers.routing.router import Router
from tests.support import networks
from tests.support.scaling import three_tiers


@pytest.fixture
def at_any_size(monkeypatch):
    def switch_on():
        monkeypatch.setattr(leaves, "LEAST_NODES", 0)
        monkeypatch.setattr(leaves, "LEAST_SHARE_OF_LEAVES", 0)

    return switch_on


def test_it_changes_no_cost_and_no_verdict(monkeypatch, at_any_size):
    cases = [distribution(np.random.default_rng(0), shops=60, periods=6, terms=terms) for terms in (False, True)]
    cases += [three_tiers(random.Random(seed)) for seed in range(60)]
    cases += [networks.any_digraph(random.Random(seed), terms=True) for seed in range(100)]
    plain = [Router(compile_network(case).instance) for case in cases]
    at_any_size()
    answers = []
    monkeypatch.setattr(flow_engine, "cheapest_flow", lambda *a: answers.append(cheapest_flow(*a)) or answers[-1])
    for router in plain:
        instance, scenarios = router.instance, range(router.instance.scenario_count)
        for loads in (instance.least_loads, instance.upper[instance.fixed_arcs].clip(max=2).clip(instance.least_loads)):
            assert Router(instance).costs(scenarios, loads) == router.costs(scenarios, loads)
    assert len(answers) - answers.count(None) > 200


@pytest.mark.parametrize("dearest", [3, 1000, 2**30])
def test_its_flows_and_prices_are_optimal_with_ties_and_lanes_out_of_leaves(at_any_size, dearest):
    at_any_size()
    found = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        core, shops = rng.integers(0, 5, (2, 150)), rng.permutation(np.arange(150) % 30 + 5)
        tails, heads = np.where(rng.random(150) < 0.2, [shops, core[0]], [core[0], shops])
        tails, heads = np.append(tails, core[0, :12]), np.append(heads, core[1, :12])
        cost, room = rng.integers(0, dearest, 162), np.where(rng.random(162) < 0.4, UNBOUNDED, rng.integers(0, 9, 162))
        supply = np.append(np.zeros(5, dtype=np.int64), -rng.integers(0, 5, 30))
        supply[:5] = rng.multinomial(-supply.sum(), [0.2] * 5)
        flow = cheapest_flow(Leaves.of(35, tails, heads), cost, room, supply)
        if flow is not None:
            found += 1
            reduced = cost + flow.potentials[tails] - flow.potentials[heads]
            assert flow.units @ cost == solved_once(tails, heads, cost, room, supply).units @ cost
            assert (np.bincount(tails, flow.units, 35) - np.bincount(heads, flow.units, 35) == supply).all()
            assert not ((reduced < 0) & (flow.units < room) | (reduced > 0) & (flow.units > 0)).any()
            assert flow.units.min() >= 0
            assert (flow.units <= np.minimum(room, supply[:5].sum())).all()
    assert found > 30


@pytest.mark.parametrize("terms", [False, True])
def test_a_wide_network_never_needs_the_engine_for_the_whole(monkeypatch, terms):
    instance = compile_network(distribution(np.random.default_rng(1), shops=3000, periods=3, terms=terms)).instance
    monkeypatch.setattr(flow_engine, "solved", None)
    assert None not in Router(instance).costs(range(3), instance.least_loads)
