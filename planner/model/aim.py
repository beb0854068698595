"""A plan's objective as CVaR weights, and its margin and headroom as scenarios that need only be feasible."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import msgspec
import numpy as np

from planner.formats import share
from planner.model.compile import Model, compile_network
from planner.periods.seasons import by_season
from planner_domain import rounding
from planner_domain.amounts import money, ticks_of
from planner_domain.network import SCENARIO, Ints, Network
from planner_domain.plans import Options
from planner_domain.sparse import SparseTable, taken
from planner_solvers.problem.objective import Objective


def exactly(number: float) -> Fraction:
    """The decimal that was typed, as a fraction: a margin of 0.1 must not round a demand of 10 down to 8."""
    return Fraction(str(number))


def objective_of(network: Network, options: Options, uncounted: int = 0) -> Objective:
    return Objective.of([*map(Fraction, network.weights), *[Fraction(0)] * uncounted], _tail(options))


def _tail(options: Options) -> Fraction:
    return exactly({"worst": 0, "mean": 1, "tail": options.tail or 0}[options.objective])


def aimed_model(network: Network, options: Options) -> Model:
    """The model under `options`: the scenarios of `network`, then their copies for the margin and the headroom."""
    model = compile_network(aimed_network(network, options))
    if options.objective == "worst" and len(model.network.scenarios) == len(network.scenarios):
        return model
    objective = objective_of(network, options, len(model.network.scenarios) - len(network.scenarios))
    return replace(model, instance=replace(model.instance, objective=objective))


def value_of(costs: Sequence[Decimal | None], network: Network, options: Options) -> Decimal | None:
    """The objective on these costs of the network's scenarios. None unless all of them are served."""
    if None in costs:
        return None
    value, total = Fraction(0), Fraction(sum(map(Fraction, network.weights)))
    for scenarios in by_season(network).values() if options.seasons else [range(len(costs))]:
        weights = [Fraction(network.weights[i]) for i in scenarios]
        objective = Objective.of(weights, _tail(options))
        own = objective.value(dict(enumerate(ticks_of(costs[i] or Decimal(0)) for i in scenarios)))
        value += Fraction(own, objective.steps) * sum(weights) / total
    return money(round(value))


def aimed_network(network: Network, options: Options) -> Network:
    """`network` with scaled copies of its n scenarios for a margin or headroom. Scenario i stems from i modulo n."""
    if options.no_contracts:
        lanes = (
            msgspec.structs.replace(a, capacity=a.minimum) if a.contract and a.signed is None else a
            for a in network.lanes
        )
        network = replace(network, lanes=tuple(lanes))
    amounts, suffixes = [network.amounts], [""]
    if options.margin or options.site_buffer:
        amounts.append(_lowered(network, options))
        suffixes.append(" with less demand" if options.site_buffer else f" with {share(options.margin)} less demand")
    if options.headroom:
        amounts.append(rounding.scaled(network.amounts, 1 + exactly(options.headroom), up=True))
        suffixes.append(f" with {share(options.headroom)} more demand")
    return network if len(amounts) == 1 else repeated(network, suffixes).with_amounts(np.concatenate(amounts))


def repeated(network: Network, suffixes: Sequence[str]) -> Network:
    """With all of its scenarios once for each suffix to their names."""
    count, changes = len(suffixes), np.tile(network.changes, (len(suffixes), 1))
    changes[:, SCENARIO] += np.repeat(np.arange(count), len(network.changes)) * len(network.scenarios)
    rows = [*range(len(network.scenarios))] * count
    return replace(
        network,
        scenarios=tuple(name + suffix for suffix in suffixes for name in network.scenarios),
        weights=network.weights * count,
        seasons=network.seasons * count,
        site_demand=taken(network.site_demand, rows),
        supply=taken(network.supply, rows),
        route_demand=SparseTable.of(np.tile(network.pair_demand, (count, 1))),
        pair_supply=None if network.pair_supply is None else np.tile(network.pair_supply, (count, 1)),
        changes=changes,
    )


def _lowered(network: Network, options: Options) -> Ints:
    """Each demand falls by the margin, or by its site's own if that is larger."""
    amounts = rounding.scaled(network.amounts, 1 - exactly(options.margin), up=False)
    if options.site_buffer and network.site_margins is not None:
        amounts = np.minimum(amounts, network.amounts * (100 - np.array(network.site_margins)) // 100)
    return amounts
