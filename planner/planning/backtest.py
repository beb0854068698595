"""Backtests a policy on rolling windows: plan on `train` periods, price the next `test`, and move on by as many."""

from collections.abc import Sequence
from dataclasses import replace as with_fields
from decimal import Decimal

from msgspec.structs import replace

from planner.periods.timeline import Timeline, timeline
from planner.planning.effort import Effort
from planner.planning.either_award import least_loads, volume_of
from planner.planning.forecast import cost_forecast
from planner.planning.left_out import left_out_of
from planner.planning.options import FINE_GAP, USUAL_GAP, as_planned, require_valid
from planner.planning.outlook import as_expected
from planner.planning.policy_records import Fold
from planner.planning.recommend import (
    TRIALS_SHARE_OF_THE_WORK,
    decide_with_caveats,
    for_next_year,
    under_policy,
    validated_choice,
    with_smaller_buffers,
)
from planner.planning.trials import Trial, TrialOutcome, Trials
from planner.results import Backtest, BacktestFold, Policy
from planner.wording import advice as wording
from planner.wording import sentences
from planner_domain.amounts import weighted_mean
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.network import Network
from planner_domain.plans import Options

NAMES = sentences.THIS_PLAN, sentences.NO_CONTRACTS, sentences.ON_AVERAGE, sentences.HINDSIGHT


def backtest(name: str, network: Network, options: Options, train: int, test: int, effort: Effort) -> Backtest:
    """With `options.horizon`, each fold is planned as `recommend` would have."""
    require_valid({"train": train, "test": test})
    as_planned(network, options)  # refuses what a solve would refuse
    if options.horizon is None:
        network = as_expected(network, Options(todays_rates=options.todays_rates, partial=options.partial))
        network, asked = with_fields(network, is_planned=False), options
    else:
        asked, network = for_next_year(network, options)
    options, time = replace(asked, todays_rates=False, partial=()), timeline(network.scenarios)
    folds = _folds(time.order, train, test)
    plain = Options(
        objective="mean", gap=USUAL_GAP if options.gap == FINE_GAP else options.gap, time_limit=options.time_limit
    )
    with Trials(network, with_fields(effort, work=effort.work * TRIALS_SHARE_OF_THE_WORK * 4)) as trials:
        plans: list[tuple[Options, TrialOutcome, Decimal | None]]
        if options.horizon is None:
            outcomes = trials.run("planning", [Trial(*fold, options) for fold in folds])
            plans = [(options, outcome, None) for outcome in outcomes]
        else:
            plans = [_recommended(trials, fold, time, options) for fold in folds]
        rivals = [
            (
                Trial(*fold, replace(plain, no_contracts=True)),
                Trial(*fold, plain, "average"),
                Trial(fold.test, fold.test, replace(plain, seasons=options.seasons)),
            )
            for fold in folds
        ]
        found = iter(trials.run("yardsticks", [trial for three in rivals for trial in three]))
    rows = [[outcome, next(found), next(found), next(found)] for _, outcome, _ in plans]
    results = [
        _fold(network, fold, policy, row, budget)
        for fold, (policy, _, budget), row in zip(folds, plans, rows, strict=True)
    ]
    weights = [network.weights[period] for fold in folds for period in fold.test]
    policies, compared = _policies([_joined(column) for column in zip(*rows, strict=True)], weights)
    result = Backtest(
        network=name,
        labels=network.labels,
        options=asked,
        train=train,
        test=test,
        ordered=time.is_known,
        periods=len(weights),
        unserved=sum(fold.unserved for fold in results),
        over=sum(fold.over for fold in results),
        over_budget=None if options.horizon is None else sum(fold.over_budget or 0 for fold in results),
        compared=compared,
        policies=policies,
        folds=tuple(results),
        left_out=left_out_of(network.provenance, network.scenarios),
    )
    result = _with_causes(result, network, folds, [policy for policy, _, _ in plans], effort)
    return replace(result, findings=wording.backtest_findings(result))


