"""Works out a plan's caveats: why it signs nothing, and which rules do not do what they say."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

import numpy as np

from planner.model.aim import aimed_model
from planner.model.awards import has_awards
from planner.model.compile import Model, compile_network
from planner.model.hauling import Pools
from planner.planning.bid_review import odd_bids
from planner.planning.effort import Effort
from planner.planning.no_contract import why_no_contract
from planner.planning.options import as_planned
from planner.planning.rule_readings import kept_on_paper, token_awards
from planner.planning.seasons import in_seasons
from planner.planning.unused_loads import most_shipped
from planner_domain.caveats import Caveats, IdleRule, PaperRule
from planner_domain.checks import never_binds
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.spend import OddBid
from planner_solvers.routing.passes import routed


def caveats_of(plan: Plan, given: Network, effort: Effort) -> Caveats:
    """`plan` has loads, and `given` is its own input."""
    network = as_planned(given, plan.options)
    signs_nothing = all(contract.signed for contract in plan.contracts)
    may_idle = any(contract.shortfall_cost is not None and not contract.signed for contract in plan.contracts)
    may_be_forced = has_awards(network) or any(lane.minimum for lane in network.lanes)
    on_paper: dict[str, PaperRule] = {}
    unused = Counter[str]()
    for part, season in in_seasons(plan, network) if may_idle else ():
        # A count of carriers holds over the year, so one season's hauls cannot break it.
        own = replace(
            season.network, rules=tuple(r for r in network.rules if not season.name or r.measure != "carriers")
        )
        on_paper = {p.rule: p for p in (_on_paper(part, compile_network(own)) if own.rules else ())} | on_paper
        unused |= _unused(part, aimed_model(season.network, part.options)) if may_be_forced else Counter()
    return Caveats(
        no_contract=why_no_contract(plan, network, effort) if signs_nothing else None,
        kept_on_paper=tuple(on_paper.values()),
        unused_loads=dict(unused),
        idle_rules=idle_rules(network),
        token_awards=tuple(token_awards(plan, network)) if plan.shares else (),
        empty_shares=tuple(lane for lane, units in plan.hauled.items() if not units),
        odd_bids=_odd_winners(plan, network),
    )


def idle_rules(network: Network) -> tuple[IdleRule, ...]:
    return tuple(IdleRule(rule.name, *found[1:]) for rule in network.rules if (found := never_binds(rule)))


def _odd_winners(plan: Plan, network: Network) -> tuple[OddBid, ...]:
    won = {contract.lane for contract in plan.contracts}
    return tuple(odd for odd in odd_bids(network) if odd.is_low and odd.lane in won) if network.has_origins else ()


def _unused(plan: Plan, model: Model) -> Counter[str]:
    pools, loads = Pools(model), model.load_array(plan)
    signed = np.array([lane.signed or 0 for lane in model.contract_lanes])
    spare = loads - pools.lowered(loads, signed, most_shipped(model, pools, loads))
    return +Counter(dict(zip((lane.name for lane in model.contract_lanes), spare.tolist(), strict=True)))


def _on_paper(plan: Plan, model: Model) -> tuple[PaperRule, ...]:
    network, instance, array = model.network, model.instance, model.load_array(plan)
    shipped = routed(instance, array, model.shipping_arcs[instance.fixed_arcs]).flows
    means = np.average(Pools(model).hauled(array, shipped), axis=0, weights=np.array(network.weights, float)).tolist()
    hauled = {lane.name: round(Decimal(mean), 8) for lane, mean in zip(model.contract_lanes, means, strict=True)}
    loads = plan.loads_on(network.lanes)
    return tuple(kept_on_paper(network, loads, [hauled.get(lane.name, Decimal(0)) for lane in network.lanes]))
