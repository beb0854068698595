"""A network as the share problem, and the way back from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice

import numpy as np

from planner.model.aim import objective_of
from planner.model.awards import RowSource, load_rules
from planner_domain.amounts import TICKS, UNLIMITED, UNSET, money
from planner_domain.errors import MOST_FAULTS_SHOWN, Fault, InputError
from planner_domain.messages import Message
from planner_domain.network import CAPACITY, COST, LANE, SCENARIO, Ints, Network
from planner_domain.plans import Options, Plan
from planner_domain.rounding import whole_weights
from planner_domain.tables import Lane, Route
from planner_solvers.shares.instance import ShareInstance, finest_unit


@dataclass(frozen=True, eq=False)
class ShareModel:
    """Bid i is the i-th contract lane. Its *load*, as the solvers call what they decide, is its number of steps."""

    network: Network
    instance: ShareInstance
    routes: tuple[Route, ...]
    row_sources: tuple[RowSource, ...]

    @cached_property
    def contract_lanes(self) -> list[Lane]:
        return [lane for lane in self.network.lanes if lane.contract]

    def money(self, cost: int) -> Decimal:
        return money(round(Fraction(cost, self.instance.fineness)))

    def value_as_money(self, value: int, rounding: Callable[[Fraction], int] = round) -> Decimal:
        return money(rounding(self.in_ticks(value)))

    def in_ticks(self, value: int) -> Fraction:
        return Fraction(value, self.instance.fineness * self.instance.objective.steps)

    def load_array(self, plan: Plan) -> Ints:
        """The plan's shares in steps, rounded down. A lane that it does not know gets none."""
        shares = (Fraction(plan.shares.get(lane.name, 0)) for lane in self.contract_lanes)
        return np.array([share // self.instance.step for share in shares], dtype=np.int64)

    def share(self, level: int) -> Decimal:
        return money(int(level * self.instance.step * TICKS))

    def hauled(self, levels: Ints) -> list[Fraction]:
        """Each bid's weighted mean."""
        unit = self.instance.fineness * sum(self.instance.weights)
        return [Fraction(volume, unit) for volume in self.instance.volumes(levels)]

    def costs(self, levels: Ints) -> list[Decimal]:
        return list(map(self.money, self.instance.costs(levels)))

    def mean_spot_rates(self) -> list[Decimal | None]:
        """For each route, over its units. None where nothing is shipped."""
        units = self.instance.demand * self.instance.probabilities
        totals = zip((units * self.instance.spot).sum(axis=1).tolist(), units.sum(axis=1).tolist(), strict=True)
        return [round(money(round(paid / count)), 2) if count else None for paid, count in totals]

    def within(self, limits: Mapping[int, tuple[int, int]]) -> "ShareModel":
        """With the lowest and the highest level of these bids set."""
        lowest, highest = self.instance.lowest.copy(), self.instance.highest.copy()
        for bid, (low, high) in limits.items():
            lowest[bid], highest[bid] = low, high
        return replace(self, instance=replace(self.instance, lowest=lowest, highest=highest))


def share_model(network: Network, options: Options | None = None) -> ShareModel:
    """`network` has a `share_step`. Without `options`, the objective is the mean.

    Raises
    ------
    InputError
        If it has a term that an award by share cannot keep.
    """
    assert network.share_step is not None
    require_fit_for_shares(network)
    options, step = options or Options(objective="mean"), network.share_step
    bids = [lane for lane in network.lanes if lane.contract]
    of_bids = [lane.route if network.products else lane.route.of_any_product for lane in bids]
    routes = {route: i for i, route in enumerate(dict.fromkeys([*network.pairs, *of_bids]))}
    idle = (0, len(routes) - len(network.pairs)), (0, 0)
    acceptance, weights = tuple(map(Fraction, network.acceptance_of(bids))), tuple(whole_weights(network.weights))
    rules, sources = load_rules(network, 1, finest_unit(step, acceptance) * sum(weights))
    held = network.held or {}
    lowest = np.array([Fraction(held.get(lane.name, 0)) // step for lane in bids], dtype=np.int64)
    is_settled = np.array([options.no_contracts or lane.name in held for lane in bids], dtype=bool)
    instance = ShareInstance(
        step,
        np.array([routes[route] for route in of_bids], dtype=np.int64),
        np.array([lane.cost for lane in bids], dtype=np.int64),
        np.array([lane.capacity for lane in bids], dtype=np.int64),
        acceptance,
        lowest,
        np.where(is_settled, lowest, int(1 / step)),
        np.pad(network.pair_demand.T, idle),
        np.pad(spot_rates(network)[0], idle),
        weights,
        objective_of(network, options),
        rules,
    )
    return ShareModel(network, instance, tuple(routes), sources)


def spot_rates(network: Network) -> tuple[Ints, Ints]:
    """Pairs by scenarios: the cheapest spot rate, and the lane that has it. Both are 0 and -1 where there is none."""
    rates = np.full((len(network.pairs), len(network.scenarios)), UNLIMITED)
    cheapest = np.full(rates.shape, -1)
    changes = network.changes[network.changes[:, COST] != UNSET]
    changes = changes[np.argsort(changes[:, LANE], kind="stable")]
    starts = np.searchsorted(changes[:, LANE], np.arange(len(network.lanes) + 1))
    for pair, lanes in enumerate(_spot_lanes(network)):
        for lane in lanes:
            own, changed = (
                np.full(len(network.scenarios), network.lanes[lane].cost),
                changes[starts[lane] : starts[lane + 1]],
            )
            own[changed[:, SCENARIO]] = changed[:, COST]
            cheapest[pair, own < rates[pair]] = lane
            rates[pair] = np.minimum(rates[pair], own)
    return np.where(cheapest < 0, 0, rates), cheapest


def _spot_lanes(network: Network) -> list[list[int]]:
    on_route, is_apart = defaultdict(list), bool(network.products)
    for i, lane in enumerate(network.lanes):
        if not lane.contract:
            on_route[lane.route if is_apart else lane.route.of_any_product].append(i)
    return [sorted({*on_route[pair], *on_route[pair.of_any_product]}) for pair in network.pairs]


def require_fit_for_shares(network: Network) -> None:
    if faults := list(islice(obstacles_to_shares(network), MOST_FAULTS_SHOWN)):
        raise InputError(faults)


def obstacles_to_shares(network: Network) -> Iterator[Fault]:
    def fault(place: str, problem: str, remedy: str) -> Fault:
        return Fault(
            place, f"{problem}, which an award by share cannot take", Message("by_volume_instead", text=remedy)
        )

    if not network.has_origins:
        yield fault("the demand", "it names no origins", "Give each row its from, or give a log of shipments")
        return
    limited = set(network.changes[~np.isin(network.changes[:, CAPACITY], (UNSET, UNLIMITED)), LANE].tolist())
    for i, lane in enumerate(network.lanes):
        if lane.minimum or lane.signed is not None:
            term = "min" if lane.minimum else "signed"
            yield fault(f"lane {lane.name!r}, column {term}", "it is bound to a volume", f"Leave {term} blank")
        elif not lane.contract and (lane.capacity != UNLIMITED or i in limited):
            yield fault(
                f"lane {lane.name!r}, column capacity", "it is a spot lane with a limit", "Leave its capacity blank"
            )
    for pair, lanes in zip(network.pairs, _spot_lanes(network), strict=True):
        if not lanes:
            yield fault(f"route {str(pair)!r}", "it has no spot rate for what is turned down", "Add a spot lane")
