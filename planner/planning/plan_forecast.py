"""A recommended plan's forecast, and what sets it apart from last year."""

from decimal import Decimal
from functools import cache

from msgspec.structs import replace

from planner.periods.timeline import timeline
from planner.planning.either_award import Costs, costs_of, loads_of
from planner.planning.forecast import CostForecast, cost_forecast, periods_needed, total_again
from planner.planning.outlook import as_expected
from planner.planning.trials import take_or_pay
from planner.planning.validation import RollingOrigin
from planner.planning.what_if import changed_tender
from planner_domain.advice import ForecastChange
from planner_domain.network import Network
from planner_domain.plans import Options, Plan


def forecast_of(
    plan: Plan, given: Network, validation: RollingOrigin, policy: Options
) -> tuple[CostForecast, Decimal, tuple[ForecastChange, ...]]:
    """With the total of the same loads on the latest periods as they were, and the steps between the two."""
    options, horizon, season = plan.options, plan.options.horizon or 1, validation.time.season

    @cache
    def costs(way: Options, count: int) -> Costs:
        network = as_expected(changed_tender(given, way), replace(way, site_buffer=0))
        names = [network.scenarios[i] for i in timeline(network.scenarios).order[-count:]]
        known = {name: result.cost for name, result in plan.scenarios.items() if way == options}
        if (others := network.keeping_named(names - known.keys())).scenarios:
            known |= zip(others.scenarios, costs_of(take_or_pay(others), loads_of(plan, others)), strict=True)
        return tuple(known[name] for name in names)

    count, ungrown = (
        max(periods_needed(season, horizon), len(plan.scenarios) * (season is None)),
        replace(options, growth=0),
    )
    as_it_was, past = replace(ungrown, market=0, todays_rates=False), validation.records[policy].outcomes
    expected = cost_forecast(
        costs(options, count),
        costs(as_it_was, count),
        past,
        season,
        horizon,
        is_thin=validation.is_thin,
        volumes=() if options.growth else validation.volumes,
    )
    last, at_rates, grown = (
        round(total_again(costs(way, count), season, horizon), 2) for way in (as_it_was, ungrown, options)
    )
    steps = ForecastChange("rates", at_rates - last), ForecastChange("growth", grown - at_rates)
    return expected, last, tuple(step for step in (*steps, ForecastChange("trend", expected.trend)) if step.amount)
