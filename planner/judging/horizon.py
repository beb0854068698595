"""An award's costs over the life of its contracts, and with them its summary."""

from decimal import Decimal
from itertools import accumulate

from msgspec.structs import replace

from planner.periods.timeline import timeline
from planner.results import Backtest
from planner.wording.decision import summary
from planner_domain.contracts import Award
from planner_domain.plans import Plan


def concluded(award: Award, plan: Plan, horizon: int | None = None, backtest: Backtest | None = None) -> Award:
    """The horizon is by default the one that the plan was recommended for, or else a year."""
    names = list(plan.scenarios)
    time = timeline(names)
    if horizon := horizon or plan.options.horizon or (time.season if time.is_known else None):
        costs = [plan.scenarios[names[i]].cost or Decimal(0) for i in time.order]
        expected = round(horizon * (plan.mean or Decimal(0)), 2)
        advice = plan.advice if plan.advice and plan.advice.horizon == horizon else None
        so_far = [Decimal(0), *accumulate(costs)]
        stretch = max((end - start for start, end in zip(so_far, so_far[horizon:], strict=False)), default=expected)
        # A history that is hardly longer than the horizon need not hold a stretch above the expected one.
        in_a_row = time.is_known and len(costs) > horizon and stretch > expected
        dearest = stretch if in_a_row else horizon * max(costs)
        award = replace(
            award,
            horizon=horizon,
            expected_total=expected,
            forecast_total=advice.expected_total if advice else None,
            total_range=advice.total_range if advice else None,
            dearest_total=dearest,
            dearest_in_a_row=in_a_row,
        )
    return replace(award, summary=tuple(summary(award, plan, backtest)))
