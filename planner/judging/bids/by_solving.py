"""A bid's winning rate by solving again: the best plan that gives it more, against the best that does not."""

import math
from dataclasses import replace as with_fields
from decimal import Decimal
from functools import cache

from msgspec.structs import replace

from planner.judging.bids.threshold import highest_winning, rate_step, shortfall_at, winning_at
from planner.judging.steps import require_going
from planner.model.shares import ShareModel
from planner.planning.effort import Effort
from planner.planning.options import as_planned
from planner.planning.searching import model_for
from planner.planning.seasons import in_seasons
from planner.planning.side_solves import bracket_of
from planner.results import LostBid
from planner_domain.amounts import money
from planner_domain.network import Network
from planner_domain.plans import Plan

BELOW_A_TICK = 0.00005


def priced_bid(bid: LostBid, plan: Plan, network: Network, effort: Effort) -> LostBid:
    """`network` is as the plan saw it. The rate stays an estimate unless every solve ended with a proof."""
    if bid.season is not None and any(rule.measure == "carriers" for rule in network.rules):
        return bid  # such a rule ties the seasons, so solving one of them would prove nothing
    if bid.season is not None:
        plan, network = next((part, s.network) for part, s in in_seasons(plan, network) if s.name == bid.season)
    place, lane = next((i, lane) for i, lane in enumerate(network.lanes) if lane.name == bid.lane)
    options = replace(plan.options, gap=0.0)
    cent, proven = rate_step(lane.cost), True

    @cache
    def best(rate: int, more: bool) -> Decimal | None:
        nonlocal proven
        limit = {} if bid.share is not None else {"minimum": bid.load + 1} if more else {"capacity": bid.load}
        shortfall = None if lane.shortfall_cost is None else shortfall_at(lane.shortfall_cost, lane.cost, rate)
        lanes = (
            *network.lanes[:place],
            replace(lane, cost=rate, shortfall_cost=shortfall, **limit),
            *network.lanes[place + 1 :],
        )
        model = model_for(as_planned(with_fields(network, lanes=lanes), options), options)
        if isinstance(model, ShareModel):
            column = [own.name for own in model.contract_lanes].index(bid.lane)
            level = int(model.load_array(plan)[column])
            model = model.within({column: (level + 1, model.instance.parts) if more else (0, level)})
        found = bracket_of(model, options, with_fields(effort, start=plan))
        require_going(effort)
        proven = proven and found.proven
        return found.value

    def loss_at(cents: int) -> float:
        rate = min(cents * cent, lane.cost)
        if (more := best(rate, True)) is None:
            return math.inf
        same = best(rate if bid.has_some else lane.cost, False)
        return -math.inf if same is None else float(more - same) + BELOW_A_TICK

    own, bid = -(-lane.cost // cent), replace(bid, break_even=None)
    if loss_at(own) < 0:
        return replace(winning_at(bid, bid.rate), estimate=not proven)
    guess = int((bid.winning_rate or 0) / money(cent))
    if 0 < guess < own and loss_at(guess) < 0:
        wins = guess if loss_at(guess + 1) >= 0 else highest_winning(loss_at, guess + 1, own)
    elif own > 0 and loss_at(0) < 0:
        wins = highest_winning(loss_at, 0, guess or own)
    else:
        return replace(winning_at(bid, None), estimate=not proven)
    return replace(winning_at(bid, money(wins * cent)), estimate=not proven)
