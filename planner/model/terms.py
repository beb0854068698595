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
