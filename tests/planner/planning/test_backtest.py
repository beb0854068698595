import pytest

from planner import ReadOptions, UsageError
from tests.support.histories import noisy, write_history

DEMAND = [10, 12, 11, 8, 14, 12, 13, 15, 12, 20, 9]


@pytest.fixture
def weeks(tmp_path):
    return write_history(tmp_path / "weeks", DEMAND, name=lambda i: f"week{i + 1}")


def test_folds_roll_on_in_time_order_and_store_nothing(embedded, weeks):
    found = embedded.run("backtest", weeks, "--train", 3, "--test", 3, "--json").json
    assert [fold["test"] for fold in found["folds"]] == [
        ["week4", "week5", "week6"],
        ["week7", "week8", "week9"],
        ["week10", "week11"],
    ]
    assert [(fold["load"], fold["cost"]) for fold in found["folds"]] == [(10, 80), (8, 108), (12, 102)]
    assert found["policies"][0]["costs"] == [None, 100, 80, 98, 118, 88, 152, None]
    assert (found["periods"], found["unserved"], found["over"]) == (8, 2, 3)
    assert embedded.api.networks() == embedded.api.runs() == []


def test_the_yardsticks_are_priced_on_the_same_periods(embedded, weeks):
    result = embedded.api.backtest(weeks, train=8, test=3, objective="mean", gap=0, read=ReadOptions(shortfall=1))
    costs = [[int(cost) for cost in policy.costs] for policy in result.policies]
    assert costs[1:] == [[120, 200, 90], [72, 152, 72], [72, 152, 72]]
    assert (result.compared, result.unserved) == (3, 0)


def test_a_margin_serves_more_periods(embedded, weeks):
    assert [embedded.api.backtest(weeks, train=3, test=3, margin=m).unserved for m in (0, 0.2, 0.3)] == [2, 0, 0]


def test_a_plan_never_sees_the_periods_that_it_is_tested_on(embedded, tmp_path):
    demand, folds = noisy([50] * 40), []
    for factor in (1, 3):
        demand[30:] *= factor
        result = embedded.api.backtest(write_history(tmp_path / "n", demand), train=30, test=10, recommend=True)
        folds.append(result.folds[0])
    assert len({(fold.flags, fold.load, fold.budget) for fold in folds}) == 1
    assert folds[0].over_budget < 3 < folds[1].over_budget


def test_names_without_an_order_are_said_to_have_none(embedded, tmp_path):
    folder = write_history(tmp_path / "n", DEMAND[:3], name=["low", "high", "usual"].__getitem__)
    result = embedded.run("backtest", folder, "--train", 2, "--test", 1)
    assert result.code == 0
    assert "no order in time" in result.err


@pytest.mark.parametrize(
    ("options", "words"),
    [({"train": 11}, "leaves none"), ({"test": 0}, "--test"), ({"recommend": True, "margin": 0.1}, "Leave those out")],
)
def test_a_backtest_that_makes_no_sense_is_refused(embedded, weeks, options, words):
    with pytest.raises(UsageError, match=words):
        embedded.api.backtest(weeks, **{"train": 3, "test": 3, **options})
