"""Explains a stored plan, from what the cache holds and what is worked out now.

The heavy modules are imported only when something is missing, so that a second report is quick.
"""

import fnmatch
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
from msgspec.structs import replace

from planner.judging.bids.threshold import winning_at
from planner.judging.horizon import concluded
from planner.planning.options import require_valid
from planner.results import Assessment, Backtest, LostBid, RuleCost
from planner.storing.analysis_cache import BACKTEST, BIDS, RULES, AnalysisCache
from planner.storing.stores import Stores
from planner.wording import sentences
from planner_domain.caveats import Caveats
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.names import did_you_mean
from planner_domain.network import Network
from planner_domain.plans import Plan

if TYPE_CHECKING:
    from planner.documents.document import Document
    from planner.planning.effort import Effort

T = TypeVar("T")


class PlanAnalysis:
    """`plan` is as of now, and `effort` is called only if there is work to do."""

    def __init__(self, stores: Stores, plan: Plan, effort: Callable[[], "Effort"]) -> None:
        self._stores, self.plan, self._effort = stores, plan, effort
        self._cache = AnalysisCache(stores.history, str(plan.id))

    def assessment(self, horizon: int | None = None) -> Assessment:
        """With whatever was asked for earlier. Bids that got nothing come first, the nearest to winning on top."""
        found, backtest = self._basis, self._cache.find(BACKTEST, Backtest)
        rules, bids = (
            self._cache.find(RULES, dict[str, RuleCost]) or {},
            self._cache.find(BIDS, dict[str, LostBid]) or {},
        )
        plan, lost = self.plan, (_with_proof(bid, bids.get(bid.lane)) for bid in found.lost_bids)
        return replace(
            found,
            award=concluded(found.award, plan, horizon, backtest),
            rules=tuple(_with_cost(rule, rules.get(rule.rule)) for rule in found.rules),
            lost_bids=tuple(sorted(lost, key=lambda bid: (bid.has_some, bid.cut is None, bid.cut or 0))),
            backtest=backtest,
            standing=plan.standing,
            out_of_date=plan.out_of_date,
            left_out=plan.left_out,
            caveats=plan.caveats or Caveats(),
            cautions=tuple(sentences.cautions(plan)),
        )

    @property
    def is_assessed(self) -> bool:
        """Whether `assessment` has nothing to work out."""
        return self._cache.derived("assessment", msgspec.Raw) is not None

    def document(self, horizon: int | None, *, with_map: bool) -> "Document":
        from planner.reporting.writing import award_document

        require_valid({"horizon": horizon})
        if not with_map:
            self._finish_lost_bids()
        return award_document(self.plan, self.assessment(horizon), self._picture() if with_map else None)

    def work_out(
        self,
        horizon: int | None,
        rules: bool = False,
        bids: Sequence[str] = (),
        backtest: bool = False,
        train: int | None = None,
        test: int | None = None,
    ) -> None:
        """Those of the analyses that are not kept already. `train` or `test` alone asks for the backtest."""
        require_valid({"horizon": horizon})
        if not self._basis.has_all_yardsticks:
            from planner.judging.explain import with_all_baselines

            self._basis = with_all_baselines(self._basis, self.plan, self._as_planned, self._effort())
            self._cache.keep_derived("assessment", self._basis)
        self._finish_lost_bids()
        if bids:
            self._price_bids(bids)
        if rules:
            self._price_rules()
        if backtest or train is not None or test is not None:
            self._run_backtest(train, test)

    def _finish_lost_bids(self) -> None:
        if self._basis.lost_bids_to_come:
            from planner.judging.explain import with_all_lost_bids

            self._basis = with_all_lost_bids(self._basis, self.plan, self._as_planned, self._effort())
            self._cache.keep_derived("assessment", self._basis)

    def _picture(self) -> Mapping[str, object]:
        def drawn() -> dict[str, Any]:
            from planner.reporting.picture import picture

            return picture(self.plan, self._as_planned, self._basis, self._effort())

        return self._cache.worked_out("picture", dict[str, Any], drawn)

    def _price_rules(self) -> None:
        from planner.judging.rule_costs import priced_rule

        rules = {rule.rule: rule for rule in self._basis.rules}
        self._price_each(RULES, dict[str, RuleCost], rules, priced_rule)

    def _price_bids(self, globs: Iterable[str]) -> None:
        """Those whose lane or carrier matches."""
        from planner.judging.bids.by_solving import priced_bid

        lost, chosen = self._basis.lost_bids, dict[str, LostBid]()
        for glob in globs:
            if not (matched := {b.lane: b for b in lost if _matches(b.lane, glob) or _matches(b.carrier, glob)}):
                names = {name for bid in lost for name in (bid.lane, bid.carrier) if name}
                hint = did_you_mean(glob, names)
                raise UsageError(Message("no_lost_bid", "list_lost_bids", glob=glob, hint=hint, plan=self.plan.id))
            chosen |= matched
        self._price_each(BIDS, dict[str, LostBid], chosen, priced_bid)

    def _run_backtest(self, train: int | None, test: int | None) -> None:
        """By default it plans on half of the periods, and moves on by the horizon or a quarter of the rest."""
        from planner.planning.backtest import backtest
        from planner.planning.what_if import changed_tender

        known, options = self._cache.find(BACKTEST, Backtest), self.plan.options
        if known is not None and train in (None, known.train) and test in (None, known.test):
            return
        if (count := len(self._input.scenarios)) < 2:
            raise UsageError("A backtest needs a history of at least two periods, and this plan has one scenario.")
        train = max(1, count // 2) if train is None else train
        test = max(1, min(options.horizon or -(-(count - train) // 4), count - train)) if test is None else test
        way = replace(options, method="auto", horizon=None)
        result = backtest(self.plan.network, changed_tender(self._input, options), way, train, test, self._effort())
        self._cache.keep(BACKTEST, result)

    @cached_property
    def _input(self) -> Network:
        return self._stores.input_of(self.plan)

    @cached_property
    def _as_planned(self) -> Network:
        from planner.planning.options import as_planned

        return as_planned(self._input, self.plan.options)

    @cached_property
    def _basis(self) -> Assessment:
        def assessed() -> Assessment:
            from planner.judging.explain import assess

            return assess(self.plan, self._input, self._effort())

        return self._cache.worked_out("assessment", Assessment, assessed)

    def _price_each(
        self, kind: str, shape: Any, items: dict[str, T], price: Callable[[T, Plan, Network, "Effort"], T]
    ) -> None:
        """Each is kept as soon as it is known, so a stop loses little."""
        from planner.judging.steps import one_of

        known = self._cache.find(kind, shape) or {}
        missing = [name for name in items if name not in known]
        for done, name in enumerate(missing):
            effort = one_of(self._effort(), f"pricing {name!r}", done, len(missing))
            priced = price(items[name], self.plan, self._as_planned, effort)
            self._cache.keep(kind, (self._cache.find(kind, shape) or {}) | {name: priced})


def _with_proof(bid: LostBid, priced: LostBid | None) -> LostBid:
    """Only what the solves found is taken over, since an earlier release may have kept it."""
    return (
        bid
        if priced is None
        else replace(winning_at(bid, priced.winning_rate), estimate=priced.estimate, break_even=priced.break_even)
    )


def _with_cost(rule: RuleCost, priced: RuleCost | None) -> RuleCost:
    return rule if priced is None else replace(rule, cost=priced.cost, least=priced.least, most=priced.most)


def _matches(name: str | None, glob: str) -> bool:
    return name is not None and (name == glob or fnmatch.fnmatchcase(name, glob))
