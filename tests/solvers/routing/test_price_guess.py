import random

import numpy as np

from benchmarks.families import distribution
from planner.model.compile import compile_network
from planner_solvers.routing import price_guess
from planner_solvers.routing.router import Router
from tests.support import networks
from tests.support.scaling import three_tiers


def test_a_guess_changes_no_cost(monkeypatch):
    cases = [distribution(np.random.default_rng(0), shops=60, periods=6, terms=terms) for terms in (False, True)]
    cases += [three_tiers(random.Random(seed)) for seed in range(60)]
    cases += [networks.any_digraph(random.Random(seed), terms=True) for seed in range(100)]
    guessed = 0
    for case in cases:
        instance = compile_network(case).instance
        plain, scenarios = Router(instance), [*range(instance.scenario_count)] * 2
        with monkeypatch.context() as patch:
            patch.setattr(price_guess, "LEAST_NODES", 0)
            patch.setattr(price_guess, "LEAST_SHARE_OF_LEAVES", 0)
            guessing = Router(instance)
        for loads in (instance.least_loads, instance.upper[instance.fixed_arcs].clip(max=2).clip(instance.least_loads)):
            assert guessing.costs(scenarios, loads) == plain.costs(scenarios, loads)
        guessed += guessing._engine._guess is not None and guessing._engine._guess.shown > 1
    assert guessed > 40
