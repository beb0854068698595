import csv
import itertools
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from msgspec.structs import replace as with_terms

from planner import UsageError, plan_frames
from planner_domain.amounts import TICKS
from planner_domain.tables import Rule
from tests.support import logs, oracle
from tests.support.browser import cells_of
from tests.support.networks import solved, write_folder
from tests.support.tenders import small_tender

LANES = "lane,from,to,kind,cost,capacity,carrier\nS,a,b,spot,10,,\nA,a,b,contract,6,30,Ash\nE,a,b,contract,7,30,Elm\n"
DEMAND = "scenario,site,demand\n2025-01,b,4\n2025-02,b,6\n2025-07,b,20\n2025-08,b,22\n"
BY_QUARTER = {"seasons": "quarter", "objective": "mean"}


@pytest.fixture
def folder(tmp_path):
    return write_folder(tmp_path / "n", LANES, DEMAND)


def by_brute_force(network, low, high):
    """The least mean of the two seasons' worst cases, with so many carriers over both."""
    lanes, choices = [lane for lane in network.lanes if lane.contract], []
    for scenarios in ([0, 1], [2, 3]):
        part, best = replace(network.keeping(scenarios), rules=(), seasons=()), {}
        weight = Fraction(sum(part.weights)) / Fraction(sum(network.weights))
        for loads in itertools.product(*(range(lane.capacity + 1) for lane in lanes)):
            signed = {lane.name: load for lane, load in zip(lanes, loads, strict=True)}
            costs = [oracle.scenario_cost(part, i, signed) for i in range(2)]
            if None not in costs:
                fees = sum(lane.fee for lane in lanes if signed[lane.name])
                hired = frozenset(lane.carrier for lane in lanes if signed[lane.name])
                best[hired] = min(value := weight * (Fraction(max(costs)) * TICKS + fees), best.get(hired, value))
        choices.append(best.items())
    return min((a + b for (x, a), (y, b) in itertools.product(*choices) if low <= len(x | y) <= high), default=None)


@pytest.mark.parametrize("seed", range(24))
def test_a_count_of_carriers_holds_over_all_seasons_together(seed):
    rng = random.Random(seed)
    tender, (low, high) = small_tender(rng, scenarios=4), rng.choice([(0, 1), (1, 1), (2, 2), (3, 3), (0, 2)])
    names = iter("PQR")
    lanes = [with_terms(a, carrier=next(names), signed=None, min_award=0) if a.contract else a for a in tender.lanes]
    demand = tender.pair_demand * [[1, 0], [1, 0], [rng.randint(0, 1), 1], [1, 1]]
    rule = Rule("count", "carriers", minimum=Decimal(low), maximum=Decimal(high))
    network = replace(tender, lanes=tuple(lanes), carriers=(), rules=(rule,), seasons=("dry", "dry", "wet", "wet"))
    network = network.with_amounts(demand)
    plan, best = solved(network, seasons="named"), by_brute_force(network, low, high)
    if best is None:
        assert plan.status == "infeasible"
    else:
        assert (plan.status, plan.value * TICKS) == ("optimal", round(best))
        assert low <= len({contract.carrier for contract in plan.contracts}) <= high


def test_loads_by_season_reach_the_graph_and_every_document(each, folder, tmp_path):
    plan = each.api.solve(folder, **BY_QUARTER, flows=True)
    assert (plan.value, plan.cost, plan.loads) == (82, 140, {"A": 20, "E": 0})
    assert plan.season_loads == each.api.plan(plan.id).season_loads == {"Q1": {"A": 4, "E": 0}, "Q3": {"A": 20, "E": 0}}
    assert plan.scenarios["2025-02"].flows == {"A": 4, "S": 2}
    assert plan_frames(plan)["season_loads"]["load"].tolist() == [4, 0, 20, 0]
    if each.neo4j:
        rows = each.neo4j.cypher("MATCH (l:Load {lane: 'A'}) RETURN l.season, l.load ORDER BY l.season")
    else:
        rows = each.graph_sql("SELECT season, load FROM loads WHERE lane = 'A' ORDER BY season")
    assert [tuple(row) for row in rows] == [("Q1", 4), ("Q3", 20)]
    each.api.approve(plan.id, by="buyer")
    each.api.import_network(write_folder(folder, LANES.replace("spot,10", "spot,11"), DEMAND))
    assert each.lane_values("planned_load")["A"] == each.lane_values("contracted_load")["A"] == 20

    found = each.api.explain(plan.id, price_bids=["Elm"])
    assert "4 to 20 units a month, by season" in found.award.summary[0]
    assert (found.award.saving, found.award.contracts[0].paid) == (48, 72)
    assert [(bid.winning_rate, bid.estimate) for bid in found.lost_bids if bid.lane == "E"] == [
        (Decimal("5.99"), False)
    ]
    each.run("report", plan.id, "--by-carrier", "-o", tmp_path / "carriers")
    assert any(("Volume in Q1" in str(row)) for row in cells_of((tmp_path / "carriers" / "Ash.xlsx").read_bytes()))
    each.run("routing-guide", plan.id, "-o", tmp_path / "guide.csv")
    guide = csv.DictReader((tmp_path / "guide.csv").read_text("utf-8-sig").splitlines())
    assert [(row["season"], row["load"]) for row in guide if row["role"] == "primary"] == [("Q1", "4"), ("Q3", "20")]


