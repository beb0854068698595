"""Plans and runs. Their fields are the JSON that outside programs read, so they only ever grow."""

import secrets
from collections.abc import Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import msgspec

from planner_domain.advice import Advice, Review
from planner_domain.amounts import weighted_mean
from planner_domain.caveats import Caveats
from planner_domain.contracts import Award, Contract, LaneAward
from planner_domain.options import DeclaredOptions
from planner_domain.provenance import Labels, LeftOutDemand, Provenance, Understood
from planner_domain.selection import Selection
from planner_domain.tables import Lane, Route

PlanStatus = Literal["optimal", "feasible", "infeasible", "unknown"]
Standing = Literal["draft", "in force", "replaced", "withdrawn"]
Check = Literal["out-of-date", "breaks-terms"]
"""What an approval is refused for, unless it is accepted."""
NO_PLAN = "none"
"""In place of a plan's name, where none is in force."""
RUNNING = "running"


def _plain_text(value: object) -> str:
    """The readers mark a cell's text with a subclass, which can reach a fault or a choice."""
    if not isinstance(value, str):
        raise TypeError(f"{type(value).__name__} has no form in JSON")
    return str(value)


_ENCODER = msgspec.json.Encoder(decimal_format="number", enc_hook=_plain_text)


def to_json(value: object) -> str:
    """Money comes out as a number with exactly its digits."""
    return _ENCODER.encode(value).decode()


def new_id(kind: str) -> str:
    """The leading letter keeps a spreadsheet from taking an id for a number."""
    return kind + secrets.token_hex(6)


def now() -> datetime:
    return datetime.now(UTC)


def as_tuple(names: Iterable[str]) -> tuple[str, ...]:
    """One name may stand alone."""
    return (names,) if isinstance(names, str) else tuple(names)


def in_lots(load: int, old: Decimal, new: Decimal) -> int | float:
    if old == new:
        return load
    lots = load * Fraction(old) / Fraction(new)
    return int(lots) if lots.denominator == 1 else float(lots)


class Kept(msgspec.Struct, frozen=True):
    """An earlier award that holds on all but the `reopened` routes: the load or share of each lane that has one.

    `hired` are the routes and carriers of that award and of those that it kept, each with its first day.
    `season_loads` are that award's, if it has seasons.
    """

    reopened: tuple[Route, ...]
    awards: tuple[tuple[str, Decimal], ...]
    hired: tuple[tuple[Route, str, date], ...] = ()
    season_loads: tuple[tuple[str, str, int], ...] = ()


class Options(DeclaredOptions, frozen=True, kw_only=True):
    """How a plan was asked for. `kept` is what `rebid` stood for at the time.

    `partial` are the periods that a recommendation left out, since the dates cover them only in part.
    """

    kept: Kept | None = None
    partial: tuple[str, ...] = ()

    @property
    def looks_ahead(self) -> bool:
        """Whether it plans on other demand or rates than those of the history."""
        return bool(self.growth or self.todays_rates)

    @property
    def selection(self) -> Selection:
        return Selection(tuple(sorted(set(self.regions))), self.scenarios, tuple(sorted(set(self.exclude))))


class Leeway(msgspec.Struct, frozen=True, kw_only=True):
    """How far one rule would have to give, on its own, to end a conflict. `limit` is `min` or `max`."""

    rule: str
    measure: str
    limit: str
    given: Decimal
    needed: Decimal


