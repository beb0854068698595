"""What was found for each season of a plan, as findings for the whole year."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import asdict, replace

from planner.judging.bids.threshold import winning_at
from planner.planning.seasons import Season
from planner.results import LostBid, Waste
from planner.wording.bids import why_lost
from planner_domain.amounts import to_cents
from planner_domain.contracts import AwardedContract, Contract
from planner_domain.network import Network
from planner_domain.plans import Plan


def contracts_of(plan: Plan, found: Sequence[tuple[Season, Sequence[AwardedContract]]]) -> tuple[AwardedContract, ...]:
    """Means are over all periods, also those in which a contract has no load."""
    if not plan.season_loads:
        return tuple(found[0][1])
    parts = defaultdict(list)
    for season, contracts in found:
        for contract in contracts:
            parts[contract.lane].append((float(season.weight), contract))
    return tuple(_over_the_year(contract, parts[contract.lane]) for contract in plan.contracts)


def _over_the_year(contract: Contract, parts: Sequence[tuple[float, AwardedContract]]) -> AwardedContract:
    def mean(field: str) -> float:
        return sum(weight * float("nan" if (own := getattr(part, field)) is None else own) for weight, part in parts)

    if any(part.use is None for _, part in parts):
        return AwardedContract(**asdict(contract))
    return AwardedContract(
        **asdict(contract),
        spot_rate=to_cents(mean("spot_rate") / sum(weight for weight, _ in parts)),
        use=round(sum(weight * part.load * (part.use or 0) for weight, part in parts) / mean("load"), 4),
        hauled=round(mean("hauled"), 4),
        saving=to_cents(mean("saving")),
        paid_for_nothing=to_cents(mean("paid_for_nothing")),
        paid=to_cents(mean("paid")),
    )


def lost_bids_of(
    plan: Plan, network: Network, found: Sequence[tuple[Season, Sequence[LostBid]]]
) -> tuple[LostBid, ...]:
    """Those that are full in no season, each in the season in which it comes nearest to winning more."""
    if not plan.season_loads:
        return tuple(found[0][1])
    nearest: dict[str, LostBid] = {}
    for season, bids in found:
        for bid in (bid for bid in bids if plan.loads[bid.lane] != bid.capacity):
            if bid.lane not in nearest or _chance(bid) > _chance(nearest[bid.lane]):
                nearest[bid.lane] = replace(bid, season=season.name)
    barred = _barred(plan, network)
    return tuple(_kept_out(bid, barred[bid.lane]) if bid.lane in barred else bid for bid in nearest.values())


def _barred(plan: Plan, network: Network) -> dict[str, tuple[str, ...]]:
    """The bids of carriers that a full count has no room for, with its rules. One season cannot make that room."""
    lanes, found = network.lanes, defaultdict[str, tuple[str, ...]](tuple)
    for rule in (rule for rule in network.rules if rule.measure == "carriers" and rule.maximum is not None):
        for scope in network.bids.scopes(rule):
            hired = {lanes[i].carrier for i in scope.lanes if plan.loads.get(lanes[i].name)} - {None}
            for lane in (lanes[i] for i in scope.lanes if len(hired) + 1 > (rule.maximum or 0)):
                if lane.carrier is not None and lane.carrier not in hired:
                    found[lane.name] += (rule.name,)
    return found


def _kept_out(bid: LostBid, rules: tuple[str, ...]) -> LostBid:
    unwinnable = replace(winning_at(bid, None), break_even=bid.winning_rate or bid.break_even)
    loses_anyway = bid.reason not in ("tie", "unsteady") or (bid.winning_rate or bid.rate) < bid.rate
    if loses_anyway:
        return unwinnable
    return replace(unwinnable, reason="rule", rules=rules, message=why_lost("rule", rules), break_even=None)


def _chance(bid: LostBid) -> tuple[Decimal, Decimal, int, bool]:
    return bid.winning_rate or Decimal(-1), bid.break_even or Decimal(-1), bid.load, bid.reason != "no_demand"


def waste_of(found: Sequence[tuple[Season, Sequence[Waste]]]) -> tuple[Waste, ...]:
    """Most first."""
    lanes: dict[str, Waste] = {}
    for season, own in found:
        for waste in own:
            so_far = lanes.get(waste.lane) or replace(waste, most=0, mean=0, scenarios=0)
            lanes[waste.lane] = replace(
                waste,
                most=max(so_far.most, waste.most),
                mean=round(so_far.mean + float(season.weight) * waste.mean, 2),
                scenarios=so_far.scenarios + waste.scenarios,
            )
    return tuple(sorted(lanes.values(), key=lambda waste: -waste.mean))
