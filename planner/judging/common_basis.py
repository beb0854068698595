"""Prices several plans on the same periods of the same data, so that their costs may be subtracted."""

from collections.abc import Callable, Sequence
from dataclasses import replace as with_fields
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from planner.judging.evaluate import evaluate_loads
from planner.periods.timeline import timeline
from planner.planning.outlook import as_expected
from planner.planning.seasons import for_the_seasons_of
from planner.planning.what_if import changed_tender
from planner.results import Basis, Obstruction
from planner_domain.amounts import weighted_mean
from planner_domain.network import Network
from planner_domain.plans import Plan, PlanSummary

_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "US$": "USD"}


class OnBasis(NamedTuple):
    """One plan on the basis, or the `obstruction` that keeps it off. `unserved` periods are in no plan's figures."""

    mean: Decimal | None = None
    cost: Decimal | None = None
    obstruction: Obstruction | None = None
    unserved: tuple[str, ...] = ()


def on_a_common_basis(
    plans: Sequence[Plan], input_of: Callable[[Plan], Network], workers: int
) -> tuple[Basis | None, list[OnBasis]]:
    """The first plan is the baseline. The basis is None if no other plan can be held against it.

    The data is that of the newest plan. The periods are those that all were planned on, so that none is judged on
    periods which only its rivals have seen; if there are none, they are the newest plan's.
    """
    obstructions = [mismatch(plans[0], plan) for plan in plans]
    alike = [plan for plan, obstruction in zip(plans, obstructions, strict=True) if obstruction is None]
    newest = max(alike, key=lambda plan: plan.created)
    periods = [name for name in newest.scenarios if all(name in plan.scenarios for plan in alike)]
    whole = input_of(newest)
    data = whole.keeping_named(periods or newest.scenarios)
    costs = {plan.id: _costs(plan, newest, whole, data.scenarios, workers) for plan in alike}
    usable = {plan_id: own for plan_id, own in costs.items() if any(cost is not None for cost in own)}
    served = [i for i in range(len(data.scenarios)) if all(own[i] is not None for own in usable.values())]
    if plans[0].id not in usable or not served:
        return None, [OnBasis(obstruction=obstruction or "terms") for obstruction in obstructions]

    def priced(plan: Plan) -> OnBasis:
        if (own := usable.get(plan.id)) is None:
            return OnBasis(obstruction="terms")
        shared = [own[i] or Decimal(0) for i in served]
        unserved = tuple(name for name, cost in zip(data.scenarios, own, strict=True) if cost is None)
        return OnBasis(weighted_mean(shared, [data.weights[i] for i in served]), max(shared), None, unserved)

    names = [data.scenarios[i] for i in served]
    order = timeline(names).order
    basis = Basis(
        data_of=str(newest.id),
        same_data=all(_has_same_data(plan, newest) for plan in alike),
        periods=len(names),
        first_period=names[order[0]],
        last_period=names[order[-1]],
    )
    found = [OnBasis(obstruction=why) if why else priced(plan) for plan, why in zip(plans, obstructions, strict=True)]
    return basis if len(usable) > 1 or len(plans) == 1 else None, found


def mismatch(one: PlanSummary, other: PlanSummary) -> Obstruction | None:
    """What makes two plans' costs amounts of different things. A label that only one of them has is no difference."""
    money = (
        label and _CURRENCY_SIGNS.get(label, label).upper() for label in (one.labels.currency, other.labels.currency)
    )
    pairs: dict[Obstruction, set[str | None]] = {
        "currency": set(money),
        "period": {one.labels.period, other.labels.period},
        "unit": {label and label.casefold() for label in (one.labels.quantity_unit, other.labels.quantity_unit)},
        "region": {repr(plan.options.selection.regions) for plan in (one, other)},
    }
    return next((what for what, values in pairs.items() if len(values - {None}) > 1), None)


def _has_same_data(one: Plan, other: Plan) -> bool:
    return (one.fingerprint, one.options.assumptions) == (other.fingerprint, other.options.assumptions)


def _costs(plan: Plan, newest: Plan, whole: Network, periods: Sequence[str], workers: int) -> list[Decimal | None]:
    """Under the newest plan's assumptions. Rules change no cost, so a plan is priced even if it breaks one."""
    if _has_same_data(plan, newest) and all(name in plan.scenarios for name in periods):
        return [plan.scenarios[name].cost for name in periods]
    options = replace(plan.options, **newest.options.assumptions, partial=newest.options.partial)
    data = as_expected(changed_tender(for_the_seasons_of(plan, whole), options), options).keeping_named(periods)
    free = with_fields(data, rules=(), is_planned=True)
    return [result.cost for result in evaluate_loads(plan, free, workers).scenarios.values()]
