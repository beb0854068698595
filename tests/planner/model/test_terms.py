"""Site limits and demand by origin, from the model to what each command says."""

import random

import pytest

from planner.judging.evaluate import with_flows
from tests.support import oracle
from tests.support.files import read
from tests.support.networks import TENDER, any_digraph, solved, with_origins, with_site_limits, write_folder

DEPOT = {
    "lanes": "lane,from,to,kind,cost,capacity\n"
    "In,Mill,Depot,spot,1,\nOut,Depot,Arden,spot,1,\nBy,Mill,Arden,spot,6,10\n",
    "demand": "scenario,site,demand\nw1,Arden,15\n",
    "sites": "site,supply,throughput,handling_cost\nMill,unlimited,,\nDepot,,10,0.5\n",
}
PAIRS = {
    "lanes": "lane,from,to,kind,cost,capacity\nA,a,x,spot,1,6\nB,b,x,spot,10,\nC,b,x,contract,5,5\n",
    "demand": "scenario,from,site,demand\nw1,a,x,5\nw1,b,x,3\nw2,a,x,6\nw2,b,x,4\n",
    "sites": None,
}


@pytest.mark.parametrize("term", [with_site_limits, with_origins])
def test_plans_agree_with_brute_force(term):
    plans = 0
    for seed in range(120):
        rng = random.Random(seed)
        network = term(rng, any_digraph(rng, terms=True))
        plan = solved(network)
        assert plan.cost == oracle.optimum(network), seed
        if plan.cost is None:
            assert plan.explanation.remedies
        else:
            oracle.assert_true_plan(network, with_flows(plan, network))
            plans += 1
    assert 30 < plans < 120


def test_a_full_depot_sends_the_rest_past_it(tmp_path):
    network = read(write_folder(tmp_path, **DEPOT))
    plan = with_flows(solved(network), network)
    assert (plan.cost, plan.scenarios["w1"].flows) == (10 * 2.5 + 5 * 6, {"In": 10, "Out": 10, "By": 5})


def test_no_plan_names_the_throughput(tmp_path):
    why = solved(read(write_folder(tmp_path, **DEPOT | {"demand": "scenario,site,demand\nw1,Arden,23\n"}))).explanation
    assert (why.shortfall, why.sites, why.lanes) == (3, ("Arden", "Depot"), ("By",))
    assert "the throughput of 'Depot' is 10" in why.message
    assert "Add 3 to the throughput of 'Depot'." in why.remedies


def test_no_plan_names_the_pair(tmp_path):
    why = solved(read(write_folder(tmp_path, **PAIRS | {"demand": PAIRS["demand"] + "w2,a,x,2\n"}))).explanation
    assert (why.shortfall, why.sites, why.lanes) == (2, ("x",), ("A",))
    assert "2 units short on 'a > x'" in why.message
    assert not [remedy for remedy in why.remedies if "supply" in remedy]


def test_unmet_units_of_all_origins_add_up(tmp_path):
    network = read(write_folder(tmp_path, **PAIRS | {"sites": "site,unmet_cost\nx,0.5\n"}))
    assert with_flows(solved(network), network).scenarios["w2"].unmet == {"x": 10}


@pytest.mark.parametrize(("tables", "cost", "sources"), [(DEPOT, 55, ("Mill",)), (PAIRS, 31, ("a", "b"))])
def test_every_command_takes_the_term(embedded, tmp_path, tables, cost, sources):
    api = embedded.api
    plan = api.solve(write_folder(tmp_path / "n", **tables), gap=0)
    assert plan.cost == api.evaluate(plan.id).worst == api.explain(plan.id).yardsticks[0].worst == cost
    assert api.evaluate(plan.id, demand=tmp_path / "n" / "demand.csv").worst == cost
    assert api.inspect("n").sources == sources
    assert f"{cost}.00" in api.report_html(plan.id)


def test_other_demand_must_name_its_origins_too(embedded, tmp_path):
    plan = embedded.api.solve(write_folder(tmp_path / "n", **PAIRS))
    (tmp_path / "pooled.csv").write_text("scenario,site,demand\nw,x,9\n")
    (tmp_path / "quiet.csv").write_text("scenario,from,site,demand\nw,a,x,6\nw,b,x,1\n")
    refused, quiet = (embedded.run("evaluate", plan.id, "--demand", tmp_path / f) for f in ("pooled.csv", "quiet.csv"))
    assert (refused.code, "names no origins" in refused.err) == (2, True)
    assert (quiet.code, "2 units too many on 'b > x'" in quiet.out) == (3, True)


def test_means_and_percentiles_are_weighted(embedded, tmp_path):
    plan = embedded.api.solve(write_folder(tmp_path / "n", scenarios="scenario,weight\nlow,3\nhigh,1\n"))
    found = embedded.api.evaluate(plan.id)
    assert found.mean == embedded.api.explain(plan.id).yardsticks[0].mean == (3 * 24 + 74) / 4
    assert found.percentiles == {"p50": 24, "p75": 24, "p90": 74, "p95": 74}


def test_diff_names_each_changed_term(embedded, tmp_path):
    edits = {
        "demand": ("Birch,4", "Birch,5"),
        "scenarios": ("0.25", "0.5"),
        "carriers": ("2.25", "3"),
        "rules": ("70%", "0.8"),
    }
    changed = TENDER | {table: TENDER[table].replace(*edit) for table, edit in edits.items()}
    before, after = (embedded.api.solve(write_folder(tmp_path / "n", **tables)).id for tables in (TENDER, changed))
    assert {(c.table, c.name, c.field, c.after) for c in embedded.api.diff(before, after).inputs} == {
        ("demand", "Birch from Port in w2", "demand", 5),
        ("scenarios", "w2", "weight", 0.5),
        ("carriers", "Ashford", "fee", 3),
        ("rules", "spread", "max", 0.8),
    }
