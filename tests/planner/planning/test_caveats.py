"""A rule does what it says, or the plan says that it does not."""

import random
from dataclasses import replace
from decimal import Decimal

import msgspec
import pytest

from planner import InputError
from planner.planning.effort import Effort
from planner.planning.recommend import plan_for
from planner.storing.import_plan import Intent
from planner.storing.importing import store_network
from planner_domain.amounts import money
from planner_domain.plans import Options
from planner_domain.tables import Rule
from tests.support import aims
from tests.support.files import read
from tests.support.tenders import one_pair, small_tender

FOUR_BIDS = ["Ash,6,30,0", "Birch,7,30,0", "Cedar,8,30,0", "Elm,9,30,0"]
TOO_TIGHT = "rule,measure,carrier,max\nspread,share,*,40%\nroomy,load,*,25\nfew,carriers,,2\n"


@pytest.mark.parametrize(
    ("rule", "remedy"),
    [
        ("carriers,*,,2", "name no carrier"),
        ("carriers,*,1,1", "name no carrier"),
        ("carriers,Ash,,1", "name no carrier"),
        ("share,*,,100%", "Tighten a limit"),
        ("share,,30%,", "Name a carrier"),
        ("load,Ash,0,", "Tighten a limit"),
    ],
)
def test_a_rule_that_can_never_bind_is_refused_with_the_remedy(embedded, tmp_path, rule, remedy):
    folder = one_pair(tmp_path / "n", FOUR_BIDS, rules=f"measure,carrier,min,max\n{rule}\n")
    refused = embedded.run("solve", folder)
    assert (refused.code, "can never bind" in refused.err, remedy in refused.err) == (2, True, True)
    cells = dict(zip(("measure", "carrier", "min", "max"), rule.split(","), strict=True))
    with pytest.raises(InputError, match=remedy):
        embedded.api.solve(one_pair(tmp_path / "free", FOUR_BIDS), with_rules=[cells])


@pytest.mark.parametrize(
    "rule", ["carriers,*,1,", "carriers,Ash,1,1", "carriers,Ash,,0", "carriers,,,9", "share,*,5%,100%"]
)
def test_a_rule_that_some_bids_could_break_is_taken(embedded, tmp_path, rule):
    assert (
        embedded.run("solve", one_pair(tmp_path / "n", FOUR_BIDS, rules=f"measure,carrier,min,max\n{rule}\n")).code == 0
    )


def test_such_a_rule_that_is_stored_already_opens_with_a_notice(each, tmp_path):
    network = replace(
        read(one_pair(tmp_path / "n", FOUR_BIDS)), rules=(Rule("two", "carriers", "*", maximum=Decimal(2)),)
    )
    store_network(each.stores, "old", network, "an earlier release", Intent())
    assert "The rule 'two' has no effect" in " ".join(each.run("solve", "old").out.split())
    assert "can never bind" in each.run("explain", "old").out.partition("Asks for")[2]


