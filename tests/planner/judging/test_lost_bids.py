import random
from dataclasses import replace
from decimal import Decimal

import msgspec
import pytest

from planner import UsageError
from planner.judging.bids.by_solving import priced_bid
from planner.planning.effort import Effort
from planner_domain.amounts import TICKS
from tests.support import aims, oracle
from tests.support.networks import write_folder
from tests.support.tenders import RULES, assessed, one_pair, small_tender

CAP = "rule,measure,carrier,max\ncap,load,B,3\n"


@pytest.mark.parametrize(
    ("bids", "given", "load", "reason", "rate"),
    [
        pytest.param(["B,11,5"], {}, 0, "rate", "9.99", id="it must undercut spot"),
        pytest.param(["A,6,10", "B,7,5"], {}, 0, "outbid", "5.99", id="or the winner"),
        pytest.param(["B,7,5,,,20"], {}, 0, "fee", "5.99", id="5 units must save the fee of 20"),
        pytest.param(["A,6,8", "B,7,5,,5,"], {}, 5, None, None, id="a minimum award can be worth meeting"),
        pytest.param(["A,4,8", "B,8,5,,5,"], {}, 0, "min_award", "6.39", id="2 from spot and 3 from A cost 32"),
        pytest.param(
            ["B,6,20,6"], {"demand": (4, 9)}, 4, "unsteady", "4.99", id="a fifth unit is needed half the time"
        ),
        pytest.param(["B,6,20"], {"demand": (4, 9)}, 4, "unsteady", None, id="a fifth unit could not be taken"),
        pytest.param(["B,6,"], {}, 10, "no_demand", None, id="unlimited capacity"),
        pytest.param(["B,6,5"], {"rules": CAP}, 3, "rule", None, id="no rate gets past a rule"),
    ],
)
def test_each_reason_with_its_rate_estimated_and_proven(embedded, tmp_path, bids, given, load, reason, rate):
    plan = embedded.api.solve(one_pair(tmp_path / "n", bids, **given), objective="mean", gap=0)
    assert plan.loads["B"] == load
    for asked in ((), ["B"]) if reason else ():
        (bid,) = (bid for bid in embedded.api.explain(plan.id, price_bids=asked).lost_bids if bid.lane == "B")
        assert (bid.reason, bid.winning_rate, bid.estimate) == (reason, rate and Decimal(rate), not asked)
        assert bid.rules == (("cap",) if reason == "rule" else ())
    assert ("B" in [bid.lane for bid in embedded.api.explain(plan.id).lost_bids]) == bool(reason)


def test_a_bid_is_held_against_other_routes_to_its_site(embedded, tmp_path):
    lanes = "lane,from,to,kind,cost,capacity\nIn,a,hub,spot,2,\nOut,hub,b,spot,5,\n"
    lanes += "B,a,b,contract,8,3\nH,a,hub,contract,3,2\n"
    found = embedded.api.explain(embedded.api.solve(write_folder(tmp_path / "n", lanes)).id).lost_bids
    assert [(b.lane, b.reason, b.spot_rate, float(b.winning_rate)) for b in found] == [
        ("B", "route", None, 6.99),
        ("H", "rate", 2, 1.99),
    ]


def test_a_margin_that_caps_a_whole_area_is_not_taken_for_a_close_call(embedded, tmp_path):
    """No single site limits the load into the hub. With half the demand, all behind it take only 2."""
    lanes = "lane,from,to,kind,cost\nIn,a,hub,spot,10\nOut,hub,b,spot,1\nB,a,hub,contract,9.9\n"
    plan = embedded.api.solve(write_folder(tmp_path / "n", lanes), objective="mean", margin=0.5)
    (bid,) = embedded.api.explain(plan.id).lost_bids
    assert (bid.load, bid.reason, bid.winning_rate) == (2, "unsteady", None)


def test_a_bid_that_is_both_dear_and_ruled_out_gets_a_break_even(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", ["B,12,5"], rules="rule,measure,carrier,max\nbanned,load,B,0\n")
    plan = embedded.api.solve(folder)
    (bid,) = embedded.api.explain(plan.id).lost_bids
    assert (bid.reason, bid.winning_rate, bid.break_even) == ("rate", None, Decimal("9.99"))
    assert "rules aside" in embedded.run("explain", plan.id).out
    assert "no rate wins" in embedded.run("explain", plan.id, "--price-bids", "*").out
    with pytest.raises(UsageError, match="did you mean 'B'"):
        embedded.api.explain(plan.id, price_bids="b")


def wins(network, bid, rate, share):
    """By brute force: whether every best plan at this rate gives the bid more."""
    lane = next(a for a in network.lanes if a.name == bid.lane)
    ticks = int(rate * TICKS)
    shortfall = lane.shortfall_cost and lane.shortfall_cost * ticks // lane.cost
    cut = msgspec.structs.replace(lane, cost=ticks, shortfall_cost=shortfall)
    network = replace(network, lanes=tuple(cut if a is lane else a for a in network.lanes))
    values = [(aims.value(network, loads, share), loads[bid.lane] > bid.load) for loads in oracle.all_loads(network)]
    return min((round(value, 4), more) for value, more in values if value is not None)[1]


@pytest.mark.parametrize(
    ("objective", "share", "with_rules", "most_missed"),
    [("mean", 1, False, 1), ("worst", 0, False, 1), ("mean", 1, True, 5), ("worst", 0, True, 6)],
)
def test_winning_rates_agree_with_brute_force(objective, share, with_rules, most_missed):
    """An estimate tries small changes only, so it may be too low where a rule or a minimum award needs a large one."""
    proven = missed = 0
    for seed in range(14):
        network = small_tender(random.Random(seed), rules=RULES[:4])
        network = network if with_rules else replace(network, rules=())
        if (plan := aims.aimed(network, objective=objective)).cost is None:
            continue
        for bid in assessed(plan, network).lost_bids:
            exact = priced_bid(bid, plan, network, Effort())
            assert not exact.estimate
            if (rate := exact.winning_rate) is None:
                assert not wins(network, bid, 0, share), seed
                assert bid.winning_rate is None or bid.reason == "tie", seed
                continue
            assert wins(network, bid, rate, share), seed
            assert not wins(network, bid, rate + Decimal("0.01"), share), seed
            proven += 1
            if bid.winning_rate != rate:
                assert bid.winning_rate is None or wins(network, bid, bid.winning_rate, share), seed
                missed += 1
    assert missed <= most_missed < proven
