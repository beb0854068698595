"""Objectives, margins and the buyer's rules as the docs state them, by brute force in fractions."""

from fractions import Fraction

from planner.planning.effort import Effort
from planner.planning.options import asked
from planner.planning.solve import decide
from planner_domain.amounts import TICKS
from tests.support import oracle


def aimed(network, effort=None, **options):
    return decide("test", network, asked({"gap": 0, **options}), effort or Effort())


def tail_mean(costs, weights, share):
    if not share:
        return max(costs)
    left, total = share * sum(weights), 0
    for cost, weight in sorted(zip(costs, weights, strict=True), reverse=True):
        total, left = total + cost * min(weight, left), left - min(weight, left)
    return total / (share * sum(weights))


def keeps_terms(network, loads):
    bids = [a for a in network.lanes if a.contract]
    awards = [(loads[a.name], a.min_award) for a in bids]
    awards += [(sum(loads[a.name] for a in bids if a.carrier == c.name), c.min_award) for c in network.carriers]
    return all(not load or load >= least for load, least in awards) and all(
        (rule.minimum is None or found >= rule.minimum) and (rule.maximum is None or found <= rule.maximum)
        for rule in network.rules
        for found in _measures(rule, bids, loads)
    )


def _measures(rule, bids, loads):
    wanted = rule.carrier, rule.origin, rule.destination

    def matches(lane, names):
        return all(
            n in (None, own) for n, own in zip(names, (lane.carrier, lane.origin, lane.destination), strict=True)
        )

    owns = ((a.carrier, a.origin, a.destination) for a in bids if a.carrier is not None or rule.carrier != "*")
    for names in {tuple(o if w == "*" else w for w, o in zip(wanted, own, strict=True)) for own in owns}:
        lanes = [a for a in bids if matches(a, names)]
        load, pool = (sum(loads[a.name] for a in bids if matches(a, n)) for n in (names, (None, *names[1:])))
        if lanes and (pool or rule.measure != "share"):
            yield {
                "load": load,
                "spend": Fraction(sum(loads[a.name] * a.cost for a in lanes), TICKS),
                "share": Fraction(load, pool or 1),
                "carriers": len({a.carrier for a in lanes if loads[a.name]} - {None}),
            }[rule.measure]


def fees(network, loads):
    used = [a for a in network.lanes if loads.get(a.name)]
    hired = [c for c in network.carriers if c.name in {a.carrier for a in used}]
    return Fraction(sum(payee.fee for payee in (*used, *hired)), TICKS)


def value(network, loads, share=0, margin=0, headroom=0):
    """None if the loads are no plan."""
    if not keeps_terms(network, loads):
        return None
    guards = [network.scaled(1 + Fraction(str(size)), up=size > 0) for size in (-margin, headroom) if size]
    costs = [[oracle.scenario_cost(n, s, loads) for s in range(len(n.scenarios))] for n in (network, *guards)]
    if any(None in row for row in costs):
        return None
    weights = [Fraction(weight) for weight in network.weights]
    return tail_mean([Fraction(cost) for cost in costs[0]], weights, Fraction(str(share))) + fees(network, loads)


def optimum(network, **aim):
    values = (value(network, loads, **aim) for loads in oracle.all_loads(network))
    return min((found for found in values if found is not None), default=None)
