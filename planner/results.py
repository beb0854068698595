"""What the use cases return, besides plans and runs. Their fields are the `--json` output."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec

from planner_domain.advice import Review
from planner_domain.amounts import weighted_mean
from planner_domain.caveats import Caveats, NoContract
from planner_domain.contracts import Award, GuideRow, Unmet
from planner_domain.options import AwardKind
from planner_domain.plans import Explanation, Options, PlanSummary, ScenarioResult, Standing
from planner_domain.provenance import Labels, LeftOutDemand, Understood
from planner_domain.spend import BidReview, SpendAnalysis
from planner_domain.tracking import TrackingSummary

WasteKind = Literal["paid for but not shipped", "moved only to honour the contract"]
Obstruction = Literal["currency", "period", "unit", "region", "terms"]
"""Why two plans' costs do not compare: they differ in that, or the newer data's terms do not allow the older loads."""
Overlap = Literal["sum", "replace", "keep"]
"""What to do with a period that the stored history and new files both have."""
LostReason = Literal["rate", "route", "outbid", "unsteady", "no_demand", "rule", "min_award", "fee", "tie"]


def mean_of(costs: Iterable[Decimal | None], weights: Iterable[Decimal]) -> Decimal | None:
    """The weighted mean of the scenarios that can be served, to two decimals."""
    mean = weighted_mean(list(costs), list(weights))
    return mean and round(mean, 2)


class Progress(msgspec.Struct, frozen=True):
    """`cost` is the best plan's value so far. `share_done` is of a stage that counts its steps."""

    stage: str
    cost: Decimal | None
    bound: Decimal | None
    share_done: float | None = None


class SharedPeriod(msgspec.Struct, frozen=True):
    """A period that both the stored history and the new files have, with its total demand in each."""

    period: str
    stored: int
    new: int
    is_same: bool


class RuleFate(msgspec.Struct, frozen=True):
    """What became of a rule when new files met the stored ones. `asks` is the rule that holds, or that is gone."""

    rule: str
    asks: str
    fate: Literal["kept", "from_files", "edited_here", "deleted_here", "removed_in_files", "misfit"]
    detail: str | None = None
    """Why a misfit no longer fits, or what the files ask of a rule that was edited here."""


class Imported(msgspec.Struct, frozen=True, kw_only=True):
    """`understood` is what is stored now, and `before` what was stored until now.

    `lost_edits` names what was changed in the store since the last import and is now overwritten.
    """

    name: str
    action: Literal["created", "replaced", "unchanged", "added", "restored"]
    sites: int
    lanes: int
    scenarios: int
    fingerprint: str
    understood: Understood | None = None
    before: Understood | None = None
    added_periods: tuple[str, ...] = ()
    dropped_periods: tuple[str, ...] = ()
    shared_periods: tuple[SharedPeriod, ...] = ()
    rules: tuple[RuleFate, ...] = ()
    lost_edits: tuple[str, ...] = ()
    left_out: LeftOutDemand | None = None


class StoreStatus(msgspec.Struct, frozen=True, kw_only=True):
    """`version` is None for a store that will be created on first use."""

    kind: str
    location: str
    version: str | None
    latest: str


class Obstacle(msgspec.Struct, frozen=True):
    kind: Literal["cycle", "terminals", "bridge", "empty"]
    sites: tuple[str, ...]
    message: str


class Inspection(msgspec.Struct, frozen=True, kw_only=True):
    """`idle_lanes` were set aside because they provably carry nothing."""

    network: str
    sites: int
    lanes: int
    contract_lanes: int
    scenarios: int
    sources: tuple[str, ...]
    sinks: tuple[str, ...]
    series_parallel: bool
    idle_lanes: int
    obstacle: Obstacle | None
    method: str
    reason: str
    extreme_scenarios: tuple[str, ...] | None
    understood: Understood | None = None
    left_out: LeftOutDemand | None = None
    spend: SpendAnalysis | None = None
    bid_review: BidReview | None = None
    suggested_award: AwardKind | None = None
    """None if it can only be awarded by volume."""


