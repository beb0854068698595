"""Markets are a second, quicker cost model. Where they claim to be exact, they must agree with the oracle."""

import random

import msgspec
import numpy as np
import pytest

from planner.judging.bids.markets import Markets
from planner.judging.replay import shipped_under
from planner.model.compile import compile_network
from planner.planning.effort import Effort
from tests.support import aims, oracle
from tests.support.networks import with_everything
from tests.support.tenders import small_tender

NO_TERM_OF_A_FLOW = {"lat", "lon", "region", "group", "acceptance", "product"}
APPROXIMATED = {"supply", "throughput", "handling_cost"}
"""Node prices stand in for these, so a market that meets them does not claim to be exact."""


def columns_set(record):
    return {f.name: getattr(record, f.name) != f.default for f in msgspec.structs.fields(record)}


def test_an_exact_market_prices_one_unit_more_or_less_as_the_oracle_does_under_every_term():
    compared, covered = 0, {}
    for seed in range(80):
        network = (with_everything if seed % 8 else small_tender)(random.Random(seed))
        if (plan := aims.aimed(network, objective="mean")).cost is None:
            continue
        model = compile_network(network)
        markets = Markets(model, plan, loads := model.load_array(plan))
        shipped_under(model, loads, Effort(), markets.note)
        order = sorted(range(len(network.scenarios)), key=lambda s: -plan.scenarios[network.scenarios[s]].cost)
        for column, lane in enumerate(model.contract_lanes):
            steps = (step for step in (-1, 1) if lane.minimum <= plan.loads[lane.name] + step <= lane.capacity)
            for step in steps if markets.of(column).is_exact and lane.signed is None else ():
                moved = plan.loads | {lane.name: plan.loads[lane.name] + step}
                costs = [[oracle.scenario_cost(network, s, own) for own in (moved, plan.loads)] for s in order]
                true = [np.inf if new is None else float(new - old) for new, old in costs]
                assert markets.of(column).change({column: step}, {}) == pytest.approx(true), (seed, lane.name, step)
                compared += 1
                for record in (*network.lanes, *network.sites):
                    covered |= {name: is_set or covered.get(name) for name, is_set in columns_set(record).items()}
    assert compared >= 30
    assert {name for name, is_set in covered.items() if not is_set} <= NO_TERM_OF_A_FLOW | APPROXIMATED
