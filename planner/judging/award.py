"""The decision in figures: what is signed, what it costs and saves, and how each contract is used."""

from collections.abc import Sequence

from msgspec.structs import asdict, replace

from planner.judging.against_paid import against_paid
from planner.judging.baselines import BaselineCosts, by_share, in_all_seasons, start_no_contracts, yardstick
from planner.judging.horizon import concluded
from planner.judging.over_seasons import contracts_of
from planner.judging.replay import Replay, replay, shipped_under, start_prepaid
from planner.judging.sensitivity import sensitivity
from planner.judging.shares.pricing import awarded_contracts, if_acceptance_falls
from planner.judging.unmet import unmet_in
from planner.model.compile import Model, compile_network
from planner.model.shares import ShareModel, share_model
from planner.planning.effort import Effort
from planner.planning.options import as_planned
from planner.planning.review import review
from planner.planning.seasons import Season, in_seasons
from planner.results import Yardstick
from planner.wording.sentences import NO_CONTRACTS
from planner_domain.amounts import to_cents, weighted_mean
from planner_domain.contracts import Award, AwardedContract, Contract
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_solvers.routing.passes import Passes

Used = tuple[AwardedContract, ...]
MOST_CELLS_TO_REPLAY = 500_000
"""Lanes times scenarios. On a larger network, `solve` leaves each contract's use to `explain`."""


def with_award(plan: Plan, given: Network, effort: Effort) -> Plan:
    """With what `solve` and `show` print: the award in brief, and the review. `given` is the plan's own input."""
    network = as_planned(given, plan.options)
    if plan.options.is_by_share:
        award = award_by_share(plan, share_model(network))[0]
    else:
        is_small = len(network.lanes) * len(network.scenarios) <= MOST_CELLS_TO_REPLAY
        found = [
            (season, *_in_brief(part, season.network, is_small, effort)) for part, season in in_seasons(plan, network)
        ]
        award = award_by_volume(plan, network, found)[0]
    return replace(plan, award=concluded(award, plan), review=plan.review or review(plan, given, effort, award))


def _in_brief(plan: Plan, network: Network, is_small: bool, effort: Effort) -> tuple[Used, BaselineCosts]:
    model, here, replayed = compile_network(network), Passes(), None
    if is_small:
        shipped = shipped_under(model, loads := model.load_array(plan), effort)
        replayed = replay(model, loads, shipped, start_prepaid(model, loads, here), effort)
    return used_contracts(plan, model, replayed), start_no_contracts(model, here)(effort)


def used_contracts(plan: Plan, model: Model, replayed: Replay | None) -> Used:
    column = {lane.name: i for i, lane in enumerate(model.contract_lanes)}
    return tuple(_used(contract, column[contract.lane], replayed) for contract in plan.contracts)


def award_by_volume(
    plan: Plan, network: Network, found: Sequence[tuple[Season, Used, BaselineCosts]]
) -> tuple[Award, Yardstick]:
    """From each season's contracts and its costs without them. `concluded` adds the words and the totals."""
    nothing = yardstick(in_all_seasons([(season, costs) for season, _, costs in found]), plan, network)
    return _award(plan, network, contracts_of(plan, [own[:2] for own in found]), nothing), nothing


def award_by_share(plan: Plan, model: ShareModel) -> tuple[Award, Yardstick]:
    """With the baseline of signing nothing."""
    nothing = yardstick(by_share(NO_CONTRACTS, model.costs(model.instance.lowest)), plan, model.network)
    award = _award(plan, model.network, awarded_contracts(plan, model), nothing)
    return replace(award, if_acceptance_falls=tuple(if_acceptance_falls(plan, model))), nothing


def _award(plan: Plan, network: Network, contracts: tuple[AwardedContract, ...], nothing: Yardstick) -> Award:
    return Award(
        contracts=contracts,
        no_contracts_mean=weighted_mean(nothing.costs, network.weights),
        saving=None if nothing.mean is None or nothing.plan_mean is None else nothing.mean - nothing.plan_mean,
        unserved_without=nothing.unserved,
        unmet=unmet_in(plan.scenarios, network),
        against_paid=against_paid(plan, network),
        sensitivity=sensitivity(plan, network, nothing),
    )


def _used(contract: Contract, column: int, replayed: Replay | None) -> AwardedContract:
    terms, shortfall = asdict(contract), contract.shortfall_cost
    if replayed is None:
        return AwardedContract(**terms)
    idle, rate = float(replayed.idle[column]), float(contract.rate)
    for_nothing = idle * (rate if shortfall is None else float(shortfall))
    paid = (contract.load - idle) * rate + for_nothing
    return AwardedContract(
        **terms,
        spot_rate=to_cents(float(replayed.spot_rate[column])),
        saving=to_cents(float(replayed.spot_worth[column]) - paid - float(contract.fee)),
        use=round(1 - idle / contract.load, 4),
        paid_for_nothing=to_cents(for_nothing),
        hauled=round(float(replayed.hauled[column]), 4),
        paid=to_cents(paid),
    )