class BidSheet(msgspec.Struct, frozen=True, kw_only=True):
    """A workbook that was written for carriers. It has `routes` of `all_routes`, with `share` of all units."""

    network: str
    path: str
    round: int
    routes: int
    all_routes: int
    share: float


class RoutingGuide(msgspec.Struct, frozen=True, kw_only=True):
    """An award as a transport system takes it. Like a plan's, its figures are in lots of `unit`."""

    plan: str | None
    network: str
    standing: Standing
    valid_from: date
    valid_to: date
    labels: Labels
    unit: Decimal
    rows: tuple[GuideRow, ...]


class Evaluation(msgspec.Struct, frozen=True, kw_only=True):
    """The figures cover the scenarios that can be served. The mean and the percentiles are weighted."""

    plan: str | None
    network: str
    worst: Decimal | None
    worst_scenario: str | None
    mean: Decimal | None
    percentiles: dict[str, Decimal]
    unserved: tuple[str, ...]
    scenarios: dict[str, ScenarioResult]
    value: Decimal | None = None
    """Of the plan's own objective, if every scenario can be served."""
    unmet: tuple[Unmet, ...] = ()
    labels: Labels = Labels()
    unit: Decimal = Decimal(1)
    left_out: LeftOutDemand | None = None
    cautions: tuple[str, ...] = ()
    """The plan's standing and scope, and `left_out`, in words."""


class Yardstick(msgspec.Struct, frozen=True, kw_only=True):
    """Its figures leave out the scenarios that it cannot serve, and so do `plan_worst` and `plan_mean`."""

    name: str
    worst: Decimal | None
    mean: Decimal | None
    unserved: int
    costs: tuple[Decimal | None, ...]
    note: str | None = None
    value: Decimal | None = None
    """Of the plan's objective, if every scenario can be served."""
    plan_worst: Decimal | None = None
    plan_mean: Decimal | None = None
    left_out: tuple[str, ...] = ()
    unmet_units: float = 0


class CarrierTotal(msgspec.Struct, frozen=True):
    """`spend` and `share` are of the loads. `hauled`, its share of all that contracts haul, and `paid` are means."""

    carrier: str | None
    contracts: int
    load: int
    spend: Decimal
    fees: Decimal = Decimal(0)
    share: float = 0
    hauled: float = 0
    hauled_share: float = 0
    paid: Decimal = Decimal(0)


class LostBid(msgspec.Struct, frozen=True, kw_only=True):
    """A contract lane with less load than its capacity. `message` puts `reason` and `rules` into words.

    `winning_rate` is the highest at which it would get more, if any was found. Unless it is an `estimate`,
    solves have proven that, and that a cent more would not do. Where none was found and its rate is too high,
    `break_even` estimates the one that would do if there were no rules, fees or minimum awards.
    The bid that wins has `winning_shortfall_cost` in place of `shortfall_cost`, and its other terms as they are.
    """

    lane: str
    origin: str
    destination: str
    carrier: str | None
    load: int
    capacity: int | None
    rate: Decimal
    spot_rate: Decimal | None
    reason: LostReason
    rules: tuple[str, ...]
    message: str
    winning_rate: Decimal | None
    estimate: bool = True
    break_even: Decimal | None = None
    shortfall_cost: Decimal | None = None
    winning_shortfall_cost: Decimal | None = None
    min_award: int = 0
    fee: Decimal = Decimal(0)
    product: str | None = None
    share: Decimal | None = None
    """In an award by share, in place of `load`."""
    season: str | None = None
    """In a plan with seasons, the one in which it comes nearest to winning more. The other figures are of that."""

    @property
    def has_some(self) -> bool:
        return bool(self.load or self.share)

    @property
    def cut(self) -> float | None:
        """The share of its rate that it would have to give up."""
        return None if self.winning_rate is None or self.rate <= 0 else float(1 - self.winning_rate / self.rate)


