"""Chooses how to plan by backtests inside the history, plans that policy, and says what to expect."""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import replace as with_fields
from decimal import Decimal

from msgspec.structs import replace

from planner.periods.coverage import partial_periods
from planner.periods.timeline import Timeline, timeline
from planner.planning import solve
from planner.planning.caveats import caveats_of
from planner.planning.effort import Effort
from planner.planning.either_award import may_sign_nothing
from planner.planning.no_contract import forbidding_rules
from planner.planning.outlook import without_partial_periods
from planner.planning.plan_forecast import forecast_of
from planner.planning.policy_records import PolicyRecord
from planner.planning.review import review
from planner.planning.route_volumes import suggested_award
from planner.planning.rules_in_conflict import rules_leave_no_plan
from planner.planning.todays_rates import at_todays_rates, has_moving_rates, rates_have_moved
from planner.planning.trials import Trials
from planner.planning.validation import SHORTEST_WINDOW, RollingOrigin, smaller_buffers
from planner.planning.what_if import changed_tender, checked_tender
from planner.wording import advice as wording
from planner.wording import sentences
from planner_domain.advice import Advice, Candidate, UnseenPeriod
from planner_domain.errors import StoppedError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.options import CHOSEN, SeasonKind
from planner_domain.plans import Options, Plan

TRIALS_SHARE_OF_THE_WORK, TRIALS_SHARE_OF_THE_TIME = 0.05, 0.6
SECONDS_AFTER_A_STOP = 8


def plan_for(name: str, network: Network, options: Options, effort: Effort) -> Plan:
    """The plan that `options` ask for: a recommendation if they have a horizon."""
    changed = checked_tender(network, options)
    if options.is_recommended:
        plan = recommend(name, network, options, effort)
    else:
        plan = decide_with_caveats(name, changed, options, effort)
    plan = plan if changed is network else replace(plan, fingerprint=network.fingerprint)
    if not (options.is_what_if or options.kept):
        return plan
    left_out = [lane.name for lane in network.lanes if lane.contract and plan.cost is not None]
    if options.is_by_share:
        return replace(plan, shares=dict.fromkeys(left_out, Decimal(0)) | plan.shares)
    nothing = dict.fromkeys(left_out, 0)
    by_season = {season: nothing | loads for season, loads in plan.season_loads.items()}
    return replace(plan, loads=nothing | plan.loads, season_loads=by_season)


def decide_with_caveats(name: str, network: Network, options: Options, effort: Effort) -> Plan:
    plan = solve.decide(name, network, options, effort)
    return plan if plan.cost is None else replace(plan, caveats=caveats_of(plan, network, effort))


def recommend(name: str, given: Network, options: Options, effort: Effort) -> Plan:
    """Of `options`, those in `option_specs("aim")` are replaced.

    A stop or the time limit ends the trials, and the best policy so far is planned.
    """
    began, horizon, tender = time.monotonic(), options.horizon or 1, changed_tender(given, options)
    options, network = for_next_year(tender, options)
    time_order = timeline(network.scenarios)
    if options.partial:
        effort.notify(sentences.partial_periods(options.partial))
    if not options.is_by_share and suggested_award(network) == "share":
        effort.notify(Message("shares_would_suit", "try_shares"))
    # Every policy plans on the latest periods, so what conflicts there would fail every trial.
    if rules_leave_no_plan(network.keeping(sorted(time_order.order[-SHORTEST_WINDOW:])), effort.stop):
        return solve.decide(name, tender, replace(options, objective="mean"), effort)
    if (forbidden := forbidding_rules(network, effort)) is not None:
        effort.notify(forbidden.message)
    limit = math.inf if options.time_limit is None else options.time_limit
    briefly = with_fields(
        effort, work=effort.work * TRIALS_SHARE_OF_THE_WORK, deadline=began + limit * TRIALS_SHARE_OF_THE_TIME
    )
    with Trials(network, briefly) as trials:
        validation = RollingOrigin(trials, time_order, horizon, options.seasons)
        validation, policy, worths = _chosen(validation, network, forbidden is not None, effort)
    effort = _for_the_last_solve(effort, began + limit, validation, policy)
    for attempt in with_smaller_buffers(validation.with_room(policy)):
        plan = solve.decide(name, tender, under_policy(attempt, options), effort)
        if plan.status != "infeasible":
            break
    effort = with_fields(effort, start_loads=None)
    plan = plan if plan.cost is None else replace(plan, caveats=caveats_of(plan, tender, effort))
    if plan.cost is None:
        return plan
    expected, last_total, changes = forecast_of(plan, given, validation, policy)
    advice = Advice(
        reason="",
        candidates=_candidates(validation, policy, options),
        budget=expected.budget,
        horizon=horizon,
        expected_total=expected.expected_total,
        ordered=time_order.is_known,
        tested=validation.tested,
        folds=len(validation.folds),
        shortfall_worth=worths[0],
        seasons_worth=worths[1],
        total_range=expected.total_range,
        last_total=last_total,
        changes=changes,
        cut_short=validation.was_cut_short,
        trail=_trail(validation, policy, network),
    )
    reason = wording.reason(advice, plan)
    plan = replace(plan, advice=replace(advice, reason=reason))
    return replace(plan, review=review(plan, tender, effort), seconds=round(time.monotonic() - began, 3))


