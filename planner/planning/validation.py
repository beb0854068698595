"""Chooses a planning policy by rolling-origin validation (Tashman, 2000).

A policy is an objective, a buffer and a window of history. Each is planned on the periods before an origin and priced
on those after it, for several origins. The search is greedy: first the buffer and the window, then the objective.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from msgspec.structs import replace

from planner.periods.timeline import Timeline, dated
from planner.planning.policy_records import Fold, PolicyRecord, Score, folds_of
from planner.planning.trials import Trial, Trials
from planner_domain.advice import ENOUGH_TESTED
from planner_domain.amounts import weighted_mean
from planner_domain.options import SeasonKind
from planner_domain.plans import Options

SHORTEST_WINDOW = 8
TRIAL_GAP = 0.004
LEAST_MARGIN, CAUTIOUS_MARGIN = 0.05, 0.3
SITE_BUFFERS = (1.0, 1.5, 2.25, 3.5, 5.0)
FAR_TOO_MANY = 3
HEADROOMS = (0.1, 0.25, 0.5)
UNSERVED_AT_MOST = Fraction(1, 100)
TAILS = (0.8, 0.5, 0.2)
TIE_TOLERANCE = Decimal("0.001")
OBJECTIVE_TOLERANCE = Decimal("0.01")
"""The folds overlap, so one boom can make a thin tail look best. Another objective must win by this share."""
MOST_CELLS_TO_TRY_ALL = 500_000
"""Lanes times periods. Beyond this, trials start from earlier loads, and beaten objectives are not tried."""
NOTHING = Options(objective="mean", gap=TRIAL_GAP, no_contracts=True)


def without_buffers(policy: Options) -> Options:
    return replace(policy, margin=0.0, site_buffer=0.0, headroom=0.0)


def smaller_buffers(policy: Options) -> list[Options]:
    """For where signed loads or minimums leave no room for its own. The largest first."""
    margins = (margin for margin in (0.2, 0.1, LEAST_MARGIN) if margin < policy.margin)
    found = [replace(policy, margin=margin, site_buffer=0.0) for margin in (policy.margin, *margins, 0.0)]
    return [smaller for smaller in dict.fromkeys(found) if smaller != policy]


class RollingOrigin:
    """The folds of one history, and the policies that were priced on them.

    Attributes
    ----------
    records
        Every policy that was tried, as options for a trial.
    is_thin
        Too little could be tested, so the choice leans to caution.
    was_cut_short
        A stop or the time limit ended the trials.
    """

    def __init__(self, trials: Trials, time: Timeline, horizon: int, seasons: SeasonKind | None = None) -> None:
        self._trials, self.time, self._seasons = trials, time, seasons
        self.folds = folds_of(time.order, horizon, time.season)
        self.tested = len({period for fold in self.folds for period in fold.test})
        self.is_thin = self.tested < ENOUGH_TESTED or not time.is_known
        self.records: dict[Options, PolicyRecord] = {}
        self.was_cut_short = False
        self._leader: Options | None = None
        self._is_large = len(trials.network.lanes) * len(time.order) > MOST_CELLS_TO_TRY_ALL
        self._firsts: dict[int | None, Options] = {}
        lanes = trials.network.lanes if trials.network.share_step is None else ()
        self.must_move = any(a.contract and a.shortfall_cost is None and a.signed is None for a in lanes)

    @property
    def volumes(self) -> list[int]:
        """The demand of each period, in time order."""
        return list(self._trials.network.totals()[self.time.order].tolist())

    def winner(self, may_sign_nothing: bool, rates_move: bool) -> Options:
        """The policy with the best score among those that serve the unseen periods."""
        self._try("no new contracts", [NOTHING])
        policy = Options(objective="mean", gap=TRIAL_GAP, seasons=self._seasons)
        if self.must_move:
            margin = CAUTIOUS_MARGIN if self.is_thin else LEAST_MARGIN
            policy = replace(policy, margin=margin, site_buffer=SITE_BUFFERS[0] * self.time.is_known)
        leaders = []
        for recent in self._windows():
            leaders.append(self._made_safe(replace(policy, recent=recent)))
            self._leader = self._best(leaders[::-1], TIE_TOLERANCE)
        policy = self._best(leaders[::-1], TIE_TOLERANCE)
        others = [
            *(replace(policy, objective="tail", tail=share) for share in TAILS),
            replace(policy, objective="worst"),
        ]
        tried = self._raced(policy, others, rates_move)
        # A tail leaves out the weeks in which spot was cheap, and so bets on the market's past pattern.
        rivals = [policy] if rates_move else [policy, *tried]
        policy = self._leader = self._best(rivals, OBJECTIVE_TOLERANCE * (1 + self.is_thin))
        if may_sign_nothing and self.folds and self._best([policy, NOTHING], TIE_TOLERANCE * self.is_thin) == NOTHING:
            return self._best([*rivals, NOTHING], Decimal(0))
        return policy

    def best_so_far(self, may_sign_nothing: bool) -> Options | None:
        """For trials that were cut short. None if no policy was priced on all of its folds."""
        self.was_cut_short = True
        if self._leader is None:
            return None
        ours, nothing = self.scores([self.records[self._leader], self.records[NOTHING]])
        return NOTHING if may_sign_nothing and ours and nothing and nothing.total < ours.total else self._leader

    def with_room(self, policy: Options) -> Options:
        """With a wider site buffer, if the trials were cut short before they found one that served."""
        record, wider = self.records[policy], [size for size in SITE_BUFFERS if size > policy.site_buffer][:2]
        is_unsafe = self.was_cut_short and policy.site_buffer and wider and record.overloaded > record.tolerated
        return replace(policy, site_buffer=wider[-1]) if is_unsafe else policy

    def untested(self) -> "RollingOrigin":
        """With no folds, so that it chooses a cautious default."""
        found = RollingOrigin(self._trials, self.time._replace(order=[]), 1, self._seasons)
        found.time, found.was_cut_short = self.time, True
        return found

    def _raced(self, leader: Options, others: Sequence[Options], rates_move: bool) -> Sequence[Options]:
        """Those that were tried. On a large network one goes first, and the rest follow only if it comes near."""
        if self._is_large and rates_move:
            return ()
        if self._is_large:
            scout = others[len(others) // 2 - 1]
            ours, theirs = self.scores([self.records[leader], *self._try("objectives", [scout])])
            if ours is None or theirs is None or theirs.total > ours.total * (1 - OBJECTIVE_TOLERANCE / 2):
                return [scout]
        self._try("objectives", [*others, *[without_buffers(leader)] * (not self._is_large)])
        return others

    def without_contracts(self) -> Options:
        """The policy of signing nothing, with its folds priced, for where the rules allow no other."""
        return self._try("no new contracts", [NOTHING])[0].policy

    def worth_of_shortfall_terms(self, policy: Options) -> Decimal | None:
        """What take-or-pay on the loads that must move would have saved in a period."""
        if not (self.must_move and self.folds):
            return None
        free = replace(policy, margin=0.0, site_buffer=0.0, no_contracts=False)
        return self._saving(
            "take-or-pay terms", policy, [self._trial(fold, free, "take-or-pay") for fold in self.folds]
        )

    def worth_of_seasons(self, policy: Options) -> Decimal | None:
        """What loads by quarter would have saved in a period. Each fold must have seen a whole year."""
        network, year = self._trials.network, self.time.season or 0
        if self._seasons or network.share_step is not None or network.held or dated(network.scenarios, None) is None:
            return None
        if year < 4 or not self.folds or len(self.folds[0].train) < year:
            return None
        by_quarter = replace(policy, seasons="quarter", no_contracts=False)
        return self._saving("loads by quarter", policy, [Trial(*fold, by_quarter) for fold in self.folds])

    def _saving(self, stage: str, policy: Options, trials: Sequence[Trial]) -> Decimal | None:
        scores = self.scores([self.records[policy], PolicyRecord(trials[0].options, self._trials.run(stage, trials))])
        return None if scores[0] is None or scores[1] is None else scores[0].mean - scores[1].mean

    def is_reliable(self, record: PolicyRecord, beside: Iterable[PolicyRecord]) -> bool:
        fewest = min(other.unserved for other in beside)
        allowed = max(fewest, int(UNSERVED_AT_MOST * record.periods))
        return record.has_plans and record.short <= allowed and record.unserved <= max(allowed, record.tolerated)

    def scores(self, records: Sequence[PolicyRecord]) -> list[Score | None]:
        """On the periods that all of them can be charged for. None for a policy that too often falls short."""
        fewest = min(record.short for record in records)
        priced = [r.has_plans and r.short <= fewest + r.periods // 10 for r in records]
        common = [
            [
                i
                for i in range(len(fold.test))
                if None not in (r.outcomes[k].charged[i] for r, ok in zip(records, priced, strict=True) if ok)
            ]
            for k, fold in enumerate(self.folds)
        ]
        weights = [
            self._trials.network.weights[fold.test[i]]
            for fold, kept in zip(self.folds, common, strict=True)
            for i in kept
        ]

        def score(record: PolicyRecord) -> Score | None:
            costs = [
                [o.charged[i] or Decimal(0) for i in kept] for o, kept in zip(record.outcomes, common, strict=True)
            ]
            peaks = [max(fold) for fold in costs if fold]
            mean, dearest = weighted_mean([cost for fold in costs for cost in fold], weights), weighted_mean(peaks)
            return None if mean is None or dearest is None else Score(mean, dearest)

        return [score(record) if ok else None for record, ok in zip(records, priced, strict=True)]

    def _windows(self) -> list[int | None]:
        """Shortest first. None is the whole history. A window never cuts a season short."""
        if self.is_thin:
            return [None]
        count, season, longest = len(self.time.order), self.time.season, len(self.folds[-1].train)
        if self.must_move and not self._seasons and season is not None and SHORTEST_WINDOW <= season < count:
            return [season]  # the buffers allow for the older years, whose quietest period would only cap the loads
        sizes = (season, 2 * season) if season is not None and season > 7 else (count // 4, count // 2)
        return [*(size for size in sizes if SHORTEST_WINDOW <= size < longest), None]

    def _try(self, stage: str, policies: Sequence[Options]) -> list[PolicyRecord]:
        outcomes = iter(
            self._trials.run(stage, [self._trial(fold, policy) for policy in policies for fold in self.folds])
        )
        for policy in policies:
            self.records[policy] = PolicyRecord(policy, [next(outcomes) for _ in self.folds])
            if not policy.no_contracts:
                self._firsts.setdefault(policy.recent, policy)
        return [self.records[policy] for policy in policies]

    def _trial(self, fold: Fold, policy: Options, variant: Literal["take-or-pay"] | None = None) -> Trial:
        """On a large network it starts from the loads of the first policy with its window."""
        first = self._firsts.get(policy.recent) if self._is_large and not policy.no_contracts else None
        is_new = first is not None and (variant or first != policy) and first.seasons == policy.seasons
        return Trial(*fold, policy, variant, Trial(*fold, first) if first is not None and is_new else None)

    def _made_safe(self, policy: Options) -> Options:
        """With the least buffer, and then headroom, that served enough of the unseen periods."""

        def record(**changes: float) -> PolicyRecord:
            tried = replace(policy, **changes)
            return self._try(f"buffers on {policy.recent or 'all'} periods", [tried])[0]

        best = record()
        self._leader = self._leader or (best.policy if best.has_plans else None)
        for buffer in SITE_BUFFERS[1:] if policy.site_buffer and best.has_plans else ():
            if self._is_large and buffer == SITE_BUFFERS[1] and best.overloaded > FAR_TOO_MANY * best.tolerated:
                continue
            if best.overloaded <= best.tolerated or not (found := record(site_buffer=buffer)).has_plans:
                break
            self._leader = found.policy if self._leader == best.policy else self._leader
            best = found
        for smaller in () if best.has_plans else smaller_buffers(policy):
            if (best := record(margin=smaller.margin, site_buffer=smaller.site_buffer)).has_plans:
                break
        policy = best.policy
        for headroom in HEADROOMS:
            if best.short <= UNSERVED_AT_MOST * best.periods or not (found := record(headroom=headroom)).has_plans:
                break
            best = found if found.unserved < best.unserved else best
        return best.policy

    def _best(self, policies: Sequence[Options], tolerance: Decimal) -> Options:
        """The first of the reliable policies that comes within that share of the best one."""
        records = [self.records[policy] for policy in policies]
        reliable = [record for record in records if self.is_reliable(record, records)] or records
        totals = {r.policy: score.total for r, score in zip(reliable, self.scores(reliable), strict=True) if score}
        least = min(totals.values(), default=Decimal(0))
        return next(
            (policy for policy, total in totals.items() if total <= least + tolerance * abs(least)), reliable[0].policy
        )