class Explanation(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Why there is no plan, or why one scenario cannot be served."""

    message: str
    scenarios: tuple[str, ...]
    sites: tuple[str, ...] | None = None
    lanes: tuple[str, ...] | None = None
    shortfall: int | None = None
    remedies: tuple[str, ...] = ()
    rules: tuple[str, ...] | None = None
    carriers: tuple[str, ...] | None = None
    leeway: tuple[Leeway, ...] | None = None


class ScenarioResult(msgspec.Struct, frozen=True, omit_defaults=True):
    """A scenario's cheapest total under given loads; None where it cannot be served."""

    cost: Decimal | None
    flows: dict[str, int | float] | None = None
    unmet: dict[str, int] | None = None
    explanation: Explanation | None = None
    unmet_units: int = 0
    unmet_cost: Decimal | None = None
    season: str | None = None


class PlanSummary(msgspec.Struct, frozen=True, kw_only=True):
    """A plan without its loads. `id` is None for a result that was not stored.

    `cost` is the dearest scenario's. `value` is what the objective minimises, and `bound` and `gap` speak of that.

    Attributes
    ----------
    approved
        It is in force. One that was, keeps `approved_by` and `approved_at`, and has `replaced_by` and `replaced_at`.
    left_out
        The demand of its periods that the import dropped, and that no cost includes.
    exhausted
        The search had nothing left to try, so more time would not narrow the gap.
    certified
        False if `bound` rests on an engine's floating point, with no exact certificate. None in older plans.
    """

    id: str | None
    network: str
    method: str
    series_parallel: bool
    status: PlanStatus
    cost: Decimal | None
    bound: Decimal | None
    gap: float | None
    seconds: float
    worst_scenario: str | None
    created: datetime
    fingerprint: str
    options: Options
    version: str
    unit: Decimal = Decimal(1)
    out_of_date: bool = False
    approved: bool = False
    approved_by: str | None = None
    approved_at: datetime | None = None
    value: Decimal | None = None
    labels: Labels = Labels()
    mean: Decimal | None = None
    replaced_by: str | None = None
    replaced_at: datetime | None = None
    left_out: LeftOutDemand | None = None
    exhausted: bool = False
    certified: bool | None = None

    def __post_init__(self) -> None:
        if self.value is None:  # format 0001 knew only the worst case
            msgspec.structs.force_setattr(self, "value", self.cost)
        if self.mean is None and self.options.objective == "mean":  # format 0002 kept it in the whole plan only
            msgspec.structs.force_setattr(self, "mean", self.value)

    @property
    def standing(self) -> Standing:
        if self.approved or self.approved_at is None:
            return "in force" if self.approved else "draft"
        return "withdrawn" if self.replaced_at and not self.replaced_by else "replaced"

    @property
    def name(self) -> str:
        """Its label, or else its id."""
        return self.options.label or str(self.id)


class Plan(PlanSummary, frozen=True, kw_only=True):
    """`loads` names every contract lane, `contracts` only those with a load.

    In an award by share `loads` is empty, `shares` names every contract lane, and `hauled` has the mean units of each
    that has a share. With seasons, `season_loads` names every contract lane in each, `loads` has each lane's largest,
    and `fees` are a mean.
    """

    loads: dict[str, int]
    contracts: tuple[Contract, ...]
    scenarios: dict[str, ScenarioResult]
    deciding_scenarios: tuple[str, ...] = ()
    explanation: Explanation | None = None
    advice: Advice | None = None
    review: Review | None = None
    fees: Decimal = Decimal(0)
    """Of contracts and carriers together, as they are in each scenario's cost."""
    carrier_fees: dict[str, Decimal] = {}
    award: Award | None = None
    """Worked out on request, and not stored."""
    understood: Understood | None = None
    caveats: Caveats | None = None
    """None only where there is no plan, or where an earlier release stored it and they are not worked out yet."""
    shares: dict[str, Decimal] = {}
    hauled: dict[str, Decimal] = {}
    season_loads: dict[str, dict[str, int]] = {}

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mean is None and self.scenarios:  # format 0001 knew no weights
            msgspec.structs.force_setattr(self, "mean", weighted_mean([s.cost for s in self.scenarios.values()]))

    def loads_in(self, unit: Decimal) -> dict[str, int | float]:
        """The same quantities in lots of another size, where they need not be whole."""
        return {lane: in_lots(load, self.unit, unit) for lane, load in self.loads.items()}

    def lane_awards(self, unit: Decimal | None = None) -> list[LaneAward]:
        """One for each contract lane, in lots of `unit` if that is given."""
        terms: dict[str, tuple[str | None, Decimal | None]] = {c.lane: (c.carrier, c.rate) for c in self.contracts}
        nobody, loads = (None, None), self.loads_in(unit or self.unit)
        return [
            *(LaneAward(lane, load, *terms.get(lane, nobody)) for lane, load in loads.items()),
            *(LaneAward(a, 0, *terms.get(a, nobody), share, self.hauled.get(a)) for a, share in self.shares.items()),
        ]

    def awards_by_season(self) -> list[LaneAward]:
        """`lane_awards` for each season, if it has any."""
        parts = [(season, self.in_season(season)) for season in self.season_loads]
        awards = [msgspec.structs.replace(a, season=season) for season, part in parts for a in part.lane_awards()]
        return awards or self.lane_awards()

    def in_season(self, season: str) -> "Plan":
        """Its loads, contracts and scenarios in one season, as a plan that has none. The totals stay those of all.

        In a season that it has no loads for, it signs nothing.
        """
        if not self.season_loads:
            return self
        loads = self.season_loads.get(season, {})
        return msgspec.structs.replace(
            self,
            options=msgspec.structs.replace(self.options, seasons=None),
            loads=loads,
            season_loads={},
            contracts=tuple(
                msgspec.structs.replace(c, load=loads[c.lane], volume=None, season_loads={})
                for c in self.contracts
                if loads.get(c.lane)
            ),
            scenarios={name: result for name, result in self.scenarios.items() if result.season == season},
        )

    def loads_on(self, lanes: Iterable[Lane]) -> list[int]:
        """The load of each, which is 0 for a spot lane."""
        return [self.loads.get(lane.name, 0) for lane in lanes]

    @property
    def summary(self) -> PlanSummary:
        return PlanSummary(**{name: getattr(self, name) for name in PlanSummary.__struct_fields__})


class PlanFilter(msgspec.Struct, frozen=True, kw_only=True):
    """`lane` and `carrier` match plans that give them a load. `until` is exclusive."""

    network: str | None = None
    status: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    lane: str | None = None
    carrier: str | None = None
    approved: bool | None = None
    limit: int | None = None
    offset: int = 0


class NetworkSummary(msgspec.Struct, frozen=True, kw_only=True):
    """A stored network as it was last imported. `revision` is new with every import.

    `fingerprint` is that of its files as they were last read whole. The store holds something else once it has been
    edited or added to. `previous` is what the last change of data replaced.
    """

    name: str
    origin: str
    imported: datetime
    revision: str
    fingerprint: str
    sites: int
    lanes: int
    scenarios: int
    unit: Decimal = Decimal(1)
    provenance: Provenance = Provenance()
    previous: "Previous | None" = None


class Previous(msgspec.Struct, frozen=True):
    """A network as it stood. The history holds its content under the fingerprint `content`."""

    summary: NetworkSummary
    content: str


class Run(msgspec.Struct, frozen=True, kw_only=True):
    """One attempt to solve or track. `status` is a plan's, a verdict, or running, skipped, stopped, failed or died.

    `cost`, `value` and `bound` are as in `PlanSummary`.
    """

    id: str
    network: str
    command: str
    status: str
    started: datetime
    finished: datetime | None = None
    options: Options
    version: str
    fingerprint: str | None = None
    method: str | None = None
    cost: Decimal | None = None
    bound: Decimal | None = None
    plan_id: str | None = None
    timings: dict[str, float] = {}
    message: str | None = None
    value: Decimal | None = None

    def __post_init__(self) -> None:
        if self.value is None:  # format 0001 knew only the worst case
            msgspec.structs.force_setattr(self, "value", self.cost)
