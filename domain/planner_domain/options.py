"""The options of a plan, each declared once.

The commands, the HTTP bodies, the forms, the checks and the stored plan follow from the declarations. A test holds
the Python signatures to them.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_type_hints

import msgspec

Aim = Literal["worst", "mean", "tail"]
Method = Literal[
    "auto", "min-cost-flow", "sp-flow", "sp-dp", "sp-greedy", "scenario-generation", "decomposition", "pairwise", "mip"
]
AwardKind = Literal["volume", "share"]
SeasonKind = Literal["quarter", "month", "named"]
CALENDAR = {
    "quarter": ["Q1", "Q2", "Q3", "Q4"],
    "month": ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
}
Command = Literal["solve", "recommend", "backtest"]
Role = Literal["terms", "aim", "method", "search", "part", "horizon", "name", "what-if", "rebid"]
"""`terms` say what is awarded, `recommend` chooses the `aim`, a `part` selects, and a `what-if` changes the network."""
_LEFT_OUT: dict[Command, tuple[Role, ...]] = {
    "solve": ("horizon",),
    "recommend": ("aim", "method"),
    "backtest": ("horizon", "name", "rebid"),
}


@dataclass(frozen=True)
class OptionSpec:
    """Goes into `Annotated` on a field of `DeclaredOptions`.

    Attributes
    ----------
    kind
        What it holds. A `share` is a fraction, which forms show in per cent, and a `count` is of periods.
    title, hint
        Its name in forms and reports, and a line below its field.
    help, flags, metavar, usual
        For commands. The flag is by default its name, and `usual` describes a default that is no plain value.
    allows, expects
        Which values it takes, and those in words that follow its name.
    phrase
        How a plan is described that has it. `{}` stands for its value.
    is_assumption
        It changes the rates or the demand. Plans are then compared under the newest one's value.
    """

    role: Role
    kind: Literal["choice", "switch", "count", "seconds", "share", "text", "texts", "rules"]
    title: str
    help: str
    hint: str = ""
    flags: tuple[str, ...] = ()
    metavar: str | None = None
    usual: str | None = None
    choices: tuple[str, ...] = ()
    allows: Callable[[Any], bool] = lambda _: True
    expects: str = ""
    phrase: str = ""
    is_assumption: bool = False


def periods(role: Role, title: str, help: str, metavar: str, hint: str = "", phrase: str = "") -> OptionSpec:
    """The spec for a number of periods."""
    return OptionSpec(
        *(role, "count", title, help, hint),
        metavar=metavar,
        allows=lambda count: isinstance(count, int) and 1 <= count <= 10**6,
        expects="is a whole number of periods, from 1 to a million",
        phrase=phrase,
    )


_METHOD = OptionSpec(
    "method", "choice", "Method", "auto picks the one that suits the network.", choices=get_args(Method)
)
_GAP = OptionSpec(
    *("search", "share", "Stop when proven within", "Stop within this fraction of the best; 0 asks for proof."),
    hint="Of the best plan. Blank is 0.1 or closer.",
    usual="0.0001; 0.001 for mean, tail and tenders",
    allows=lambda gap: 0 <= gap < 1,
    expects="is a fraction from 0 to below 1: 0.01 is one per cent, and 0 asks for proof",
)
_TIME_LIMIT = OptionSpec(
    *("search", "seconds", "Search for at most", "Stop the search, and keep the best plan so far."),
    hint="The best plan by then is kept.",
    allows=lambda seconds: 0 <= seconds < math.inf,
    expects="must be 0 or more seconds",
)
_REGIONS = OptionSpec(
    *("part", "texts", "Only these regions", "Only this region's sites and the lanes between them."),
    flags=("region",),
    phrase="The plan covers only these regions: {}.",
)
_SCENARIOS = OptionSpec(
    *("part", "text", "Only periods that match", "Only the scenarios that match, as in '2024-*'."),
    hint="As in 2024*. Blank uses all.",
    metavar="GLOB",
    phrase="The plan covers only the scenarios that match {}.",
)
_EXCLUDE = OptionSpec(
    *("part", "texts", "Leave out", "Leave out the scenarios that match."),
    metavar="GLOB",
    phrase="The plan leaves out the scenarios that match {}.",
)
_OBJECTIVE = OptionSpec(
    *("aim", "choice", "Make as cheap as possible", "Minimise the most expensive scenario, the mean, or the tail."),
    usual="worst",
    choices=get_args(Aim),
)
_TAIL = OptionSpec(
    *("aim", "share", "The costliest share", "The costliest share of the scenarios, which the tail averages (CVaR)."),
    usual="0.2",
    allows=lambda share: 0 < share <= 1,
    expects="is a share above 0 and up to 1: 0.2 is the costliest fifth of the scenarios",
)
_MARGIN = OptionSpec(
    *("aim", "share", "Buffer for a drop in demand", "Also serve this much less demand."),
    hint="Volume that must move still fits.",
    flags=("margin", "buffer"),
    allows=lambda share: 0 <= share <= 1,
    expects="is a share from 0 to 1: 0.2 guards against 20% less demand",
    phrase="The plan also serves every scenario with {} less demand.",
)
_HEADROOM = OptionSpec(
    *("aim", "share", "Headroom for a rise in demand", "Also serve this much more demand.", "It can still be served."),
    allows=lambda share: 0 <= share <= 10,
    expects="is a share from 0 to 10: 0.2 guards against 20% more demand",
    phrase="The plan also serves every scenario with {} more demand.",
)
_SITE_BUFFER = OptionSpec(
    *(
        "aim",
        "share",
        "Buffer for each site's own swings",
        "Also serve a fall of this many of each site's usual swings.",
    ),
    hint="200 guards against twice its usual swing from year to year.",
    metavar="SWINGS",
    allows=lambda swings: 0 <= swings <= 10,
    expects="is a number from 0 to 10: 2 guards against a fall of twice each site's usual swing",
    phrase="A site may fall by {} of its swing.",
)
_TODAYS_RATES = OptionSpec(
    *("aim", "switch", "Bring past spot rates to today's level", "Bring past spot rates to today's level."),
    hint="Their pattern over the year stays.",
    phrase="Past spot rates are brought to today's level, with their pattern over the year.",
    is_assumption=True,
)
_RECENT = periods(
    "aim",
    "Use only the latest",
    "Plan on the last N periods only.",
    "N",
    "Blank uses all.",
    "The plan rests on the last {} only.",
)
_NO_CONTRACTS = OptionSpec(
    "aim",
    "switch",
    "Sign nothing new, and price that",
    "Sign nothing new, and price that.",
    phrase="The plan may sign no new contract.",
)
_HORIZON = periods("horizon", "The contracts will run for", "The periods that the contracts will run for.", "M")
_LABEL = OptionSpec(
    *("name", "text", "A name for the plan", "A name for the plan, to use in place of its id."),
    hint="Blank gives it a number.",
    allows=lambda label: bool(label.strip()) and label.isprintable() and len(label) <= 80,
    expects="is one line of 1 to 80 characters",
)
_WITHOUT_RULES = OptionSpec(
    *("what-if", "texts", "Without these rules", "Leave out this rule."),
    flags=("without-rule",),
    phrase="without the rule {}",
)
_WITHOUT_CARRIERS = OptionSpec(
    *("what-if", "texts", "Without these carriers", "Leave out this carrier."),
    flags=("without-carrier",),
    phrase="without the carrier {}",
)
_WITH_RULES = OptionSpec(
    *("what-if", "rules", "With these added rules", "Add a rule, as in 'share carrier=* max=30%'."),
    flags=("with-rule",),
    metavar="RULE",
    phrase="with the added rule {}",
)
_MARKET = OptionSpec(
    *("what-if", "share", "Spot rates change by", "Change every spot rate: 0.2 raises it by a fifth, -0.2 lowers it."),
    hint="-20 lowers each by a fifth.",
    metavar="CHANGE",
    allows=lambda change: -1 <= change <= 10,
    expects="is a change from -1 to 10: 0.2 raises spot rates by a fifth, and -0.2 lowers them",
    phrase="with spot rates changed by {}",
    is_assumption=True,
)
_GROWTH = OptionSpec(
    *("what-if", "share", "Demand changes by", "Change all demand: 0.1 adds a tenth, -0.1 takes one off."),
    hint="10 adds a tenth. Shipments that are priced later stay as they are.",
    metavar="CHANGE",
    allows=lambda change: -1 <= change <= 10,
    expects="is a change from -1 to 10: 0.1 adds a tenth to demand, and -0.1 takes one off",
    phrase="with demand changed by {}",
    is_assumption=True,
)
_SEASONS = OptionSpec(
    *("terms", "choice", "Volumes by season", "Give each contract a load for each quarter, month or named season."),
    hint="Blank is one volume for all year.",
    choices=get_args(SeasonKind),
)
_AWARD = OptionSpec(
    *("terms", "choice", "Kind of contract", "Commit to a volume on each lane, or award a share of each route."),
    usual="volume",
    choices=get_args(AwardKind),
)
_STEP = OptionSpec(
    *("terms", "share", "Shares in steps of", "Each share is a multiple of this."),
    hint="Blank is 10.",
    usual="0.1",
    allows=lambda step: 0.01 <= step <= 1 and round(step, 4) == step,
    expects="is a share from 0.01 to 1, with up to four decimals: 0.25 awards quarters",
)
_ACCEPTANCE = OptionSpec(
    *("what-if", "share", "Carriers accept", "Multiply every carrier's acceptance by this, up to 1."),
    hint="Of what they accept now. Only for awards by share.",
    metavar="FACTOR",
    allows=lambda factor: 0 <= factor <= 100,
    expects="is a factor from 0 to 100: 0.8 is a fifth less acceptance",
    phrase="with carriers accepting {} of what they do now",
    is_assumption=True,
)
_REBID = OptionSpec(
    *("rebid", "text", "Keep the award of", "Keep this plan's award, except on the routes that are bid again."),
    hint="A plan. Only its routes that are bid again can change.",
    metavar="PLAN",
    phrase="It keeps the award of {}, except on the routes that are bid again.",
)
FOLD_SIZES = {
    "train": periods("horizon", "Plan on", "Plan on this many periods.", "N"),
    "test": periods("horizon", "Then price the next", "Price the next M periods, then move on by M.", "M"),
}
"""A backtest's own settings, which no plan has."""


