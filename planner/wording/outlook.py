"""The words for what is not known: a forecast with its range, and where an award stops paying."""

from collections.abc import Iterator

from planner.formats import percent, proportion
from planner.wording.units import Units
from planner_domain.contracts import Award, Sensitivity
from planner_domain.plans import Plan

_CAUSES = {
    "rates": "the level of spot rates",
    "growth": "the growth you gave",
    "trend": "the trend",
}


def forecast(award: Award, units: Units) -> str:
    found = f"The forecast for the next {units.periods(award.horizon or 1)} is {units.rough(award.forecast_total)}"
    if award.total_range is None:
        return f"{found}."
    low, high = map(units.rough, award.total_range)
    return f"{found}, and eight times in ten it should lie between {low} and {high}."


def against_last_year(plan: Plan, units: Units, *, briefly: bool = False) -> Iterator[str]:
    """How a forecast differs from the latest periods, and why. If it does not, `briefly` says nothing."""
    if plan.advice is None or not (last := plan.advice.last_total):
        return
    steps = [
        f"{_CAUSES[change.cause]} {'adds' if change.amount > 0 else 'takes off'} {proportion(change.amount, last)}"
        for change in plan.advice.changes
        if abs(change.amount) * 1000 >= abs(last)
    ]
    if steps:
        yield f"Last time this would have cost {units.rough(last)}; {', and '.join(steps)}."
    elif not briefly:
        yield "That is what this award would have cost last time, since the history shows no steady trend."


def break_even(found: Sensitivity | None) -> Iterator[str]:
    if found is None:
        return
    if found.spot_fall == found.demand_fall == 0:
        rise = (
            "even if spot rates rise by half"
            if found.spot_rise is None
            else f"unless spot rates rise by about {percent(found.spot_rise)}"
        )
        yield f"It does not pay on average {rise}."
        return
    falls = ("spot rates fall", found.spot_fall), ("demand falls", found.demand_fall)
    if limits := [f"{what} {percent(fall)}" for what, fall in falls if fall is not None]:
        yield f"It stops paying if {', or '.join(limits)}."
    if unlimited := [what for what, fall in falls if fall is None]:
        yield f"It makes no loss however far {' or '.join(unlimited)}."
