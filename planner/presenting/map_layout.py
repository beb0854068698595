"""Where each site goes in the picture, in a unit square with y downwards."""

import math
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from planner_db.records.network import Site

Point = tuple[float, float]
Weights = Mapping[tuple[int, int], float]
SWEEPS = 12


def on_map(sites: Sequence[Site], weights: Weights) -> dict[int, Point] | None:
    """Both axes at one scale. A site without coordinates goes beside its neighbours; None if most lack them."""
    graph: nx.Graph[int] = nx.Graph(list(weights))
    known = {i: (s.lon, s.lat) for i in graph if (s := sites[i]).lat is not None and s.lon is not None}
    if len(set(known.values())) < 2 or 2 * len(known) <= len(graph):
        return None
    longitudes = sorted(lon for lon, _ in known.values())
    # Cut the globe at its widest empty stretch, which need not be the date line.
    west = max(zip(longitudes, [longitudes[-1] - 360, *longitudes], strict=False), key=lambda pair: pair[0] - pair[1])[
        0
    ]
    squeeze = max(0.1, math.cos(math.radians(sum(lat or 0 for _, lat in known.values()) / len(known))))
    points = {i: np.array([(lon - west) % 360 * squeeze, -(lat or 0)]) for i, (lon, lat) in known.items()}
    low, high = np.min(list(points.values()), axis=0), np.max(list(points.values()), axis=0)
    span = float((high - low).max()) or 1.0
    for layer in list(nx.bfs_layers(graph, list(points)))[1:]:
        for node in layer:
            around = [points[other] for other in graph[node] if other in points]
            points[node] = np.mean(around, axis=0) + span * 0.02 * np.array([math.cos(node), math.sin(node)])
    placed = {node: (points.get(node, low) - low) / span for node in graph}
    return {node: (float(x), float(y)) for node, (x, y) in placed.items()}


def in_layers(weights: Weights) -> dict[int, Point]:
    """Flow runs left to right. Within a layer, each site moves next to those it trades with most."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_weighted_edges_from((tail, head, weight) for (tail, head), weight in weights.items())
    depth = _depths(graph)
    layers: list[list[int]] = [[] for _ in range(max(depth.values(), default=-1) + 1)]
    for node in sorted(graph):
        layers[depth[node]].append(node)
    height = {node: (i + 0.5) / len(layer) for layer in layers for i, node in enumerate(layer)}

    def pull(node: int, forwards: bool) -> float:
        sides = (graph.pred[node],) if forwards else (graph.pred[node], graph.succ[node])
        links = [(height[other], data["weight"] ** 2) for side in sides for other, data in side.items()]
        return float(sum(y * w for y, w in links) / sum(w for _, w in links)) if links else height[node]

    for sweep in range(SWEEPS + 1):
        for layer in layers:
            pulls = {node: pull(node, sweep % 2 == 0) for node in layer}
            layer.sort(key=pulls.__getitem__)
            height.update((node, (i + 0.5) / len(layer)) for i, node in enumerate(layer))
    return {node: (depth[node] / max(1, len(layers) - 1), height[node]) for node in graph}


def _depths(graph: "nx.DiGraph[int]") -> dict[int, int]:
    """Three layers for sources, transfer sites and sinks, where those are what the network is made of."""
    feeds_sink = {node for node in graph if any(not graph.out_degree(head) for head in graph[node])}
    transfers = [node for node in graph if graph.in_degree(node) and graph.out_degree(node)]
    sinks = [node for node in graph if not graph.out_degree(node)]
    if len(sinks) > 3 * len(transfers) > 0 and 2 * len(feeds_sink.intersection(transfers)) > len(transfers):
        return {node: 0 if not graph.in_degree(node) else 1 if graph.out_degree(node) else 2 for node in graph}
    if nx.is_directed_acyclic_graph(graph):
        return {node: i for i, layer in enumerate(nx.topological_generations(graph)) for node in layer}
    # With cycles there is no first site, so count steps from one at the rim.
    plain, depth = graph.to_undirected(as_view=True), {}
    for part in nx.connected_components(plain):
        starts = [node for node in part if not graph.in_degree(node)]
        if not 0 < len(starts) <= 3:
            starts = list(nx.bfs_layers(plain, min(part)))[-1][:1]
        depth.update({node: i for i, layer in enumerate(nx.bfs_layers(plain, starts)) for node in layer})
    return depth
