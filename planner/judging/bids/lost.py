"""Why each bid lost, and its estimated winning rate, by local search in the neighbourhood of the plan's loads."""

import math
from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.judging.bids.markets import Markets
from planner.judging.bids.moves import Moves
from planner.judging.bids.obstacles import Move, MoveChecker, Obstacles
from planner.judging.bids.quiet_periods import QuietPeriods
from planner.judging.bids.threshold import highest_winning, rate_step, winning_at
from planner.judging.replay import Floats
from planner.judging.steps import step
from planner.planning.effort import Effort
from planner.results import LostBid, LostReason
from planner.wording.bids import why_lost
from planner_domain.amounts import TICKS, UNLIMITED, money, to_cents

NOISE = 1e-6
CLOSE_CALL = 0.02
"""Node prices that promise a larger share of the rate than this have overlooked something."""
MOST_MOVES_PRICED = 6
MOST_ARCS_TO_ROUTE = 5_000
"""On a larger network, the few checks that there is time for would change next to nothing."""


class _Tried(NamedTuple):
    """`gross` is the loss without fees. `correction` is what routing showed the markets to be off by."""

    move: Move
    gross: float
    obstacles: Obstacles
    correction: Floats | None = None

    @property
    def loss(self) -> float:
        return self.gross + self.obstacles.fees


class _Verdict(NamedTuple):
    reason: LostReason
    rules: tuple[str, ...] = ()
    winning_rate: Decimal | None = None
    break_even: Decimal | None = None


def lost_bids(
    markets: Markets, limits: MoveChecker, quiet: QuietPeriods, spot_rates: Floats, effort: Effort, most: int | None
) -> tuple[LostBid, ...]:
    """At `most` so many: those whose rate is lowest against spot."""
    judge = _Judge(markets, limits, quiet, spot_rates)
    columns = [column for column, room in enumerate(judge.moves.room) if room]
    if most is not None and len(columns) > most:
        rates = np.array([lane.cost for lane in markets.model.contract_lanes])[columns]
        columns = sorted(
            columns[i] for i in np.argsort(rates / np.maximum(spot_rates[columns], 1e-9), kind="stable")[:most]
        )
    found = []
    for done, column in enumerate(columns):
        step(effort, "looking at the lost bids", done, len(columns))
        lane, verdict = markets.model.contract_lanes[column], judge.verdict(column)
        bid = LostBid(
            lane=lane.name,
            origin=lane.origin,
            destination=lane.destination,
            product=lane.product,
            carrier=lane.carrier,
            load=int(markets.loads[column]),
            capacity=None if lane.capacity == UNLIMITED else lane.capacity,
            rate=money(lane.cost),
            spot_rate=to_cents(float(spot_rates[column])),
            reason=verdict.reason,
            rules=verdict.rules,
            message=why_lost(verdict.reason, verdict.rules),
            winning_rate=None,
            break_even=verdict.break_even,
            shortfall_cost=None if lane.shortfall_cost is None else money(lane.shortfall_cost),
            min_award=lane.min_award,
            fee=money(lane.fee),
        )
        found.append(winning_at(bid, verdict.winning_rate))
    return tuple(found)