def test_rules_that_allow_no_contract_are_named_everywhere(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", FOUR_BIDS, [10] * 12, rules=TOO_TIGHT)
    why = embedded.run("solve", folder, "--json").json["caveats"]["no_contract"]
    assert (why["causes"], why["rules"], why["forbidden"]) == (["rules"], ["few", "spread"], True)
    assert {rule.rule: rule.blocks for rule in embedded.api.explain("n").rules} == {
        "few": True,
        "roomy": False,
        "spread": True,
    }
    for command in (["show", "n"], ["recommend", "n", "--horizon", 4], ["backtest", "n", "--train", 6, "--test", 3]):
        printed = " ".join(embedded.run(*command).out.split())
        assert ("'few', 'spread' together allow no new contract" in printed, "at these rates" in printed) == (
            True,
            False,
        )
    assert "together allow no new contract" in embedded.api.report_html("n")


def test_recommend_names_a_conflict_before_its_trials_and_so_does_a_backtest(embedded, tmp_path):
    folder, events = one_pair(tmp_path / "n", FOUR_BIDS, [10] * 12, rules=TOO_TIGHT), embedded.notices
    embedded.api.recommend(folder, horizon=4, progress=lambda now: "trial" in now.stage and events.append("trial"))
    assert next(event for event in events if event == "trial" or "allow no" in event) != "trial"
    events.clear()
    forced = {"with_rules": "load rule=incumbent carrier=Ash min=1"}
    plan = embedded.api.recommend("n", horizon=4, progress=lambda now: events.append(now.stage), **forced)
    assert (set(plan.explanation.rules), [e for e in events if "trial" in e]) == ({"few", "spread", "incumbent"}, [])
    tested = embedded.api.backtest("n", train=6, test=3, **forced)
    assert tested.explanation.rules == plan.explanation.rules
    assert plan.explanation.message in " ".join(tested.findings)


@pytest.mark.parametrize(
    ("bids", "demand", "rules", "causes", "named"),
    [
        (["Ash,11,9"], (5, 5), None, ("rates",), ()),
        (["Ash,6,9"], (0, 9), None, ("must_move",), ()),
        (["Ash,6,9,6"], (0, 0, 9), None, ("shortfall_cost",), ()),
        (["Ash,6,9,,,50"], (5, 5), None, ("fees",), ()),
        (["Ash,6,9,,,50"], (0, 5), None, ("must_move", "fees"), ()),
        (["Ash,9,9", "Elm,15,9"], (6, 6), "half,share,*,50%\nroomy,load,,99", ("rules",), ("half",)),
    ],
)
def test_when_nothing_is_signed_the_plan_says_why(embedded, tmp_path, bids, demand, rules, causes, named):
    folder = one_pair(tmp_path / "n", bids, demand, rules=rules and f"rule,measure,carrier,max\n{rules}\n")
    why = embedded.api.solve(folder, objective="mean", dry_run=True).caveats.no_contract
    assert (why.causes, why.rules, why.forbidden) == (causes, named, False)


@pytest.mark.parametrize("method", ["auto", "mip", "scenario-generation"])
@pytest.mark.parametrize("objective", ["worst", "mean"])
def test_a_load_that_is_never_used_is_not_signed(embedded, tmp_path, method, objective):
    plan = embedded.api.solve(
        one_pair(tmp_path / "n", FOUR_BIDS, (10, 7)), method=method, objective=objective, dry_run=True
    )
    assert (plan.loads, plan.caveats.unused_loads) == ({"Ash": 10, "Birch": 0, "Cedar": 0, "Elm": 0}, {})


def test_bids_at_one_rate_share_the_demand_and_none_is_blamed_for_a_tie(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", ["Ash,6,30,0", "Elm,6,30,0"], rules="measure,carrier,max\nshare,*,50%\n")
    plan = embedded.api.solve(folder)
    assert (plan.loads, plan.caveats.kept_on_paper) == ({"Ash": 5, "Elm": 5}, ())
    assert [total.hauled_share for total in embedded.api.explain(plan.id).carriers] == [0.5, 0.5]


def test_a_rule_that_is_kept_on_paper_only_is_exposed(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", FOUR_BIDS, rules="rule,measure,carrier,max\ncap,share,*,30%\n")
    plan = embedded.api.solve(folder, objective="mean")
    # Ash hauls all 10, which is 30% of no less than 34.
    assert (sum(plan.loads.values()), sum(plan.caveats.unused_loads.values())) == (34, 24)
    (broken,) = plan.caveats.kept_on_paper
    assert (broken.rule, broken.carrier, round(broken.awarded, 2), broken.hauled) == ("cap", "Ash", Decimal("0.29"), 1)
    found = embedded.api.explain(plan.id)
    assert [(c.carrier, c.hauled_share, c.paid) for c in found.carriers if c.hauled] == [("Ash", 1, 60)]
    assert "You would pay 60.00 a week on them on average, for 10 units hauled" in found.award.summary[0]
    for text in (embedded.run("show", "n").out, embedded.run("approve", "n").out, embedded.api.report_html("n")):
        assert "is kept on paper only" in text


def test_lowering_free_loads_keeps_the_optimum_against_brute_force():
    lowered, rules = 0, [Rule("spread", "share", "*", maximum=Decimal("0.5")), Rule("much", "load", minimum=Decimal(8))]
    for seed in range(15):
        tender = small_tender(random.Random(seed), rules=rules)
        lanes = (msgspec.structs.replace(a, shortfall_cost=0, capacity=4) if a.contract else a for a in tender.lanes)
        tender, options = replace(tender, lanes=tuple(lanes)), Options(objective="mean", gap=0)
        plan = plan_for("n", tender, options, Effort())
        best = aims.optimum(tender, share=1)
        assert plan.value == (None if best is None else money(round(best * 10_000)))
        for lane in plan.caveats.unused_loads if plan.caveats else ():
            less = plan.loads | {lane: plan.loads[lane] - 1}
            assert not aims.keeps_terms(tender, less)  # a rule or a minimum forces it
            lowered += 1
    assert lowered > 3