class RuleCost(msgspec.Struct, frozen=True, kw_only=True):
    """How a rule stands: what it measures runs from `lowest` to `highest` over the places where it holds.

    Once it is priced, `cost` is what the objective fell by without it. The true figure is proven to lie from
    `least` to `most`. It `blocks` if it is among the reasons why nothing is signed, and is kept `on_paper` if
    what is hauled breaks it.
    """

    rule: str
    measure: str
    asks: str
    lowest: Decimal
    highest: Decimal
    at_limit: bool
    cost: Decimal | None = None
    least: Decimal | None = None
    most: Decimal | None = None
    blocks: bool = False
    on_paper: bool = False
    never_binds: bool = False


class Waste(msgspec.Struct, frozen=True):
    """Units on one contract lane, over the scenarios."""

    lane: str
    kind: WasteKind
    most: int
    mean: float
    scenarios: int


class Assessment(msgspec.Struct, frozen=True, kw_only=True):
    """Whether a plan is good. The first yardstick is the plan itself; `findings` say it in words."""

    plan: str | None
    network: str
    scenarios: tuple[str, ...]
    yardsticks: tuple[Yardstick, ...]
    findings: tuple[str, ...]
    dearest_scenarios: tuple[str, ...]
    limiting_scenarios: tuple[str, ...]
    carriers: tuple[CarrierTotal, ...]
    at_capacity: tuple[str, ...]
    waste: tuple[Waste, ...]
    review: Review = Review()
    award: Award = Award()
    lost_bids: tuple[LostBid, ...] = ()
    rules: tuple[RuleCost, ...] = ()
    unmet_units: dict[str, int] = {}
    backtest: "Backtest | None" = None
    standing: Standing = "draft"
    out_of_date: bool = False
    left_out: LeftOutDemand | None = None
    caveats: Caveats = Caveats()
    cautions: tuple[str, ...] = ()
    """The last four and the plan's scope, in words."""
    spend: SpendAnalysis | None = None
    bid_review: BidReview | None = None
    routing_guide: tuple[GuideRow, ...] = ()
    lost_bids_to_come: int = 0
    """Those that a large network's first page leaves out. `explain` and the workbook have all."""

    @property
    def has_all_yardsticks(self) -> bool:
        """Those from `explain` always have. A large network's first report leaves out all but one."""
        return len(self.yardsticks) > 2


class Policy(msgspec.Struct, frozen=True, kw_only=True):
    """One way to choose loads, on unseen periods. `costs` is None for each period that it cannot serve.

    `mean` and `worst` cover the same periods for every policy. Where a period cannot take a load, they
    count the load as paid in full.
    """

    name: str
    mean: Decimal | None
    worst: Decimal | None
    unserved: int
    costs: tuple[Decimal | None, ...]


class BacktestFold(msgspec.Struct, frozen=True, kw_only=True):
    """`load` is the plan's total and `cost` its stated worst case; both are None if there was no plan."""

    train: tuple[str, ...]
    test: tuple[str, ...]
    flags: str
    load: int | None
    cost: Decimal | None
    budget: Decimal | None
    periods: int
    unserved: int
    over: int
    over_budget: int | None
    policies: tuple[Policy, ...]


class Backtest(msgspec.Struct, frozen=True, kw_only=True):
    """The first policy is the plan. `over` counts periods that were served, but dearer than their plan's `cost`."""

    network: str
    options: Options
    train: int
    test: int
    ordered: bool
    periods: int
    unserved: int
    over: int
    over_budget: int | None
    compared: int
    policies: tuple[Policy, ...]
    folds: tuple[BacktestFold, ...]
    findings: tuple[str, ...] = ()
    labels: Labels = Labels()
    left_out: LeftOutDemand | None = None
    explanation: Explanation | None = None
    """Why the last round without a plan had none."""
    no_contract: NoContract | None = None
    """Why the last round signed nothing, if no round signed anything."""


class Change(msgspec.Struct, frozen=True):
    """`field` is a column, or `added` or `removed`."""

    table: str
    name: str
    field: str
    before: object
    after: object