class DeclaredOptions(msgspec.Struct, frozen=True, kw_only=True):
    """How a plan was asked for. `tail` is None under any other objective, and `horizon` unless it was recommended."""

    method: Annotated[Method, _METHOD] = "auto"
    gap: Annotated[float, _GAP] = 1e-4
    time_limit: Annotated[float | None, _TIME_LIMIT] = None
    regions: Annotated[tuple[str, ...], _REGIONS] = ()
    scenarios: Annotated[str | None, _SCENARIOS] = None
    exclude: Annotated[tuple[str, ...], _EXCLUDE] = ()
    objective: Annotated[Aim, _OBJECTIVE] = "worst"
    tail: Annotated[float | None, _TAIL] = None
    margin: Annotated[float, _MARGIN] = 0
    headroom: Annotated[float, _HEADROOM] = 0
    recent: Annotated[int | None, _RECENT] = None
    no_contracts: Annotated[bool, _NO_CONTRACTS] = False
    horizon: Annotated[int | None, _HORIZON] = None
    label: Annotated[str | None, _LABEL] = None
    without_rules: Annotated[tuple[str, ...], _WITHOUT_RULES] = ()
    without_carriers: Annotated[tuple[str, ...], _WITHOUT_CARRIERS] = ()
    with_rules: Annotated[tuple[str, ...], _WITH_RULES] = ()
    market: Annotated[float, _MARKET] = 0
    award: Annotated[AwardKind, _AWARD] = "volume"
    step: Annotated[float | None, _STEP] = None
    acceptance: Annotated[float | None, _ACCEPTANCE] = None
    rebid: Annotated[str | None, _REBID] = None
    seasons: Annotated[SeasonKind | None, _SEASONS] = None
    growth: Annotated[float, _GROWTH] = 0
    site_buffer: Annotated[float, _SITE_BUFFER] = 0
    todays_rates: Annotated[bool, _TODAYS_RATES] = False

    @property
    def is_by_share(self) -> bool:
        return self.award == "share"

    @property
    def declared(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in option_specs()}

    def given(self, specs: Mapping[str, OptionSpec]) -> dict[str, Any]:
        """Those of these options that are not at their default."""
        usual = DeclaredOptions()
        return {name: getattr(self, name) for name in specs if getattr(self, name) != getattr(usual, name)}

    @property
    def is_recommended(self) -> bool:
        return self.horizon is not None

    @property
    def is_what_if(self) -> bool:
        return bool(self.given(option_specs("what-if")))

    @property
    def assumptions(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name, spec in option_specs().items() if spec.is_assumption}


@cache
def option_specs(*roles: Role) -> dict[str, OptionSpec]:
    """By option, those that have one of `roles`, or without any all of them."""
    hints = get_type_hints(DeclaredOptions, include_extras=True)
    declared = {name: hints[name].__metadata__[0] for name in DeclaredOptions.__struct_fields__}
    return {name: spec for name, spec in declared.items() if spec.role in (roles or get_args(Role))}


CHOSEN = tuple(name for name, spec in option_specs("aim").items() if not spec.is_assumption)
"""The options that a recommendation decides by trials."""


def specs_of(command: Command) -> dict[str, OptionSpec]:
    own = {name: spec for name, spec in option_specs().items() if spec.role not in _LEFT_OUT[command]}
    return (FOLD_SIZES if command == "backtest" else {}) | own


def flags_of(name: str) -> list[str]:
    """The command line's names for an option of any kind."""
    spec = option_specs().get(name)
    return [f"--{flag.replace('_', '-')}" for flag in (spec and spec.flags) or (name,)]
