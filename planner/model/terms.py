"""Business terms as nodes and arcs, one function each. A term that a network does not use adds nothing."""

import numpy as np

from planner.model.draft import NONE, Draft
from planner_db.records.amounts import UNLIMITED, UNSET
from planner_db.records.network import CAPACITY, COST, LANE, SCENARIO
from planner_solvers.problem.errors import TooLargeError
from planner_solvers.problem.instance import MOST_FLOW


def signed_loads(draft: Draft) -> None:
    """A signed load is both the least and the most."""
    signed = draft.lanes["signed"]
    given = signed != UNSET
    draft.lower[given] = draft.upper[given] = signed[given]


def demand_by_origin(draft: Draft) -> None:
    """Each pair of sites gets a start and an end of its own, in place of the sites' nodes.

    The start gives exactly the pair's demand and unmet demand is one more way to the end, so pairs stay apart.
    """
    network = draft.network
    if not network.pairs:
        return
    count, number = len(network.sites), {site.name: i for i, site in enumerate(network.sites)}
    asked = np.array([number[origin] * count + number[site] for origin, site in network.pairs])
    codes, pair_of = np.unique(np.append(draft.origins * count + draft.destinations, asked), return_inverse=True)
    of_lane, of_demand = np.split(pair_of, [len(draft.origins)])
    starts, ends = np.arange(2 * len(codes)).reshape(2, -1)
    draft.site_of_node = np.concatenate(np.divmod(codes, count))
    draft.origin_of_node = dict(zip(ends.tolist(), draft.site_of_node[starts].tolist(), strict=True))
    draft.tails, draft.heads = starts[of_lane], ends[of_lane]
    draft.demand, draft.supply = np.zeros((2, len(network.scenarios), draft.node_count), dtype=np.int64)
    draft.demand[:, ends[of_demand]] = network.pair_demand
    draft.supply[:, starts[of_demand]] = UNLIMITED if draft.explicit_supply else network.pair_demand

    prices = draft.unmet_cost[draft.site_of_node[ends]]
    short = of_demand[prices[of_demand] != UNSET]
    unmet = draft.add_arcs(starts[short], ends[short], prices[short], UNLIMITED)
    draft.unmet_arcs.update(zip(unmet.tolist(), draft.site_of_node[ends[short]].tolist(), strict=True))
    draft.unmet_cost = np.full(draft.node_count, UNSET)


def site_limits(draft: Draft) -> None:
    """A site with a throughput or a handling cost gets a gate, which its own supply and all lanes into it pass."""
    limits, prices = draft.sites["throughput"], draft.sites["handling_cost"]
    sites = np.flatnonzero((limits != UNLIMITED) | (prices != 0))
    if not len(sites):
        return
    entrance = np.arange(draft.node_count)
    entrance[sites] = gates = draft.add_nodes(sites)
    draft.heads = entrance[draft.heads]
    arcs = draft.add_arcs(gates, sites, prices[sites], limits[sites])
    draft.gate_arcs.update(zip(arcs.tolist(), sites.tolist(), strict=True))
    draft.demand, draft.supply = (
        np.pad(amounts, ((0, 0), (0, len(sites)))) for amounts in (draft.demand, draft.supply)
    )
    draft.supply[:, gates], draft.supply[:, sites] = draft.supply[:, sites], 0
    draft.unmet_cost = np.pad(draft.unmet_cost, (0, len(sites)), constant_values=UNSET)


def shortfall(draft: Draft) -> None:
    """A load with a shortfall term goes to a node of its own, and from there either on or back.

    The part of the price that is paid either way sits on the load, so no added arc is negative.
    """
    prices = draft.lanes["shortfall_cost"]
    lanes = np.flatnonzero(prices != UNSET)
    moving, idle, destinations = draft.cost[lanes], prices[lanes], draft.heads[lanes]
    either_way, waypoints = np.minimum(moving, idle), draft.add_nodes(np.full(len(lanes), NONE))
    draft.cost[lanes], draft.heads[lanes] = either_way, waypoints
    draft.shipping_arcs[lanes] = draft.add_arcs(waypoints, destinations, moving - either_way, UNLIMITED, lanes)
    draft.add_arcs(waypoints, draft.tails[lanes], idle - either_way, UNLIMITED, lanes)


def changes(draft: Draft) -> None:
    """A scenario's own rate or capacity overrides the arc's."""
    rows = draft.network.changes
    for column, usual, target in ((COST, draft.cost, draft.cost_changes), (CAPACITY, draft.upper, draft.upper_changes)):
        values, lanes = rows[:, column], rows[:, LANE]
        real = (values != UNSET) & (values != usual[lanes])
        target.append(np.array([rows[real, SCENARIO], lanes[real], values[real]]))


def supply_and_unmet_demand(draft: Draft) -> None:
    """Sets the balances. Where supply is a choice, it comes over arcs from one last node, as unmet demand does."""
    demand, supply = draft.demand, draft.supply
    if demand.sum(axis=1, dtype=float).max(initial=0) >= MOST_FLOW:
        raise TooLargeError("one scenario's demand passes 4.5e15 units")
    needed = demand.sum(axis=1)
    usable = np.minimum(supply, needed[:, None])
    short = np.flatnonzero((draft.unmet_cost != UNSET) & demand.any(axis=0))

    # A lone source with units to spare has exactly the demand usable, so it needs no arc either.
    all_used = (usable.sum(axis=1, dtype=float) == needed).all()
    if all_used and not len(short) and not draft.explicit_supply:
        draft.balances = np.pad(usable - demand, ((0, 0), (0, draft.node_count - demand.shape[1])))
        return

    (source,) = draft.add_nodes(np.array([NONE])).tolist()
    givers = np.flatnonzero(supply.any(axis=0))
    draft.add_limited_arcs(source, givers, 0, supply[:, givers])
    unmet = draft.add_limited_arcs(source, short, draft.unmet_cost[short], demand[:, short])
    draft.unmet_arcs.update(zip(unmet.tolist(), draft.site_of_node[short].tolist(), strict=True))
    draft.balances = np.zeros((len(demand), draft.node_count), dtype=np.int64)
    draft.balances[:, : demand.shape[1]], draft.balances[:, source] = -demand, needed