class Basis(msgspec.Struct, frozen=True, kw_only=True):
    """What plans were priced on to compare them: the input of the plan `data_of`, in so many periods."""

    data_of: str
    same_data: bool
    periods: int
    first_period: str
    last_period: str


class Difference(msgspec.Struct, frozen=True, kw_only=True):
    """`inputs` lists the first changes of each table, and `input_counts` counts all of them.

    Attributes
    ----------
    comparison
        Both plans on the same periods of the same data: what the change in loads is worth.
    cost_change, mean_change
        In the `compared` periods that both were planned on, each under its own data. So they include what changed
        in rates and demand. None if there is no such period, or if the costs are amounts of different things.
    """

    before: PlanSummary
    after: PlanSummary
    cost_change: Decimal | None
    same_input: bool
    inputs: tuple[Change, ...]
    input_counts: dict[str, int]
    loads: tuple[Change, ...]
    scenario_costs: tuple[Change, ...]
    options: tuple[Change, ...] = ()
    mean_change: Decimal | None = Decimal(0)
    compared: int = 0
    comparison: "Comparison | None" = None
    findings: tuple[str, ...] = ()


class ComparedPlan(msgspec.Struct, frozen=True, kw_only=True):
    """`mean` and `cost` are on the comparison's basis, and the changes are against the first plan.

    With an `obstruction` there are no changes in cost, and the two figures are the plan's own.

    `name` is its label or else its id. `spend` is the loads at their rates, without `fees`.
    """

    name: str
    plan: PlanSummary
    mean: Decimal
    cost: Decimal
    mean_change: Decimal | None
    cost_change: Decimal | None
    contracts: int
    load: int | float
    spend: Decimal
    fees: Decimal
    carriers: int
    largest_carrier: str | None
    largest_share: float | None
    changes_hands: int | float
    most_unmet_units: int
    compared: int = 0
    """The periods on which the changes are taken."""
    obstruction: Obstruction | None = None
    unserved: tuple[str, ...] = ()
    """Periods that its loads cannot serve on that data, and that the basis therefore leaves out."""


class ComparedLoad(msgspec.Struct, frozen=True, kw_only=True):
    """A lane's load in each plan, or without `lane` a carrier's total.

    For an award by share that is what it hauls on average. If all are such, a lane has its `shares` too.
    """

    lane: str | None = None
    origin: str | None = None
    destination: str | None = None
    carrier: str | None
    loads: tuple[int | float, ...]
    product: str | None = None
    shares: tuple[Decimal, ...] = ()


class Comparison(msgspec.Struct, frozen=True, kw_only=True):
    """`lanes` are those whose loads differ, most first."""

    plans: tuple[ComparedPlan, ...]
    carriers: tuple[ComparedLoad, ...]
    lanes: tuple[ComparedLoad, ...]
    findings: tuple[str, ...]
    basis: Basis | None = None
    cautions: tuple[str, ...] = ()


class Verdict(msgspec.Struct, frozen=True, kw_only=True):
    """The approved plan on today's data. `saving` is in the newest plan's objective, if that plan is comparable."""

    plan: str
    verdict: Literal["holds", "beatable", "unservable"]
    cost: Decimal | None
    saving: Decimal | None = None
    unserved: tuple[str, ...] = ()
    message: str


class Outcome(msgspec.Struct, frozen=True, kw_only=True):
    """What `reoptimize` did with one network."""

    network: str
    status: Literal["solved", "skipped", "infeasible", "unknown", "busy", "failed"]
    exit_code: int
    message: str
    plan: str | None = None
    cost: Decimal | None = None
    approved: Verdict | None = None
    left_out: LeftOutDemand | None = None
    tracking: TrackingSummary | None = None
    """The plan in force against the shipments that are later than its history, if there are any."""


class Carried(msgspec.Struct, frozen=True, kw_only=True):
    """What a backup holds."""

    networks: int
    plans: int
    runs: int
    inputs: int
