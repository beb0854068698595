"""Why each bid got no larger share, and its estimated winning rate, from changes within its route."""

from decimal import Decimal

import numpy as np

from planner.judging.bids.threshold import highest_winning, rate_step
from planner.judging.steps import step
from planner.model.shares import ShareModel
from planner.planning.effort import Effort
from planner.results import LostBid, LostReason
from planner.wording.bids import why_lost
from planner_domain.amounts import UNLIMITED, money
from planner_domain.plans import Plan
from planner_solvers.shares.moves import Breaches, Move, Neighbourhood

NOISE = 0.01
"""In ticks."""


def lost_shares(plan: Plan, model: ShareModel, effort: Effort) -> tuple[LostBid, ...]:
    """Of the bids with no share, and of those that would haul more with a larger one."""
    instance, found = model.instance, []
    award, spot = Neighbourhood(instance, model.load_array(plan)), model.mean_spot_rates()
    for bid, lane in enumerate(model.contract_lanes):
        step(effort, "looking at the lost bids", bid, len(model.contract_lanes))
        level = int(award.levels[bid])
        if lane.name in (model.network.held or ()):
            continue
        if level and not (award.hauled(bid)[-1] > award.hauled(bid)[level]).any():
            continue
        moves = [move for move in award.raises(bid) if (award.hauled(bid)[move[bid]] > award.hauled(bid)[level]).any()]
        breaches = list(map(award.breaches, moves))
        reason, rows = _reason(award, bid, moves, breaches)
        rules = tuple(dict.fromkeys(model.row_sources[row].rule.name for row in rows))
        allowed = [(move, found.fees) for move, found in zip(moves, breaches, strict=True) if not found]
        winning = _winning_rate(award, bid, allowed)
        is_too_dear = winning is None and reason in ("rate", "outbid")
        found.append(
            LostBid(
                lane=lane.name,
                **lane.route._asdict(),
                carrier=lane.carrier,
                load=0,
                share=model.share(level),
                capacity=None if lane.capacity == UNLIMITED else lane.capacity,
                rate=money(lane.cost),
                spot_rate=spot[instance.route[bid]],
                reason=reason,
                rules=rules,
                message=why_lost(reason, rules),
                winning_rate=winning,
                break_even=_winning_rate(award, bid, [(move, 0) for move in moves]) if is_too_dear else None,
                min_award=lane.min_award,
                fee=money(lane.fee),
            )
        )
    return tuple(found)


def _reason(
    award: Neighbourhood, bid: int, moves: list[Move], breaches: list[Breaches]
) -> tuple[LostReason, list[int]]:
    """With the rows that are in the way."""
    if not moves:
        return "no_demand", []
    changes = award.changes(moves)
    losses, means = award.losses(changes), changes @ award.instance.probabilities
    gains = np.where(losses < -NOISE, -losses, np.where(losses <= 0, np.maximum(-means, 0) * NOISE, 0))
    better = [(breaches[i], gains[i]) for i in np.flatnonzero(gains > NOISE**2).tolist()]
    if not better:
        alone = award.changes([{bid: moves[-1][bid]}])
        is_cheaper = min(award.losses(alone)[0], alone[0] @ award.instance.probabilities) < -NOISE
        return "outbid" if is_cheaper and any(len(move) > 1 for move in moves) else "tie" if is_cheaper else "rate", []
    if any(not found and gain > found.fees for found, gain in better):
        return "tie", []
    if any(not found for found, _ in better):
        return "fee", []
    if any(not found.rows for found, _ in better):
        return "min_award", []
    return "rule", min((found.rows for found, _ in better), key=len)


def _winning_rate(award: Neighbourhood, bid: int, moves: list[tuple[Move, int]]) -> Decimal | None:
    """`moves` come with their change in fees."""
    rate, hauled = int(award.instance.rate[bid]), award.hauled(bid)
    if not moves or rate <= 0:
        return None
    changes, fees = award.changes([move for move, _ in moves]), np.array([fee for _, fee in moves])
    units, cent = hauled[[award.levels[bid], *(move[bid] for move, _ in moves)]], rate_step(rate)

    def loss_at(cents: int) -> float:
        cheaper = units * (min(cents * cent, rate) - rate)
        cheaper[1:] += changes
        losses = award.losses(cheaper)
        return float((losses[1:] + fees).min() - losses[0]) + NOISE

    own = -(-rate // cent)
    if loss_at(own) < 0 or loss_at(0) >= 0:
        return None
    return money(highest_winning(loss_at, 0, own) * cent)
