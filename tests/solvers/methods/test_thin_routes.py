"""The ways that large, thin tenders take, tried on small ones."""

import numpy as np
import pytest

from benchmarks import thin
from planner import Options
from planner.judging import explain
from planner.planning.effort import Effort
from planner.planning.solve import decide
from planner_solvers.shares import search
from tests.support.networks import write_folder


@pytest.mark.parametrize("aim", [{}, {"objective": "tail", "tail": 0.3}, {"margin": 0.2}])
@pytest.mark.parametrize("seed", range(3))
def test_the_program_for_cvar_agrees_with_the_one_over_flows(seed, aim):
    network = thin.thin(np.random.default_rng(seed), routes=80, carriers=5, weeks=8)
    ours, theirs = (decide("n", network, Options(method=m, gap=0, **aim), Effort()) for m in ("pairwise", "mip"))
    assert (ours.status, ours.value) == ("optimal", theirs.value)


@pytest.mark.parametrize("aim", [{"objective": "mean"}, {"objective": "tail", "tail": 0.4}])
def test_rounded_shares_have_a_true_bound_and_lie_near_the_best(aim, monkeypatch):
    network = thin.event(np.random.default_rng(2), routes=150, carriers=12, weeks=12)
    options = Options(award="share", step=0.25, gap=0.01, **aim)
    best = decide("n", network, options, Effort())
    monkeypatch.setattr(search, "MOST_ENTRIES_TO_BRANCH_FIRST", 0)
    monkeypatch.setattr(search, "MOST_COLUMNS_TO_BRANCH", 0)
    rounded = decide("n", network, options, Effort())
    assert rounded.bound <= best.value
    assert best.bound <= rounded.value <= best.value * 103 / 100


def test_a_first_page_leaves_out_lost_bids_that_explain_adds(embedded, tmp_path, monkeypatch):
    monkeypatch.setattr(explain, "MOST_CELLS_FOR_ALL_BASELINES", 0)
    monkeypatch.setattr(explain, "FIRST_LOST_BIDS", 2)
    bids = "".join(f"bid{rate},a,b,contract,{rate}\n" for rate in range(11, 19))
    plan = embedded.api.solve(write_folder(tmp_path / "n", f"lane,from,to,kind,cost\nS,a,b,spot,10\n{bids}"))
    assert "The workbook has 6 more" in embedded.api.report_html(plan.id)
    assert len(embedded.api.explain(plan.id).lost_bids) == 8
    assert "The workbook has" not in embedded.api.report_html(plan.id)
