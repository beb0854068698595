"""The benchmark's own baseline and check must be right, or its ratios mean nothing."""

import json
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from benchmarks import baseline, families, tenders, thin
from benchmarks.check import WrongAnswerError, check_plan, check_shares
from benchmarks.race import race
from planner import Options, to_json
from planner.planning.effort import Effort
from planner.planning.solve import decide
from tests.support.aims import aimed
from tests.support.systems import not_on_windows

TRUCKLOAD = tenders.truckload(np.random.default_rng(0), pairs=12, carriers=6, periods=8)
NETWORKS = {
    "terms": families.distribution(np.random.default_rng(0), shops=20, periods=5, terms=True),
    "repositioning": families.repositioning(np.random.default_rng(0), yards=20, periods=4),
    "corridor": families.corridor(np.random.default_rng(0), size=300, periods=4),
    "truckload": TRUCKLOAD,
    "awards": tenders.awards(np.random.default_rng(0), shops=15, carriers=6, periods=5),
}


def plan_of(network, tail):
    return json.loads(to_json(aimed(network, tail=tail or None)), parse_float=Decimal)


def by_share(network):
    options = Options(award="share", step=0.25, objective="mean", gap=0.05)
    return json.loads(to_json(decide("n", network, options, Effort())), parse_float=Decimal)


@pytest.mark.parametrize("tail", [0, 0.3, 1])
@pytest.mark.parametrize("name", NETWORKS)
def test_the_baseline_agrees_and_the_check_catches_a_wrong_cost(name, tail):
    network, plan = NETWORKS[name], plan_of(NETWORKS[name], tail)
    assert baseline.solve(network, tail, gap=1e-6)["value"] == pytest.approx(float(plan["value"]), rel=2e-6)
    check_plan(network, plan, tail)
    plan["scenarios"]["period 1"]["cost"] += 1
    with pytest.raises(WrongAnswerError, match="period 1"):
        check_plan(network, plan, tail)


def test_the_check_catches_a_broken_rule():
    with pytest.raises(WrongAnswerError, match="rule"):
        check_plan(TRUCKLOAD, plan_of(replace(TRUCKLOAD, rules=()), 1), 1)


@not_on_windows("The benchmarks measure memory with the module resource, which Windows lacks")
@pytest.mark.parametrize(("multiple", "ending"), [(1000, r"\d s \| [\d.]+ \|$"), (0.001, r"over 0.001 \|$")])
def test_a_race_gives_a_ratio_if_the_baseline_finishes_and_a_floor_if_not(multiple, ending):
    assert re.search(ending, race("distribution-small", 0, multiple))


def test_the_check_of_shares_catches_a_wrong_cost_and_a_broken_rule():
    network = thin.event(np.random.default_rng(2), routes=150, carriers=12, weeks=12)
    plan = by_share(network)
    check_shares(network, plan, 1)
    with pytest.raises(WrongAnswerError, match="rule"):
        check_shares(network, by_share(replace(network, rules=())), 1)
    plan["scenarios"][network.scenarios[0]]["cost"] += 1
    with pytest.raises(WrongAnswerError, match="does not cost"):
        check_shares(network, plan, 1)