def test_later_periods_are_priced_under_their_own_season(embedded, folder, tmp_path):
    plan = embedded.api.solve(folder, **BY_QUARTER)
    (later := tmp_path / "later.csv").write_text("scenario,site,demand\n2026-03,b,5\n2026-05,b,5\n2026-09,b,21\n")
    found = embedded.api.evaluate(plan.id, demand=later)
    assert [result.cost for result in found.scenarios.values()] == [34, 50, 130]
    assert "no loads for 'Q2'" in " ".join(found.cautions)


def test_a_named_season_comes_again_a_year_later(each, tmp_path):
    seasons = "scenario,season\n2025-01,low\n2025-02,low\n2025-07,harvest\n2025-08,harvest\n"
    plan = each.api.solve(write_folder(tmp_path / "n", LANES, DEMAND, scenarios=seasons), seasons="named")
    assert {season: loads["A"] for season, loads in plan.season_loads.items()} == {"low": 4, "harvest": 20}
    each.api.export_network("n", tmp_path / "out")
    assert each.api.solve(tmp_path / "out", seasons="named", dry_run=True).fingerprint == plan.fingerprint
    (later := tmp_path / "later.csv").write_text("scenario,site,demand\n2026-07,b,20\n")
    assert each.api.evaluate(plan.id, demand=later).worst == 120
    later.write_text("scenario,site,demand\n2026-04,b,20\n")
    with pytest.raises(UsageError, match="none for '2026-04'"):
        each.api.evaluate(plan.id, demand=later)


def test_seasons_need_dates_and_a_volume(embedded, folder, tmp_path):
    with pytest.raises(UsageError, match="names give a date"):
        embedded.api.solve(write_folder(tmp_path / "undated"), seasons="month")
    with pytest.raises(UsageError, match="--seasons has no meaning"):
        embedded.api.solve(folder, seasons="month", award="share")
    assert embedded.api.networks() == []


def test_tracking_holds_shipments_against_their_own_season(embedded, tmp_path):
    rows = logs.shipments(range(26))
    rows += [row for row in rows if row[0].month > 3]
    logs.tender(tmp_path / "log", embedded.api, range(26))
    logs.write_log(tmp_path / "log" / "shipments.csv", rows)
    plan = embedded.api.solve(tmp_path / "log", **BY_QUARTER)
    totals = {season: sum(loads.values()) for season, loads in plan.season_loads.items()}
    assert 0 < totals["Q1"] < totals["Q2"]
    later = logs.write_log(tmp_path / "later.csv", logs.shipments(range(52, 56)))
    found = embedded.api.track(plan.id, shipments=later)
    assert sum(award.awarded for award in found.awards) == pytest.approx(totals["Q1"] * found.periods, rel=0.01)


def test_fees_and_lost_bids_are_explained_for_the_whole_year(embedded, tmp_path):
    lanes = "lane,from,to,kind,cost,carrier,fee\nS,a,b,spot,10,,\nA,a,b,contract,6,Ash,20\n"
    lanes += "T,a,c,spot,10,,\nAc,a,c,contract,9,Ash,\nOc,a,c,contract,8,Oak,\n"
    demand = "scenario,site,demand\n2025-01,c,5\n2025-07,b,30\n"
    folder = write_folder(tmp_path / "n", lanes, demand, rules="rule,measure,max\nfew,carriers,1\n")
    found = embedded.api.explain(embedded.api.solve(folder, **BY_QUARTER).id)
    assert [(carrier.carrier, carrier.fees) for carrier in found.carriers] == [("Ash", 10)]
    assert [(bid.reason, bid.rules) for bid in found.lost_bids if bid.lane == "Oc"] == [("rule", ("few",))]
    assert any("no period in 'Q2', 'Q4'" in caution for caution in found.cautions)
