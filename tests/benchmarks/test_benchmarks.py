"""The benchmark's own baseline and check must be right, or its ratios mean nothing."""

import json
from decimal import Decimal

import numpy as np
import pytest

from benchmarks import baseline, families
from benchmarks.check import WrongAnswerError, check_plan
from planner import to_json
from tests.support.networks import solved


@pytest.mark.parametrize(
    "network",
    [
        families.distribution(np.random.default_rng(0), shops=20, periods=5, terms=True),
        families.repositioning(np.random.default_rng(0), yards=20, periods=4),
        families.corridor(np.random.default_rng(0), size=300, periods=4),
    ],
    ids=["terms", "repositioning", "corridor"],
)
def test_the_baseline_agrees_and_the_check_catches_a_wrong_cost(network):
    plan = json.loads(to_json(solved(network)), parse_float=Decimal)
    assert baseline.solve(network)["cost"] == pytest.approx(float(plan["cost"]), rel=baseline.GAP)
    check_plan(network, plan)
    plan["scenarios"]["period 1"]["cost"] += 1
    with pytest.raises(WrongAnswerError, match="period 1"):
        check_plan(network, plan)