def _chosen(
    validation: RollingOrigin, network: Network, is_forbidden: bool, effort: Effort
) -> tuple[RollingOrigin, Options, Sequence[Decimal | None]]:
    """With the validation that it rests on, and what take-or-pay and seasons would be worth."""
    may_abstain, policy = may_sign_nothing(network), None
    worths: list[Decimal | None] = [None, None]

    def choice(own: RollingOrigin) -> Options:
        return own.without_contracts() if is_forbidden else own.winner(may_abstain, has_moving_rates(network))

    try:
        policy = choice(validation)
        if not is_forbidden:
            worths[0] = validation.worth_of_shortfall_terms(policy)
            worths[1] = validation.worth_of_seasons(policy)
    except StoppedError:
        policy = policy or validation.best_so_far(may_abstain)
        if policy is None and effort.stop.is_set():
            raise
    if policy is None:
        policy = choice(validation := validation.untested())
    return validation, policy, worths


def _for_the_last_solve(effort: Effort, deadline: float, validation: RollingOrigin, policy: Options) -> Effort:
    """After a stop it gets a few seconds, from the loads of the policy's latest trial."""
    if effort.stop.is_set():
        effort, deadline = with_fields(effort, stop=threading.Event()), time.monotonic() + SECONDS_AFTER_A_STOP
    outcomes = validation.records[policy].outcomes
    start = outcomes[-1].loads if outcomes and validation.was_cut_short else None
    return with_fields(effort, deadline=deadline, start_loads=start)


def for_next_year(tender: Network, options: Options) -> tuple[Options, Network]:
    """With its whole periods only, and at today's spot rates if those have moved. Trials run on that network."""
    partial = partial_periods(tender)
    options = replace(options, partial=partial if len(partial) < len(tender.scenarios) else ())
    network = without_partial_periods(tender, options)
    options = replace(options, todays_rates=rates_have_moved(network))
    return options, at_todays_rates(network) if options.todays_rates else network


def validated_choice(
    trials: Trials, history: Timeline, horizon: int, seasons: SeasonKind | None
) -> tuple[RollingOrigin, Options]:
    validation = RollingOrigin(trials, history, horizon, seasons)
    return validation, validation.winner(may_sign_nothing(trials.network), has_moving_rates(trials.network))


def under_policy(policy: Options, options: Options) -> Options:
    return replace(options, **{option: getattr(policy, option) for option in CHOSEN})


def with_smaller_buffers(policy: Options) -> list[Options]:
    """The whole history can rule out what each part of it allowed."""
    plain = replace(policy, headroom=0.0, no_contracts=False)
    return list(dict.fromkeys([policy, plain, *smaller_buffers(plain)]))


def _trail(validation: RollingOrigin, chosen: Options, network: Network) -> tuple[UnseenPeriod, ...]:
    nothing = next(record for record in validation.records.values() if record.policy.no_contracts)
    periods = {
        period: UnseenPeriod(network.scenarios[period], *costs)
        for fold, ours, theirs in zip(
            validation.folds, validation.records[chosen].outcomes, nothing.outcomes, strict=True
        )
        for period, *costs in zip(fold.test, ours.costs, theirs.costs, strict=True)
    }
    return tuple(periods.values())


def _candidates(validation: RollingOrigin, chosen: Options, asked: Options) -> tuple[Candidate, ...]:
    records = list(validation.records.values())
    scores = validation.scores(records)

    def is_as_safe(record: PolicyRecord) -> bool:
        policy = record.policy
        has_room = policy.no_contracts or (policy.margin >= chosen.margin and policy.site_buffer >= chosen.site_buffer)
        return has_room and validation.is_reliable(record, [validation.records[chosen]])

    safe = [score if is_as_safe(record) else None for record, score in zip(records, scores, strict=True)]
    found = [
        Candidate(
            name=wording.name_of(record.policy),
            flags=wording.flags_of(under_policy(record.policy, asked)),
            **{option: getattr(record.policy, option) for option in CHOSEN},
            periods=record.periods,
            unserved=record.unserved,
            mean=score and round(score.mean, 2),
            dearest=score and round(score.dearest, 2),
            efficient=own is not None
            and not any(s is not None and s != own and s.mean <= own.mean and s.dearest <= own.dearest for s in safe),
            chosen=record.policy == chosen,
        )
        for record, score, own in zip(records, scores, safe, strict=True)
    ]
    return tuple(sorted(found, key=lambda candidate: (candidate.mean is None, candidate.mean or 0)))
