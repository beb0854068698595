"""The mean, the tail, margins and rules under every method that takes them."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.families import distribution
from planner import UsageError
from planner.model.compile import compile_network
from planner.planning.effort import Effort
from planner_domain.amounts import TICKS, UNLIMITED
from planner_domain.network import Site
from planner_solvers.methods.decomposition import method as decomposition
from planner_solvers.methods.pairwise.merit_order import MeritOrder
from planner_solvers.routing.router import Router
from planner_solvers.structure.pairs import pairs_of
from tests.support import aims, networks
from tests.support.aims import aimed
from tests.support.networks import contract, corridor, network, spot
from tests.support.scaling import three_tiers, times

pytestmark = pytest.mark.usefixtures("forked_workers")

AIMS = [
    (1, {"objective": "mean"}),
    (0.35, {"tail": 0.35}),
    (0, {"margin": 0.4}),
    (1, {"objective": "mean", "headroom": 0.3}),
    (0.2, {"objective": "tail", "margin": 0.1}),
]
METHODS = ("auto", "decomposition", "mip")
STEP = Fraction(1, TICKS)


def weighted(rng):
    plain = networks.any_digraph(rng, terms=True)
    return networks.rebuilt(plain, weights=[Decimal(rng.randint(1, 9)) / 2 for _ in plain.scenarios])


@pytest.mark.parametrize("draw", [weighted, networks.with_everything])
def test_every_aim_against_brute_force(draw):
    feasible = 0
    for seed in range(100):
        case, (share, options) = draw(random.Random(seed)), AIMS[seed % len(AIMS)]
        aim = {"share": share, "margin": options.get("margin", 0), "headroom": options.get("headroom", 0)}
        best = aims.optimum(case, **aim)
        feasible += best is not None
        for method in METHODS[: 1 if best is None and seed % 4 else None]:
            plan = aimed(case, method=method, **options)
            if best is None:
                assert plan.status == "infeasible", (seed, method)
            else:
                assert plan.status == "optimal", (seed, method)
                assert abs(Fraction(plan.value) - best) <= STEP / 2, (seed, method)
                assert aims.value(case, plan.loads, **aim) - best < STEP, (seed, method)
    assert 20 < feasible < 100


@pytest.mark.parametrize("options", [{"objective": "mean"}, {"tail": 0.5}])
def test_no_bound_is_false_among_large_quantities(options):
    for seed in range(10):
        small, factor = three_tiers(random.Random(seed)), (1_000_003, 7_777_777_777)[seed % 2]
        known = aimed(small, **options).value
        for method in METHODS[:2] * (known is not None):
            plan = aimed(times(small, factor), method=method, gap=1e-4, **options)
            assert plan.bound <= (known + Decimal("0.0001")) * factor, (seed, method)
            assert plan.gap <= 1e-4, (seed, method)


@pytest.mark.parametrize("terms", [False, True])
@pytest.mark.parametrize("options", [{"objective": "mean"}, {"tail": 0.5, "margin": 0.2}])
def test_the_descent_agrees_with_one_program(terms, options):
    case = distribution(np.random.default_rng(1), shops=30, periods=60, terms=terms)
    walked, exact = aimed(case, gap=1e-3, **options), aimed(case, gap=1e-5, method="scenario-generation", **options)
    assert walked.method == "decomposition"
    assert walked.bound <= exact.value
    assert exact.bound <= walked.value <= walked.bound * Decimal("1.001002")


def test_the_descent_alone_closes_a_fine_gap_where_loads_must_move(monkeypatch):
    monkeypatch.setattr(decomposition, "_most_cells", lambda control: 0)
    plan = aimed(distribution(np.random.default_rng(0), shops=400, periods=52), objective="mean", gap=1.5e-4)
    assert plan.gap <= 1.5e-4


def tender(rng):
    """With origins on lanes that run straight, so that `pairwise` fits."""
    return networks.with_origins(rng, networks.any_digraph(rng, terms=True))


def test_the_closed_form_of_a_pair_is_its_cheapest_routing():
    compared = 0
    for seed in range(150):
        rng = random.Random(seed)
        instance = compile_network(tender(rng)).instance
        if (pairs := pairs_of(instance)) is not None:
            merit, fixed = MeritOrder(instance, pairs), instance.fixed_arcs
            loads = np.array([rng.randint(instance.lower[arc], instance.upper[arc]) for arc in fixed])
            costs = Router(instance).costs(range(instance.scenario_count), loads)
            if (instance.upper_overrides.values >= instance.lower[instance.upper_overrides.arcs]).all():
                assert (None in costs) == any(cut.broken_by(loads) for cut in merit.cuts()), seed
            for scenario, spot_cost in merit.spot_costs(loads).items():
                compared += costs[scenario] is not None
                assert costs[scenario] in (None, spot_cost + instance.cost[fixed] @ loads), seed
    assert compared > 60


def test_the_mean_is_the_same_for_any_number_of_workers():
    case = distribution(np.random.default_rng(0), shops=300, periods=200, terms=True)
    one, two = (aimed(case, Effort(workers=workers), objective="mean", gap=0.02) for workers in (1, 2))
    assert (one.loads, one.bound) == (two.loads, two.bound)


def test_each_objective_picks_its_own_load():
    lanes = [contract("s", "t", 6, UNLIMITED, shortfall_cost=6 * TICKS), spot("s", "t", 10, UNLIMITED)]
    case = corridor(lanes, 10, 20, 30, 40)
    plans = [aimed(case, **options) for options in ({}, {"objective": "mean"}, {"tail": 0.625})]
    assert [(plan.loads["L1"], plan.value) for plan in plans] == [(40, 240), (20, 195), (30, 220)]
    assert aimed(replace(case, weights=(Decimal(9), *case.weights[1:])), objective="mean").loads == {"L1": 10}


def test_a_margin_rounds_down_and_headroom_up():
    lanes = [contract("s", "t", 1, UNLIMITED), spot("s", "t", 10, 4)]
    case = network(lanes, {"only": {"t": -10}}, [Site("s", UNLIMITED)])
    assert [aimed(case, margin=margin).loads for margin in (0.1, 0.11)] == [{"L1": 9}, {"L1": 8}]
    assert [aimed(case, headroom=room).status for room in (0.4, 0.41)] == ["optimal", "infeasible"]


@pytest.mark.parametrize("method", ["sp-flow", "sp-dp", "sp-greedy"])
def test_a_method_that_cannot_do_an_objective_says_so(method):
    with pytest.raises(UsageError, match="only the worst case"):
        aimed(corridor([contract("s", "t", 1), spot("s", "t", 2)], 1, 2), method=method, objective="mean")
