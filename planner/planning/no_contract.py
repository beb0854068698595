"""Why a plan signs no new contract.

The terms are relaxed until a contract pays, and then restored one at a time. Those that cannot be restored are the
cause: a deletion filter, as for an irreducible infeasible set (Chinneck and Dravnieks, 1991).
"""

import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace as with_fields

from msgspec.structs import replace

from planner.planning.effort import Effort
from planner.planning.either_award import allows_nothing_new
from planner.planning.side_solves import best_value
from planner.wording import caveats as wording
from planner_domain.caveats import NoContract, NoContractCause
from planner_domain.network import Network
from planner_domain.plans import Options, Plan
from planner_domain.tables import Lane, Rule
from planner_solvers.search.control import Control, SearchStoppedError, Work
from planner_solvers.solving.narrow_conflict import deletion_filter

SHARE_OF_THE_WORK = 0.02
MOST_CELLS_TO_SOLVE_AGAIN = 2_000_000
"""Lanes times scenarios. On a larger network only the rules are looked at, which takes no routing."""
SECONDS_A_SOLVE = 5
"""Only where the plan itself had a time limit, so that any other answer is the same on every machine."""
_TERMS: tuple[NoContractCause, ...] = "fees", "shortfall_cost", "must_move", "rules"


def why_no_contract(plan: Plan, network: Network, effort: Effort) -> NoContract:
    """`plan` has loads but signs nothing new, and `network` is as it saw it."""
    found = _cause(plan, network, effort)
    return replace(found, message=wording.no_contract(found, plan.options))


def forbidding_rules(network: Network, effort: Effort) -> NoContract | None:
    """The rules that together allow no new contract at any rate, if it can be proven that some do."""
    if not network.rules or not any(map(_is_open, network.lanes)):
        return None
    control = Control(stop=effort.stop, work=Work(effort.work * SHARE_OF_THE_WORK * len(network.rules)))

    def forbid(rules: list[Rule]) -> bool:
        return allows_nothing_new(with_fields(network, rules=tuple(rules)), control)

    with suppress(SearchStoppedError):
        if forbid(list(network.rules)) and not forbid([]):
            names = tuple(rule.name for rule in deletion_filter(list(network.rules), forbid))
            found = NoContract(causes=("rules",), rules=names, forbidden=True)
            return replace(found, message=wording.no_contract(found, Options()))
    return None


def _cause(plan: Plan, network: Network, effort: Effort) -> NoContract:
    options = plan.options
    if not any(map(_is_open, network.lanes)):
        return NoContract(causes=("no_bids",))
    if options.no_contracts and options.horizon is None:
        return NoContract(causes=("asked",))
    if (forbidden := forbidding_rules(network, effort)) is not None:
        return forbidden
    was_cut_short = (plan.gap or 0) > options.gap
    if was_cut_short or len(network.lanes) * len(network.scenarios) > MOST_CELLS_TO_SOLVE_AGAIN:
        return NoContract(causes=("unknown",))
    began = time.monotonic()
    brief = replace(
        options, no_contracts=False, time_limit=options.time_limit and SECONDS_A_SOLVE, gap=max(options.gap, 1e-4)
    )
    briefly = Effort(stop=effort.stop, work=effort.work * SHARE_OF_THE_WORK)

    def signs(relaxed: Collection[NoContractCause], rules: Collection[Rule] = network.rules) -> bool:
        eased = _relaxed(with_fields(network, rules=tuple(rules)), relaxed)
        found, nothing = (best_value(eased, way, briefly).value for way in (brief, replace(brief, no_contracts=True)))
        return found is not None and nothing is not None and found < nothing

    if options.no_contracts and signs(()):
        return NoContract(causes=("backtest",))
    causes = [term for term in _TERMS if _relaxed(network, [term]) != network]
    if not causes or not signs(causes):
        is_late = options.time_limit is not None and time.monotonic() - began >= SECONDS_A_SOLVE
        return NoContract(causes=("unknown" if is_late or effort.stop.is_set() else "rates",))
    for term in list(causes):
        if len(causes) > 1 and signs([other for other in causes if other != term]):
            causes.remove(term)
    others = [term for term in causes if term != "rules"]
    rules = deletion_filter(list(network.rules), lambda kept: not signs(others, kept)) if "rules" in causes else []
    if effort.stop.is_set():
        return NoContract(causes=("unknown",))
    return NoContract(causes=tuple(reversed(causes)), rules=tuple(rule.name for rule in rules))


def _is_open(lane: Lane) -> bool:
    """Whether a plan could give it more than it must."""
    return lane.contract and lane.signed is None and lane.capacity > lane.minimum


def _relaxed(network: Network, terms: Collection[NoContractCause]) -> Network:
    def eased(lane: Lane) -> Lane:
        if network.share_step is None and ("must_move" if lane.shortfall_cost is None else "shortfall_cost") in terms:
            lane = replace(lane, shortfall_cost=0)
        return replace(lane, fee=0, min_award=0) if "fees" in terms else lane

    return with_fields(
        network,
        lanes=tuple(eased(lane) if _is_open(lane) else lane for lane in network.lanes),
        carriers=tuple(replace(c, fee=0, min_award=0) if "fees" in terms else c for c in network.carriers),
        rules=() if "rules" in terms else network.rules,
    )
