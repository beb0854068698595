import shlex
import threading

import numpy as np
import pytest

from planner import Planner, ReadOptions, Settings, StoppedError
from planner.planning import recommend, trials, validation
from tests.support.histories import noisy, week, write_history

TAKE_OR_PAY = ReadOptions(shortfall=1)
WEEKS = np.arange(4 * 52)
LEVELS = {
    "steady": 60 + 0 * WEEKS,
    "growing": 40 * 1.004**WEEKS,
    "shrinking": 120 * 0.9985**WEEKS,
    "seasonal": 60 + 35 * np.sin(WEEKS * 2 * np.pi / 52),
}


@pytest.mark.parametrize("kind", LEVELS)
@pytest.mark.parametrize("read", [ReadOptions(), TAKE_OR_PAY], ids=["must move", "take-or-pay"])
def test_the_advice_holds_on_the_next_year(embedded, tmp_path, kind, read):
    folder = write_history(tmp_path / kind, noisy(LEVELS[kind]))
    result = embedded.api.backtest(folder, train=156, test=52, recommend=True, read=read)
    plan, nothing, _, hindsight = (float(policy.mean) for policy in result.policies)
    assert result.unserved <= 0.05 * 52
    assert result.over_budget <= 0.2 * 52
    assert plan < nothing
    assert read != TAKE_OR_PAY or plan < 1.06 * hindsight


def test_a_recommendation_is_stored_explained_and_repeated(each, tmp_path):
    folder = write_history(tmp_path / "n", noisy([50] * 40))
    plan = each.api.recommend(folder, horizon=8)
    assert each.api.plan(plan.id).advice == plan.advice
    assert [(run.command, run.value) for run in each.api.runs()] == [("recommend", plan.value)]
    assert "shortfall clause" in plan.advice.reason
    (chosen,) = (candidate for candidate in plan.advice.candidates if candidate.chosen)
    assert (
        each.run("solve", "n", "--dry-run", "--gap", 0.001, "--json", *shlex.split(chosen.flags)).json["loads"]
        == plan.loads
    )
    assert each.api.reoptimize()[0].status == "skipped"

    each.api.import_network(write_history(folder, noisy([50] * 40 + [70] * 8)))
    again = each.api.plan(each.api.reoptimize()[0].plan)
    assert again.options.horizon == 8
    assert again.advice.budget > plan.advice.budget


def test_signing_nothing_can_win(embedded, tmp_path):
    folder = write_history(tmp_path / "n", noisy([50] * 40), rate=11)
    result = embedded.run("recommend", folder, "--horizon", 8, "--dry-run")
    assert (result.code, "Commit to no contract" in result.out) == (0, True)


@pytest.mark.parametrize(
    ("count", "name", "words"),
    [
        (2, week, "nothing could be tested"),
        (9, week, "too short"),
        (26, "abcdefghijklmnopqrstuvwxyz".__getitem__, "no order in time"),
    ],
)
def test_thin_evidence_is_owned_up_to(embedded, tmp_path, count, name, words):
    plan = embedded.api.recommend(write_history(tmp_path / "n", noisy([50] * count), name), horizon=4, dry_run=True)
    assert words in plan.advice.reason
    assert plan.options.margin >= 0.3
    assert plan.advice.budget > plan.cost


def test_workers_do_not_change_the_advice(tmp_path, monkeypatch):
    monkeypatch.setattr(trials, "CELLS_WORTH_WORKERS", 1)
    folder = write_history(tmp_path / "n", noisy([50] * 30))
    one, two = (Planner(Settings(workers=n)).recommend(folder, horizon=6, dry_run=True) for n in (1, 2))
    assert (one.advice, one.loads) == (two.advice, two.loads)


def test_a_stop_during_the_trials_stores_no_plan(embedded, tmp_path):
    stop = threading.Event()
    with pytest.raises(StoppedError):
        embedded.api.recommend(
            write_history(tmp_path / "n", noisy([50] * 30)), horizon=6, stop=stop, progress=lambda _: stop.set()
        )
    assert embedded.api.plans() == []


def test_a_later_stop_keeps_the_best_choice_so_far(embedded, tmp_path):
    stop, folder = threading.Event(), write_history(tmp_path / "n", noisy([50] * 60))

    def at_the_objectives(progress):
        if progress.stage.startswith("objectives"):
            stop.set()

    plan = embedded.api.recommend(folder, horizon=8, stop=stop, progress=at_the_objectives)
    assert (plan.advice.cut_short, plan.options.objective, len(plan.contracts)) == (True, "mean", 3)
    assert embedded.api.plan(plan.id).advice.reason.count("cut short") == 1


def test_a_time_limit_that_leaves_no_trial_gives_a_cautious_plan(embedded, tmp_path, monkeypatch):
    monkeypatch.setattr(recommend, "TRIALS_SHARE_OF_THE_TIME", 0)
    plan = embedded.api.recommend(write_history(tmp_path / "n", noisy([50] * 60)), horizon=8, time_limit=600)
    assert (plan.advice.cut_short, plan.advice.folds, plan.options.margin, len(plan.contracts)) == (True, 0, 0.3, 3)


def test_a_large_network_drops_beaten_objectives_and_chooses_the_same(embedded, tmp_path, monkeypatch):
    folder = write_history(tmp_path / "n", noisy([50] * 120))
    whole = embedded.api.recommend(folder, horizon=26, dry_run=True)
    monkeypatch.setattr(validation, "MOST_CELLS_TO_TRY_ALL", 0)
    raced = embedded.api.recommend(folder, horizon=26, dry_run=True)
    assert (raced.options, raced.loads) == (whole.options, whole.loads)
    assert len(raced.advice.candidates) < len(whole.advice.candidates)