class _Judge:
    def __init__(self, markets: Markets, limits: MoveChecker, quiet: QuietPeriods, spot_rates: Floats) -> None:
        self._quiet, self._spot_rates = quiet, spot_rates
        self._markets, self._limits, self.moves = markets, limits, Moves(markets, limits)
        self._lanes = markets.model.contract_lanes
        self._may_route = markets.model.instance.arc_count <= MOST_ARCS_TO_ROUTE

    def verdict(self, column: int) -> _Verdict:
        rate, singles = self._lanes[column].cost, self.moves.single_units(column)
        units = [self._tried(move) for move in singles]
        tried = units + [self._tried(move) for move in self.moves.larger(column) if move not in singles]
        tried = sorted((t for t in tried if t.gross < math.inf), key=lambda t: t.loss / t.move[column])
        ruled_out = [t for t in tried if t.obstacles.rules and not t.obstacles.min_award]
        exchanges = [
            self._tried(move) for t in ruled_out[: self.moves.breadth] for move in self.moves.made_up_for(t.move)
        ]
        allowed = sorted(
            (t for t in tried + exchanges if not t.obstacles.forbid), key=lambda t: t.loss / t.move[column]
        )
        if allowed and allowed[0].loss < -NOISE:
            if self._is_believable(column, allowed[0]):
                return _Verdict("tie", winning_rate=money(rate))
            return _Verdict("unsteady")
        winning_rate = self._winning_rate(column, allowed[:MOST_MOVES_PRICED])
        if (obstacle := self._obstacle(units, tried)) is not None:
            return _Verdict(*obstacle, winning_rate)
        unhindered = [t._replace(obstacles=Obstacles()) for t in units if t.gross < math.inf and t.obstacles.forbid]
        break_even = self._winning_rate(column, unhindered) if winning_rate is None else None
        return _Verdict(self._on_its_merits(column, allowed), (), winning_rate, break_even)

    def _tried(self, move: Move) -> _Tried:
        obstacles = self._limits.against(move)
        unservable = _Tried(move, math.inf, obstacles._replace(demand=True))
        if obstacles.demand or self._quiet.are_known_to_refuse(move):
            return unservable
        gross = self.moves.loss(move, {})
        # A best plan sits where prices jump, so the node prices there often flatter a change.
        looks_good = gross < -NOISE and not obstacles.forbid
        if looks_good and self._may_route and not all(self._markets.of(column).is_exact for column in move):
            if self._quiet.refuse(move):
                return unservable
            routed = self._markets.routed_change(move)
            if routed is not None:
                correction = routed - obstacles.fees - self.moves.change(move, {})
                return _Tried(move, self.moves.loss(move, {}, correction), obstacles, correction)
        return _Tried(move, gross, obstacles)

    def _is_believable(self, column: int, gain: _Tried) -> bool:
        """If not, the change would leave some quiet scenario unserved."""
        is_exact = gain.correction is not None or self._markets.of(column).is_exact
        is_slight = -gain.loss <= CLOSE_CALL * gain.move[column] * abs(self._lanes[column].cost) / TICKS
        return -gain.loss <= self._markets.gap + 1 / TICKS and (is_exact or is_slight)

    def _obstacle(self, units: list[_Tried], tried: list[_Tried]) -> tuple[LostReason, tuple[str, ...]] | None:
        """What keeps out a bid whose rate is good enough."""
        if not (better := sorted((t for t in units if t.gross < -NOISE), key=lambda t: t.gross)):
            return None
        large_enough = [t for t in tried if t.gross < -NOISE and not t.obstacles.min_award]
        if worthwhile := [t for t in large_enough if t.loss < -NOISE]:
            return "rule", min((t.obstacles.rules for t in worthwhile), key=len)
        if all(t.obstacles.rules for t in better):
            return "rule", min((t.obstacles.rules for t in better), key=len)
        return ("fee" if large_enough else "min_award"), ()

    def _on_its_merits(self, column: int, allowed: list[_Tried]) -> LostReason:
        market = self._markets.of(column)
        own, rivals = market.delivered_rate(column), list(map(market.delivered_rate, self.moves.rivals(column)))
        if any(len(t.move) > 1 and t.loss <= NOISE for t in allowed) and any(abs(own - r) <= NOISE for r in rivals):
            return "tie"
        if own >= market.spot_rate - NOISE:
            return "rate" if self._lanes[column].cost / TICKS >= self._spot_rates[column] - NOISE else "route"
        if not self._markets.loads[column] and any(rival < own - NOISE for rival in rivals):
            return "outbid"
        return "unsteady" if market.left_to_spot.any() else "no_demand"

    def _winning_rate(self, column: int, allowed: list[_Tried]) -> Decimal | None:
        rate, best = self._lanes[column].cost, -1
        cent = rate_step(rate)
        for tried in allowed if rate > 0 else ():

            @cache
            def loss_at(cents: int, tried: _Tried = tried) -> float:
                if cents * cent >= rate:
                    return tried.loss + NOISE
                return (
                    self.moves.loss(
                        tried.move, {column: cents * cent}, 0 if tried.correction is None else tried.correction
                    )
                    + tried.obstacles.fees
                    + NOISE
                )

            if loss_at(best + 1) < 0:
                best = highest_winning(loss_at, best + 1, -(-rate // cent))
        return None if best < 0 else money(best * cent)
