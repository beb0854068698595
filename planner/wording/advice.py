"""The words for a recommendation, a backtest, and the warnings that come with a plan."""

import glob
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from planner.formats import against, counted, percent, share, some
from planner.results import Backtest
from planner.shell import command_line
from planner.wording.caveats import left_out
from planner.wording.outlook import against_last_year
from planner.wording.sentences import aim_of, partial_periods
from planner.wording.units import Units
from planner_domain.advice import ENOUGH_TESTED, Advice, Candidate, OddPeriod, Review
from planner_domain.messages import Message
from planner_domain.plans import Options, Plan

WORTH_SAYING = Decimal("0.01")
MOST_ODD_PERIODS = 8
CUT_SHORT = "The trials were cut short, so this is the best policy so far."
UNORDERED = "The scenarios' names give no order in time, so they were taken in the order of their names"


def name_of(policy: Options) -> str:
    if policy.no_contracts:
        return "no new contracts"
    sizes = ("buffer", policy.margin), ("site buffer", policy.site_buffer), ("headroom", policy.headroom)
    guards = (f"{word} {share(size)}" for word, size in sizes if size)
    aim = f"costliest {share(policy.tail)}" if policy.tail else aim_of(replace(policy, seasons=None))
    return ", ".join([aim, *guards, *([f"last {policy.recent}"] if policy.recent else [])])


def flags_of(policy: Options) -> str:
    """The options of `solve` that plan by this policy."""
    numbers = {name: getattr(policy, name) for name in ("tail", "margin", "site_buffer", "headroom", "recent")}
    flags = [f"--objective {policy.objective}", *(f"--{n.replace('_', '-')} {v:g}" for n, v in numbers.items() if v)]
    terms = [f"--award share --step {policy.step:g}"] if policy.is_by_share else []
    terms += [f"--seasons {policy.seasons}"] if policy.seasons else []
    flags += ["--todays-rates"] * policy.todays_rates + ["--no-contracts"] * policy.no_contracts
    return " ".join([*terms, *flags, *(command_line("--exclude", glob.escape(name)) for name in policy.partial)])


def worth_saying(advice: Advice | None, worth: Decimal | None) -> Decimal | None:
    """A saving as a share of the unseen periods' cost, if it is large enough to mention."""
    if advice is None or not worth:
        return None
    usual = abs(next(candidate.mean or Decimal(0) for candidate in advice.candidates if candidate.chosen))
    return worth / usual if usual and worth > WORTH_SAYING * usual else None


def reason(advice: Advice, plan: Plan) -> str:
    """Why a recommendation chose its policy, and on what evidence."""
    chosen = next(candidate for candidate in advice.candidates if candidate.chosen)
    history = plan.understood.periods - len(plan.options.partial) if plan.understood else len(plan.scenarios)
    outlook = against_last_year(replace(plan, advice=advice), Units(plan.labels, plan.unit), briefly=True)
    return " ".join([*_choice(advice, chosen, plan, history), *_evidence(advice, chosen, history), *outlook])


def _choice(advice: Advice, chosen: Candidate, plan: Plan, history: int) -> Iterator[str]:
    options, nothing = plan.options, next(c for c in advice.candidates if c.no_contracts)
    if plan.caveats is not None and plan.caveats.no_contract is not None:
        yield f"Sign no new contract. {plan.caveats.no_contract.message}"
    else:
        stretch = f"the last {options.recent} of {history:,}" if options.recent else f"all {history:,}"
        yield f"Plan for the {aim_of(options)} of {stretch} period{'s' * (history > 1)}."
        if options.recent and options.site_buffer and not options.seasons:
            yield "Older periods tell how far each site swings."
        elif options.recent:
            yield "Older periods made the plans no better for what came next."
        if nothing.mean is not None and chosen.mean is not None:
            market = "at today's spot rates" if options.todays_rates else "if spot rates stay as they were"
            saving = against(chosen.mean, nothing.mean)
            yield f"On unseen periods that was {saving} signing nothing, on average, {market}."
        elif nothing.unserved:
            yield f"Signing nothing left {nothing.unserved:,} of {nothing.periods:,} cases unserved."
    if options.margin:
        lower = share(options.margin)
        yield f"Volume that must move still fits if demand is {lower} lower than in any of those periods."
        if options.site_buffer:
            yield "Sites that swing more, and small ones, can fall further."
        bare = next((c for c in advice.candidates if not (c.margin or c.no_contracts) and c.unserved), None)
        if bare is not None:
            yield f"With no buffer, {bare.unserved:,} of {bare.periods:,} cases could not be served."
    if options.headroom:
        yield f"Demand {share(options.headroom)} higher can be served too."
    if any(getattr(options, name) < getattr(chosen, name) for name in ("margin", "site_buffer", "headroom")):
        yield f"The tests asked for more room ({chosen.name}), but no plan has it over the whole history."
    if (worth := worth_saying(advice, advice.shortfall_worth)) is not None:
        saved = f"{Units(plan.labels).mean(advice.shortfall_worth)} a period ({percent(worth)})"
        yield f"A shortfall clause, even at the full rate, would have saved {saved}."
    if (worth := worth_saying(advice, advice.seasons_worth)) is not None:
        saved = f"{Units(plan.labels).mean(advice.seasons_worth)} a period ({percent(worth)})"
        yield f"Volumes by quarter (seasons) would have saved {saved}."
    if options.partial:
        yield partial_periods(options.partial)


