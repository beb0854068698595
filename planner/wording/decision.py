"""The decision in a few sentences, with which the terminal, the report and the workbook all open."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from planner.formats import against, counted, percent, proportion, some
from planner.results import Backtest
from planner.wording.advice import CUT_SHORT, worth_saying
from planner.wording.outlook import against_last_year, break_even, forecast
from planner.wording.sentences import committed, title, to_sign
from planner.wording.units import Units
from planner_domain.advice import Advice
from planner_domain.contracts import AgainstPaid, Award, Contract, Unmet
from planner_domain.messages import Message
from planner_domain.plans import Plan

GAP_WORTH_A_WARNING = 0.01


def summary(award: Award, plan: Plan, backtest: Backtest | None) -> Iterator[str]:
    units = Units(plan.labels, plan.unit)
    yield from _ended_early(plan)
    yield " ".join(_commitment(award, plan, units))
    yield " ".join(_costs(award, plan, units))
    if to_sign(plan) and (award.saving is not None or award.unserved_without):
        yield " ".join([_saving(award, plan, units), *break_even(award.sensitivity)])
    if to_sign(plan) and award.against_paid is not None:
        yield _against_paid(award.against_paid, units)
    for case in award.if_acceptance_falls[1:2]:
        more = units.mean(abs(change := case.mean - (plan.mean or 0)))
        yield (
            f"If carriers accept {1 - case.factor:.0%} less of what they are offered, it costs {more} "
            f"a {units.period} {'more' if change >= 0 else 'less'}."
        )
    yield from better_terms(plan)
    yield from _evidence(plan, backtest)


def essentials(plan: Plan) -> Iterator[str]:
    """What the summary says that its key figures do not."""
    yield from _ended_early(plan)
    if plan.award is not None:
        yield from break_even(plan.award.sensitivity)
        yield from against_last_year(plan, Units(plan.labels, plan.unit), briefly=True)
    if not to_sign(plan) and plan.caveats is not None and plan.caveats.no_contract is not None:
        yield plan.caveats.no_contract.message
    yield from _evidence(plan, None)
    yield from better_terms(plan)


def _ended_early(plan: Plan) -> Iterator[str]:
    if plan.advice is not None and plan.advice.cut_short:
        yield CUT_SHORT
    if plan.gap is not None and plan.gap > max(plan.options.gap, GAP_WORTH_A_WARNING):
        yield Message("ended_early", "rescale" if plan.exhausted else "plan_longer", gap=percent(plan.gap))


def _evidence(plan: Plan, backtest: Backtest | None) -> Iterator[str]:
    units = Units(plan.labels, plan.unit)
    if backtest is not None:
        yield _backtest(backtest, units)
    elif plan.advice is not None and plan.advice.folds:
        yield _trials(plan.advice, units)
    elif len(plan.scenarios) > 1:
        yield Message("not_backtested", periods=f"{units.scenario}s")


def better_terms(plan: Plan) -> Iterator[str]:
    """What take-or-pay terms and seasons would have saved."""
    advice, units = plan.advice, Units(plan.labels, plan.unit)
    for worth, *codes in (
        (advice and advice.shortfall_worth, "must_move_costs", "take_or_pay"),
        (advice and advice.seasons_worth, "seasons_would_save", "try_seasons"),
    ):
        if isinstance(worth, Decimal) and (share := worth_saying(advice, worth)) is not None:
            yield Message(*map(str, codes), worth=f"{units.mean(worth)} a {units.period} ({percent(share)})")


def unmet(sites: Sequence[Unmet], short: int, scenarios: int, units: Units) -> list[str]:
    """`short` of the `scenarios` leave some demand undelivered."""
    if not sites:
        return []
    mean, cost = sum(site.unmet_units for site in sites), sum((site.cost for site in sites), Decimal(0))
    return [
        f"Demand goes unmet in {short:,} of {units.scenarios(scenarios)}, at {some(site.site for site in sites)}: "
        f"{units.quantity(mean)} a {units.period} on average. The costs include {units.mean(cost)} "
        f"a {units.period} for that, at the sites' unmet_cost."
    ]


def unmet_in_plan(award: Award, plan: Plan) -> list[str]:
    short = sum(result.unmet_units > 0 for result in plan.scenarios.values())
    return unmet(award.unmet, short, len(plan.scenarios), Units(plan.labels, plan.unit))


def _commitment(award: Award, plan: Plan, units: Units) -> Iterator[str]:
    new, signed = to_sign(plan), [contract for contract in plan.contracts if contract.signed]
    yield f"{title(plan)}."
    if new:
        yield _payment(award, new, units)
    elif plan.caveats is not None and plan.caveats.no_contract is not None:
        yield plan.caveats.no_contract.message
    if signed:
        load = committed(signed, units).removesuffix(f" a {units.period}")
        yield f"{counted(len(signed), 'contract')} for {load} {'is' if len(signed) == 1 else 'are'} already signed."
    if plan.fees:
        yield f"Fees add {units.exact(plan.fees)} a {units.period}{' on average' * bool(plan.season_loads)}."


def _payment(award: Award, new: Sequence[Contract], units: Units) -> str:
    spend = sum((contract.spend for contract in new), Decimal(0))
    if new[0].share is not None:
        return (
            f"You would pay {units.mean(spend)} a {units.period} for them on average. Neither side promises a volume."
        )
    in_full, period = units.exact(spend), units.period + " on average" * bool(new[0].season_loads)
    if all(contract.shortfall_cost in (None, contract.rate) for contract in new):
        return f"You would pay {in_full} a {period} on them."
    used = [contract for contract in award.contracts if not contract.signed and contract.paid is not None]
    if not used:
        return f"You would pay {in_full} a {period} on them if every unit were shipped."
    paid, hauled = (
        sum((c.paid or Decimal(0) for c in used), Decimal(0)),
        units.quantity(sum(c.hauled or 0 for c in used)),
    )
    found = f"You would pay {units.mean(paid)} a {units.period} on them on average, for {hauled} hauled"
    return f"{found}." if paid == round(spend, 2) else f"{found}; with every unit shipped it would be {in_full}."


def _costs(award: Award, plan: Plan, units: Units) -> Iterator[str]:
    if len(plan.scenarios) == 1:
        yield f"All freight then costs {units.exact(plan.cost)} a {units.period}."
    else:
        yield (
            f"All freight, spot included, then costs {units.mean(plan.mean)} a {units.period} on average, and "
            f"{units.exact(plan.cost)} in the most expensive of {units.scenarios(len(plan.scenarios))} "
            f"({plan.worst_scenario})."
        )
    if award.horizon is not None and award.horizon > 1:
        span, dearest = units.periods(award.horizon), units.rough(award.dearest_total)
        expected = f"At that average, {span} cost {units.rough(award.expected_total)}; "
        if award.dearest_in_a_row:
            yield f"{expected}the most expensive {award.horizon:,} in a row would have cost {dearest}."
        else:
            yield f"{expected}if every {units.period} were like the most expensive, it would be {dearest}."
    if award.horizon is not None and award.forecast_total is not None:
        yield " ".join([forecast(award, units), *against_last_year(plan, units)])
    if plan.advice is not None:
        budget = f"{units.rough(plan.advice.budget)} a {units.period}"
        yield f"Budget {budget}: nine {units.period}s in ten should stay under it."


def _saving(award: Award, plan: Plan, units: Units) -> str:
    count = len(plan.scenarios)
    if award.saving is None:
        return f"Without new contracts, no {units.scenario} could be served."
    share = f" ({proportion(award.saving, award.no_contracts_mean)})" if award.no_contracts_mean else ""
    verb = "saves" if award.saving >= 0 else "costs an extra"
    found = f"it {verb} {units.mean(abs(award.saving))} a {units.period}{share} on average."
    if award.unserved_without:
        left_out = f"{award.unserved_without:,} of {units.scenarios(count)}"
        return f"Without new contracts, {left_out} could not be served. In the others {found}"
    return f"Against signing nothing new, {found}"


def _against_paid(found: AgainstPaid, units: Units) -> str:
    share = f" ({proportion(found.saving, found.paid)})" if found.paid else ""
    return (
        f"For the shipments of {units.periods(found.periods)}, {units.mean(found.paid)} was paid. Under this plan the "
        f"same shipments, on routes with no award too, cost {units.mean(found.cost)}: "
        f"{units.mean(abs(found.saving))}{share} {'less' if found.saving >= 0 else 'more'}."
    )


def _backtest(backtest: Backtest, units: Units) -> str:
    plans, nothing = backtest.policies[:2]
    served = f"{backtest.periods - backtest.unserved:,} of {backtest.periods:,}"
    found = f"In the backtest, plans made this way served {served} {units.period}s that they had not seen"
    if plans.mean is not None and nothing.mean is not None:
        found += f", and were {against(plans.mean, nothing.mean)} signing nothing"
    return f"{found}. {units.periods(backtest.over)} cost more than the highest cost that the plans stated."


def _trials(advice: Advice, units: Units) -> str:
    chosen, nothing = (next(c for c in advice.candidates if getattr(c, role)) for role in ("chosen", "no_contracts"))
    served = f"{chosen.periods - chosen.unserved:,} of {chosen.periods:,} cases" if chosen.unserved else "them all"
    unseen = f"{units.periods(advice.tested)} that they had not seen"
    found = f"In the backtest on {unseen}, plans made this way served {served}"
    if chosen is not nothing and chosen.mean is not None and nothing.mean is not None:
        found += f", and were {against(chosen.mean, nothing.mean)} signing nothing"
    return found + "."
