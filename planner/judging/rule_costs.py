"""How each of the buyer's rules stands in a plan, and what it costs."""

from dataclasses import replace as with_fields
from decimal import Decimal

from msgspec.structs import replace

from planner.judging.steps import require_going
from planner.planning.effort import Effort
from planner.planning.rule_readings import Volumes, reading, volumes_for
from planner.planning.side_solves import best_value
from planner.results import RuleCost
from planner.wording.awards import rule_text
from planner_domain.amounts import money
from planner_domain.caveats import Caveats
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.rules import Scope
from planner_domain.tables import Lane, Rule


def standing_of_rules(network: Network, plan: Plan) -> tuple[RuleCost, ...]:
    """Without their costs. `network` is as the plan saw it."""
    caveats, found = plan.caveats or Caveats(), []
    for rule in network.rules:
        seasons = () if rule.measure == "carriers" else plan.season_loads
        volumes = [volumes_for(rule, part, network.lanes) for part in [*map(plan.in_season, seasons)] or [plan]]
        readings = [_reading(rule, scope, network.lanes, own) for scope in network.bids.scopes(rule) for own in volumes]
        values = [value for value, _ in readings]
        found.append(
            RuleCost(
                rule=rule.name,
                measure=rule.measure,
                asks=rule_text(rule),
                lowest=min(values),
                highest=max(values),
                at_limit=any(at_limit for _, at_limit in readings),
                blocks=caveats.no_contract is not None and rule.name in caveats.no_contract.rules,
                on_paper=any(broken.rule == rule.name for broken in caveats.kept_on_paper),
                never_binds=any(idle.rule == rule.name for idle in caveats.idle_rules),
            )
        )
    return tuple(found)


def priced_rule(standing: RuleCost, plan: Plan, network: Network, effort: Effort) -> RuleCost:
    """Solves without it, from the plan's own loads. `network` is as the plan saw it.

    Each optimum lies between a bound and a plan, so the true cost lies between `least` and `most`.
    """
    others = with_fields(network, rules=tuple(rule for rule in network.rules if rule.name != standing.rule))
    free = best_value(others, plan.options, with_fields(effort, start=plan))
    require_going(effort)
    value, bound = plan.value or Decimal(0), plan.bound or Decimal(0)
    found = value if free.value is None else min(value, free.value)
    return replace(
        standing,
        cost=value - found,
        least=max(Decimal(0), bound - found),
        most=None if free.bound is None else max(value - free.bound, value - found),
    )


def _reading(rule: Rule, scope: Scope, lanes: tuple[Lane, ...], loads: Volumes) -> tuple[Decimal, bool]:
    """What the rule measures in this scope, and whether one unit more or less could pass a limit."""
    value = reading(rule, scope, lanes, loads) or Decimal(0)
    if rule.measure == "share":
        load, pool = (sum(loads[i] for i in members) for members in (scope.lanes, scope.pool))
        # One unit more or less, of its own or of the others'.
        steps = ((1, 1), (0, 1), *[(-1, -1)] * (load >= 1), *[(0, -1)] * (load + 1 <= pool))
        nearby = [Decimal(load + own) / (pool + both) for own, both in steps if pool + both]
        down, up = min(nearby), max(nearby)
    elif rule.measure == "spend":
        unit = money(max(abs(lanes[i].cost) for i in scope.lanes))
        down, up = value - unit, value + unit
    else:
        down, up = max(value - 1, Decimal(0)), value + 1
    return value, (rule.minimum is not None and down < rule.minimum) or (rule.maximum is not None and up > rule.maximum)
