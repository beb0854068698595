"""What a recommendation expects of the coming year, and what it says that it does not know."""

import random
from datetime import date, timedelta
from fractions import Fraction

import numpy as np
import pytest

from planner import ReadOptions
from planner_domain.rounding import keeping_totals
from tests.support.histories import noisy, week, write_history
from tests.support.networks import write_folder

TAKE_OR_PAY = ReadOptions(shortfall=1)


def with_index(folder, levels):
    (folder / "market_index.csv").write_text("date,index\n" + "".join(f"{week(i)},{x}\n" for i, x in enumerate(levels)))
    return folder


@pytest.mark.parametrize("seed", range(20))
def test_growth_keeps_to_its_total_in_every_period_and_on_every_route(seed):
    rng = random.Random(seed)
    amounts = np.random.default_rng(seed).poisson(rng.choice([0.2, 1, 30]), (rng.randint(1, 40), rng.randint(1, 40)))
    factor = Fraction(rng.randint(0, 250), 100)
    error = keeping_totals(amounts, factor) - amounts * float(factor)
    assert max(np.abs(error).max(), np.abs(error.sum(axis=1)).max(), 2 * abs(error.sum())) < 1 + 1e-9
    assert np.abs(error.sum(axis=0)).max() < 3


def test_growth_is_planned_for_and_never_laid_on_later_demand(embedded, tmp_path):
    plan = embedded.api.solve(write_history(tmp_path / "n", [1] * 20, rate=99), objective="mean", growth=0.1)
    assert plan.mean == embedded.api.evaluate(plan.id).mean == 11
    (later := tmp_path / "later.csv").write_text(f"scenario,site,demand\n{week(30)},Arden,50\n")
    assert embedded.api.evaluate(plan.id, demand=later).mean == 500
    assert embedded.api.backtest("n", train=10, test=10, growth=1).policies[0].mean == 10


@pytest.mark.parametrize(
    ("levels", "signs"),
    [([200] * 104 + [100] * 52, False), ([50] * 130 + [130] * 26, True), ([100] * 156 + [150], True)],
    ids=["fell a year ago", "rose half a year ago", "rose after the history"],
)
def test_todays_bids_are_held_against_todays_market(embedded, tmp_path, levels, signs):
    """The lane's rate of 10 is at the last index."""
    folder = with_index(write_history(tmp_path / "n", noisy([50] * 156), rate=8 if signs else 11), levels)
    plan = embedded.api.recommend(folder, horizon=52, read=TAKE_OR_PAY, dry_run=True)
    assert (plan.options.todays_rates, bool(plan.contracts)) == (True, signs)
    as_it_was = embedded.api.solve(folder, objective="mean", read=TAKE_OR_PAY, dry_run=True)
    assert bool(as_it_was.contracts) != signs
    assert plan.advice.last_total + sum(step.amount for step in plan.advice.changes) == plan.advice.expected_total


def test_a_peak_is_no_trend_and_the_weeks_after_it_are_not_odd(embedded, tmp_path):
    folder = write_history(tmp_path / "n", [10] * 41 + [20] * 7 + [10] * 4, rate=99)
    plan = embedded.api.recommend(folder, horizon=52, dry_run=True)
    low, high = plan.advice.total_range
    assert (plan.advice.expected_total, plan.advice.changes, plan.review.odd_periods) == (5900, (), ())
    assert low < 5900 < high <= 2 * low


def test_a_steady_rise_is_a_trend_unless_the_buyer_states_one(embedded, tmp_path):
    folder = write_history(tmp_path / "n", np.rint(100 * 1.003 ** np.arange(104)).astype(int), rate=99)
    advice = embedded.api.recommend(folder, horizon=52, dry_run=True).advice
    assert [(step.cause, step.amount > 0) for step in advice.changes] == [("trend", True)]
    assert "the trend adds" in advice.reason
    stated = embedded.api.recommend(folder, horizon=52, growth=0.02, market=0.1, dry_run=True).advice
    assert [step.cause for step in stated.changes] == ["rates", "growth"]
    assert float(stated.expected_total / stated.last_total) == pytest.approx(1.02 * 1.1, rel=1e-3)


