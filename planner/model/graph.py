"""Networks as networkx graphs."""

from typing import Any, TypeAlias

import networkx as nx

from planner_db.records.network import Network

Graph: TypeAlias = "nx.MultiDiGraph[Any]"


def lane_graph(network: Network) -> Graph:
    """Sites as nodes and lanes as edges, both numbered as in `network`. An edge's key is its lane."""
    number = {site.name: i for i, site in enumerate(network.sites)}
    graph: Graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(len(network.sites)))
    for key, lane in enumerate(network.lanes):
        graph.add_edge(number[lane.origin], number[lane.destination], key)
    return graph
