import json

import pytest

from tests.support.networks import DEMAND, LANES, write_folder


@pytest.fixture
def approved(each, tmp_path):
    return each.api.approve(each.api.solve(write_folder(tmp_path / "n"), gap=0.05, method="mip").id)


def test_an_unchanged_network_is_skipped_and_the_skip_recorded(each, approved):
    (outcome,) = each.api.reoptimize()
    assert (outcome.status, outcome.plan, outcome.approved.verdict) == ("skipped", approved.id, "holds")
    assert [(run.command, run.status) for run in each.api.runs()] == [("reoptimize", "skipped"), ("solve", "optimal")]
    assert each.api.reoptimize(gap=0)[0].status == "solved"


def test_a_changed_network_is_solved_with_its_options_and_never_approved(each, approved):
    each.set_lane("S", "cost", 1)
    (outcome,) = each.api.reoptimize()
    assert each.api.plan(outcome.plan).options == approved.options
    assert (outcome.cost, outcome.approved.verdict, outcome.approved.cost, outcome.approved.saving) == (
        9,
        "beatable",
        29,
        20,
    )
    assert [plan.id for plan in each.api.plans(approved=True)] == [approved.id]
    assert (each.lane_values("planned_load"), each.lane_values("contracted_load")) == ({"C": 0}, {"C": 4})
    verdicts = [each.api.reoptimize(min_saving=saving)[0].approved.verdict for saving in (0.6, 0.7, 19, 20)]
    assert verdicts == ["beatable", "holds", "beatable", "holds"]


def test_a_label_stays_with_the_plan_that_was_given_it(each, tmp_path):
    first = each.api.solve(write_folder(tmp_path / "n"), label="Plan 1")
    assert each.api.reoptimize()[0].status == "skipped"
    each.set_lane("S", "cost", 1)
    (outcome,) = each.api.reoptimize()
    assert (outcome.status, each.api.plan(outcome.plan).options.label) == ("solved", None)
    assert each.api.plan("Plan 1").id == first.id
    assert each.api.reoptimize()[0].status == "skipped"


def test_loads_in_force_are_kept_when_others_are_no_better(each, approved):
    each.set_lane("S", "cost", 1)
    each.api.reoptimize()
    each.set_lane("S", "cost", 6)
    assert each.api.plan(each.api.reoptimize()[0].plan).loads == approved.loads


def test_an_approved_plan_can_become_unservable(each, approved, tmp_path):
    each.api.import_network(write_folder(tmp_path / "n", demand=DEMAND + "slump,b,1\n"))
    result = each.run("reoptimize", "--all", "--json")
    verdict = result.json["networks"][0]["approved"]
    assert (result.code, verdict["verdict"], verdict["unserved"]) == (0, "unservable", ["slump"])
    assert each.run("reoptimize", "--all", "--strict").code == 3


def test_one_failing_network_does_not_stop_the_others(embedded, tmp_path):
    for name, lanes in (("a", LANES.replace("S,", "broken,")), ("b", LANES.replace("10,", "10,1")), ("c", LANES)):
        embedded.api.import_network(write_folder(tmp_path / name, lanes=lanes))
    embedded.set_lane("broken", "cost", "?")
    result = embedded.run("reoptimize", "a", "b", "c", "missing", "--json", "--log-json")
    endings = [(outcome["status"], outcome["exit_code"]) for outcome in result.json["networks"]]
    assert endings == [("failed", 2), ("infeasible", 3), ("solved", 0), ("failed", 2)]
    assert result.code == result.json["exit_code"] == 2
    assert [json.loads(line)["event"] for line in result.err.splitlines()] == ["started", *["network"] * 4, "finished"]
    assert embedded.run("reoptimize").code == 2