def _evidence(advice: Advice, chosen: Candidate, history: int) -> Iterator[str]:
    if advice.cut_short:
        yield CUT_SHORT if advice.folds else "No trial ended in time, so this is a cautious default."
    if not advice.folds and advice.cut_short:
        return
    if not advice.folds:
        yield f"With {counted(history, 'scenario')} nothing could be tested, so this is a cautious default."
        return
    overlap = " (the rounds overlap)" * (chosen.periods > advice.tested)
    served = "all" if not chosen.unserved else f"{chosen.periods - chosen.unserved:,} of"
    yield (
        f"It was tested in {counted(advice.folds, 'round')} on {counted(advice.tested, 'unseen period')}, "
        f"and served {served} {counted(chosen.periods, 'case')}{overlap}."
    )
    if not advice.ordered:
        yield f"{UNORDERED}. Such a test shows little, so the choice is cautious."
    elif advice.tested < ENOUGH_TESTED:
        yield "That is too short a history to tell much from, so the choice is cautious."


def review_notes(review: Review, plan: Plan) -> tuple[str, ...]:
    notes: list[str] = []
    if plan.mean is not None and review.no_contracts_mean is not None and plan.mean > review.no_contracts_mean:
        ours, theirs = map(Units(plan.labels).mean, (plan.mean, review.no_contracts_mean))
        comparison = against(plan.mean, review.no_contracts_mean)
        notes.append(Message("worst_case_plan", "recommend", comparison=comparison, ours=ours, theirs=theirs))
    if odd := review.odd_periods:
        notes += [_odd_period(period, plan) for period in odd[:MOST_ODD_PERIODS]]
        if len(odd) > MOST_ODD_PERIODS:
            notes.append(f"Odd too: {some((period.scenario for period in odd[MOST_ODD_PERIODS:]), 20)}.")
        them = "it" if len(odd) == 1 else "them"
        awarded = "the awarded volumes" if plan.options.is_by_share else "the committed volumes"
        if review.mean_with is not None and review.mean_without is not None and review.units_moved:
            notes.append(
                f"A plan made without {them} changes {awarded} by {counted(review.units_moved, 'unit')}, "
                f"and in the other periods is {against(review.mean_without, review.mean_with)} this one on average."
            )
        elif review.units_moved == 0:
            notes.append(f"{awarded.capitalize()} would be the same without {them}.")
        flags = " ".join(command_line("--exclude", pattern) for pattern in review.exclude)
        notes.append(Message("odd_periods_kept", "exclude_odd", them=them, flags=flags))
    return tuple(notes)


def _odd_period(odd: OddPeriod, plan: Plan) -> str:
    if odd.site is not None:
        what = f"{odd.site!r} needs {odd.demand:,}, where {odd.usual:,} is usual"
    elif 2 * abs(odd.demand - odd.usual) > odd.misplaced:
        what = f"demand is {odd.demand:,} in all, where {odd.usual:,} is usual"
    else:
        what = f"its {odd.demand:,} units are spread quite unlike those of other periods"
    role = " It is the plan's most expensive period." if odd.scenario == plan.worst_scenario else ""
    return f"Odd period {odd.scenario!r}: {what}.{role}"


def backtest_findings(result: Backtest) -> tuple[str, ...]:
    plan, *others = result.policies
    served = result.periods - result.unserved
    found = [
        f"The plans served {served:,} of {counted(result.periods, 'unseen period')}. "
        f"In {result.over:,} they cost more than the highest cost that they had stated."
    ]
    if result.over_budget is not None:
        found.append(f"{counted(result.over_budget, 'period')} went over the budget, which allows for one in ten.")
    if empty := sum(fold.load is None for fold in result.folds):
        found.append(f"In {empty:,} of {counted(len(result.folds), 'round')} no plan was found, so nothing was served.")
    if (why := result.explanation) is not None:
        found.append(" ".join([why.message, *why.remedies]))
    if result.no_contract is not None:
        found.append(f"No round signed a new contract. {result.no_contract.message}")
    found += left_out(result.left_out, result.labels)
    found += [partial_periods(result.options.partial)] if result.options.partial else []
    found += ["All periods are priced at today's level of spot rates."] * result.options.todays_rates
    for other, called in zip(others, ("no new contracts", "contracts on average demand", "hindsight"), strict=True):
        if plan.mean is not None and other.mean is not None:
            but = f", which left {other.unserved:,} of the periods unserved" * bool(other.unserved)
            found.append(f"On average they were {against(plan.mean, other.mean)} {called}{but}.")
    if any(policy.unserved and policy.mean is not None for policy in result.policies):
        found.append("Where a period could not take a committed volume, the costs count it as paid in full.")
    if result.compared < result.periods:
        found.append(f"The costs cover the {result.compared:,} periods in which no priced policy fell short of demand.")
    return (*found, *([] if result.ordered else [f"{UNORDERED}. This says little about the future."]))
