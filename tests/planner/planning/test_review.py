"""Odd periods, and the warning about a worst-case plan."""

import numpy as np
import pytest

from planner import ReadOptions
from tests.support.histories import noisy, week, write_history


def review(installation, folder, demand):
    return installation.api.solve(write_history(folder, demand), read=ReadOptions(shortfall=1), review=True)


def test_an_odd_period_is_named_with_its_effect_and_never_dropped(embedded, tmp_path):
    demand = noisy([50] * 30)
    demand[11] *= 10
    plan = review(embedded, tmp_path / "n", demand)
    assert plan.review.exclude == (week(11),)
    assert plan.review.mean_without < plan.review.mean_with / 5
    printed = " ".join(embedded.run("solve", "n").out.split())
    assert f"--exclude {week(11)}" in printed
    assert "planner recommend" in printed
    assert embedded.run("solve", "n", "--json").json["review"] is None

    without = embedded.api.solve("n", exclude=plan.review.exclude, review=True)
    assert (len(without.scenarios), without.review.notes) == (29, ())


def test_swapped_labels_are_odd_though_the_total_is_usual(embedded, tmp_path):
    demand = noisy([50] * 40) * [1, 3, 9]
    demand[20:23] = demand[20:23, ::-1]
    assert review(embedded, tmp_path / "n", demand).review.exclude == tuple(map(week, range(20, 23)))


def test_one_slipped_cell_is_named_by_its_site(embedded, tmp_path):
    demand = noisy([50] * 40) * [1, 20, 30]
    demand[7, 0] *= 10
    (odd,) = review(embedded, tmp_path / "n", demand).review.odd_periods
    assert (odd.scenario, odd.site) == (week(7), "Arden")


@pytest.mark.parametrize("levels", [50 * 1.01 ** np.arange(156), np.where(np.arange(156) % 52 == 49, 150, 50)])
def test_growth_and_a_yearly_peak_are_not_odd(embedded, tmp_path, levels):
    assert review(embedded, tmp_path / "n", noisy(levels)).review.odd_periods == ()