def test_weeks_that_the_dates_only_partly_cover_are_left_out(embedded, tmp_path):
    days = (date(2025, 1, 1) + timedelta(i) for i in range(98))  # from a Wednesday to a Tuesday
    demand = "date,site,demand\n" + "".join(f"{day},b,2\n" for day in days if day.weekday() < 5)
    folder = write_folder(tmp_path / "n", "from,to,kind,cost\na,b,spot,10\na,b,contract,6\n", demand)
    plan = embedded.api.recommend(folder, horizon=13, read=ReadOptions(period="week"))
    assert (plan.options.partial, len(plan.scenarios), plan.mean < 100) == (("2025-W01", "2025-W15"), 13, True)
    assert "'2025-W01', '2025-W15'" in plan.advice.reason
    assert embedded.api.explain(plan.id).scenarios == tuple(plan.scenarios)


def test_an_award_says_where_it_stops_paying(embedded, tmp_path):
    """100 units at 6 against spot at 10: it pays until spot is 6, or until 60 units are left."""
    plan = embedded.api.solve(write_history(tmp_path / "n", [100] * 8), objective="mean", review=True)
    found = plan.award.sensitivity
    assert (found.spot_fall, found.demand_fall) == (0.4, 0.4)
    assert {case.market: (case.mean, case.no_contracts) for case in found.cases}[0.5] == (600, 1500)
    assert "stops paying if spot rates fall 40.0%" in " ".join(embedded.run("solve", "n").out.split())
    assert "against the market" in embedded.api.report_html(plan.id)


def test_a_steady_site_does_not_pay_for_a_volatile_one(embedded, tmp_path):
    demand = noisy([100] * 156, spread=0.02)
    demand[:, 2] = np.repeat([100, 40, 130, 90, 30, 110], 26)
    loads = embedded.api.recommend(write_history(tmp_path / "n", demand), horizon=52, dry_run=True).loads
    assert min(loads["C Arden"], loads["C Birch"]) >= 85
    assert loads["C Cedar"] < 25


def test_one_quiet_week_does_not_tip_the_buffer(embedded, tmp_path):
    demand = noisy([100] * 156)
    usual = embedded.api.recommend(write_history(tmp_path / "n", demand), horizon=52, dry_run=True)
    demand[80, 0] = 0
    tipped = embedded.api.recommend(write_history(tmp_path / "n", demand), horizon=52, dry_run=True)
    assert (tipped.options.margin, tipped.options.site_buffer) == (usual.options.margin, usual.options.site_buffer)
    assert tipped.loads["C Birch"] >= usual.loads["C Birch"] - 1


def test_a_recommendation_says_what_seasons_would_have_saved(embedded, tmp_path):
    folder = write_history(tmp_path / "n", noisy(60 + 45 * np.sin(np.arange(156) * 2 * np.pi / 52)))
    flat = embedded.api.recommend(folder, horizon=52, read=TAKE_OR_PAY, dry_run=True)
    by_quarter = embedded.api.recommend(folder, horizon=52, read=TAKE_OR_PAY, seasons="quarter", dry_run=True)
    assert "by quarter" in flat.advice.reason
    assert float(flat.advice.seasons_worth) == pytest.approx(float(flat.mean - by_quarter.mean), rel=0.25)
    assert by_quarter.advice.seasons_worth is None


def test_a_trend_shows_though_the_volume_exceeds_the_older_demand(embedded, tmp_path):
    folder = write_history(tmp_path / "n", np.repeat([100, 120, 144], 52))
    advice = embedded.api.recommend(folder, horizon=52, dry_run=True).advice
    assert float(advice.expected_total / advice.last_total) == pytest.approx(1.2**0.5)


@pytest.mark.parametrize("levels", [[20] * 78 + [10] * 26, np.repeat([40, 20, 10], 52)])
def test_a_step_in_the_market_is_no_season(embedded, tmp_path, levels):
    folder = with_index(write_history(tmp_path / "n", [1] * len(levels)), levels)
    plan = embedded.api.solve(folder, todays_rates=True, no_contracts=True, dry_run=True)
    assert {result.cost for result in plan.scenarios.values()} == {10}