def _with_causes(
    result: Backtest, network: Network, folds: Sequence[Fold], policies: Sequence[Options], effort: Effort
) -> Backtest:
    """Why the last round without a plan had none, or else why no round signed anything."""
    loads, agreed = [fold.load for fold in result.folds], volume_of(network, least_loads(network))
    last = max((i for i, load in enumerate(loads) if load is None), default=len(loads) - 1)
    if loads[last] is not None and set(loads) != {agreed}:
        return result
    briefly = with_fields(effort, progress=None, work=effort.work * TRIALS_SHARE_OF_THE_WORK * 4)
    plan = decide_with_caveats(result.network, network.keeping(sorted(folds[last].train)), policies[last], briefly)
    return replace(result, explanation=plan.explanation, no_contract=plan.caveats and plan.caveats.no_contract)


def _folds(order: list[int], train: int, test: int) -> list[Fold]:
    if train >= len(order):
        raise UsageError(Message("nothing_to_test_on", train=train, count=len(order)))
    return [Fold(tuple(order[i - train : i]), tuple(order[i : i + test])) for i in range(train, len(order), test)]


def _recommended(
    trials: Trials, fold: Fold, time: Timeline, options: Options
) -> tuple[Options, TrialOutcome, Decimal | None]:
    horizon = options.horizon or 1
    validation, chosen = validated_choice(trials, time._replace(order=list(fold.train)), horizon, options.seasons)
    for attempt in with_smaller_buffers(chosen):
        policy = under_policy(attempt, options)
        (outcome,) = trials.run("planning", [Trial(*fold, policy)])
        if outcome.load is not None and None not in outcome.seen:
            past, seen = validation.records[chosen].outcomes, outcome.earlier + outcome.seen
            forecast = cost_forecast(
                seen,
                seen,
                past,
                time.season,
                horizon,
                is_thin=validation.is_thin,
                volumes=() if options.growth else validation.volumes,
            )
            return policy, outcome, forecast.budget
    return policy, outcome, None


def _fold(
    network: Network, fold: Fold, policy: Options, row: list[TrialOutcome], budget: Decimal | None
) -> BacktestFold:
    plan = row[0]
    stated = max((cost for cost in plan.seen if cost is not None), default=None)
    served = [cost for cost in plan.costs if cost is not None]
    return BacktestFold(
        train=tuple(network.scenarios[period] for period in fold.train),
        test=tuple(network.scenarios[period] for period in fold.test),
        flags=wording.flags_of(policy),
        load=plan.load,
        cost=stated,
        budget=budget,
        periods=len(fold.test),
        unserved=len(fold.test) - len(served),
        over=sum(cost > stated for cost in served) if stated is not None else 0,
        over_budget=None if budget is None else sum(cost > budget for cost in served),
        policies=_policies(row, [network.weights[period] for period in fold.test])[0],
    )


def _joined(outcomes: Sequence[TrialOutcome]) -> TrialOutcome:
    costs, charged = (tuple(c for o in outcomes for c in getattr(o, name)) for name in ("costs", "charged"))
    return TrialOutcome(None, (), costs, charged)


def _policies(outcomes: Sequence[TrialOutcome], weights: Sequence[Decimal]) -> tuple[tuple[Policy, ...], int]:
    """With the number of periods that their figures cover.

    Those are the periods that can be charged for under the plan and under each yardstick, except a
    yardstick that would cost the comparison over a tenth of its periods. That one gets no figures.
    """
    common = [i for i, cost in enumerate(outcomes[0].charged) if cost is not None]
    priced = [10 * sum(o.charged[i] is None for i in common) <= len(common) for o in outcomes]
    for outcome in (outcome for outcome, counts in zip(outcomes, priced, strict=True) if counts):
        common = [i for i in common if outcome.charged[i] is not None]
    policies = []
    for name, outcome, counts in zip(NAMES, outcomes, priced, strict=True):
        costs = [cost for i in common if counts and (cost := outcome.charged[i]) is not None]
        mean = weighted_mean(costs, [weights[i] for i in common]) if costs else None
        figures = {"mean": mean and round(mean, 2), "worst": max(costs, default=None)}
        policies.append(Policy(name=name, unserved=outcome.costs.count(None), costs=outcome.costs, **figures))
    return tuple(policies), len(common)
