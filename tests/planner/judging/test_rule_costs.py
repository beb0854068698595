import random
import threading
from dataclasses import replace

import pytest

from planner import StoppedError
from planner.judging.rule_costs import priced_rule
from planner.planning.effort import Effort
from tests.support import aims
from tests.support.tenders import assessed, one_pair, small_tender

RULES = "rule,measure,carrier,min,max\nspread,share,*,,60%\nroomy,spend,,,500\n"


@pytest.fixture
def bids(tmp_path):
    """Without `spread`, A would take B's 4 units too, at 3 less each."""
    return one_pair(tmp_path / "n", ["A,4,10", "B,7,10"], demand=(10, 10, 11, 12), rules=RULES)


def costs(assessment):
    return {rule.rule: (rule.at_limit, rule.cost, rule.least, rule.most) for rule in assessment.rules}


def test_rules_are_priced_on_request_and_kept_through_a_backup(each, bids, tmp_path):
    plan, stages = each.api.solve(bids, gap=0), []
    assert costs(each.api.explain(plan.id)) == {"roomy": (False, None, None, None), "spread": (True, None, None, None)}
    priced = each.api.explain(plan.id, price_rules=True, price_bids="A", backtest=True, progress=stages.append)
    assert costs(priced) == {"roomy": (False, 0, 0, 0), "spread": (True, 12, 12, 12)}
    assert "pricing 'spread', 2 of 2" in [progress.stage for progress in stages]

    each.api.backup(tmp_path / "backup")
    each.wipe()
    each.api.restore(tmp_path / "backup")
    assert each.api.explain(plan.id) == priced
    stages.clear()
    assert each.api.explain(plan.id, price_rules=True, price_bids="A", backtest=True, progress=stages.append) == priced
    assert stages == []
    assert each.run("explain", plan.id, "--json").json["rules"][1]["cost"] == 12
    assert "binds" in each.api.report_html(plan.id)


def test_a_stop_keeps_the_rules_that_were_priced(embedded, bids):
    plan, stop = embedded.api.solve(bids, gap=0), threading.Event()
    with pytest.raises(StoppedError):
        embedded.api.explain(
            plan.id, price_rules=True, stop=stop, progress=lambda p: "spread" in p.stage and stop.set()
        )
    assert [rule.cost for rule in embedded.api.explain(plan.id).rules] == [0, None]


def test_a_rule_that_a_what_if_added_is_priced_too(embedded, bids):
    plan = embedded.api.solve(bids, gap=0, without_rules="spread", with_rules="load rule=cap carrier=A max=9")
    assert costs(embedded.api.explain(plan.id, price_rules=True))["cap"] == (True, 3, 3, 3)


@pytest.mark.parametrize("gap", [0, 0.2])
def test_the_cost_by_brute_force_lies_within_the_stated_gap(gap):
    dear = 0
    for seed in range(12):
        network = small_tender(random.Random(seed))
        if (plan := aims.aimed(network, objective="mean", gap=gap)).cost is None:
            continue
        for standing in assessed(plan, network).rules:
            found = priced_rule(standing, plan, network, Effort())
            others = replace(network, rules=tuple(rule for rule in network.rules if rule.name != standing.rule))
            true = float(aims.optimum(network, share=1) - aims.optimum(others, share=1))
            assert float(found.least) - 1e-4 <= true <= float(found.most) + 1e-4, seed
            assert found.least <= found.cost <= found.most
            assert gap or found.least == found.most
            dear += true > 0
    assert dear >= 5
