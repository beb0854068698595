"""The model as the docs state it, by brute force and networkx. It shares nothing with the solvers."""

from itertools import product

import networkx as nx

from planner_db.records.amounts import UNSET, money

PLENTY = 10**6
SUPPLIER = object()


def scenario_cost(network, scenario, loads):
    """None if it cannot be served."""
    changed = {lane: (cost, capacity) for s, lane, cost, capacity in network.changes.tolist() if s == scenario}
    graph, total = nx.MultiDiGraph(), 0
    demand = network.demand[scenario].tolist()
    graph.add_node(SUPPLIER, demand=-sum(demand))
    for site, needs, gives in zip(network.sites, demand, network.supply[scenario].tolist(), strict=True):
        graph.add_node(site.name, demand=needs)
        graph.add_edge(SUPPLIER, site.name, weight=0, capacity=min(PLENTY, site.supply if gives == UNSET else gives))
        if site.unmet_cost is not None:
            graph.add_edge(SUPPLIER, site.name, weight=site.unmet_cost, capacity=needs)
    for i, lane in enumerate(network.lanes):
        given = changed.get(i, (UNSET, UNSET))
        rate, most = (own if new == UNSET else new for own, new in zip((lane.cost, lane.capacity), given, strict=True))
        least = lane.minimum
        if lane.contract:
            least = most = loads[lane.name]
        if lane.shortfall_cost is not None:
            total, rate, least = total + lane.shortfall_cost * most, rate - lane.shortfall_cost, 0
        if most < least:
            return None
        total += rate * least
        graph.nodes[lane.origin]["demand"] += least
        graph.nodes[lane.destination]["demand"] -= least
        graph.add_edge(lane.origin, lane.destination, weight=rate, capacity=min(PLENTY, most - least))
    try:
        return money(total + nx.network_simplex(graph)[0])
    except nx.NetworkXUnfeasible:
        return None


def all_loads(network):
    contracts = [lane for lane in network.lanes if lane.contract]
    choices = [range(a.minimum, a.capacity + 1) if a.signed is None else [a.signed] for a in contracts]
    return [{a.name: load for a, load in zip(contracts, loads, strict=True)} for loads in product(*choices)]


def optimum(network, scenarios=None):
    """None if there is no plan."""
    scenarios = range(len(network.scenarios)) if scenarios is None else scenarios
    tried = ([scenario_cost(network, s, loads) for s in scenarios] for loads in all_loads(network))
    return min((max(costs) for costs in tried if None not in costs), default=None)


def assert_true_plan(network, plan):
    assert plan.loads.keys() == {lane.name for lane in network.lanes if lane.contract}
    costs = {name: scenario_cost(network, s, plan.loads) for s, name in enumerate(network.scenarios)}
    assert {name: result.cost for name, result in plan.scenarios.items()} == costs
    assert plan.bound <= plan.cost == max(costs.values()) == costs[plan.worst_scenario]
    assert (plan.status == "optimal") == (plan.bound == plan.cost)
