"""A network's structure, and the method that suits it."""

import numpy as np

from planner.formats import some
from planner.model.compile import Model, compile_network
from planner.planning.bid_review import bid_review
from planner.planning.left_out import left_out_of
from planner.planning.route_volumes import suggested_award
from planner.planning.spend import spend_analysis
from planner.planning.understood import understood
from planner.results import Inspection, Obstacle
from planner_domain.network import Network
from planner_solvers.problem.arrays import Mask
from planner_solvers.solving.choose_method import Problem
from planner_solvers.structure.analysis import Structure, analyse
from planner_solvers.structure.topology import Topology


def shape_of(model: Model) -> tuple[Structure, Problem]:
    """The structure of the lanes, and the problem to solve. Its tree applies only if no arc was added."""
    network, instance = model.network, model.instance
    topology, count = Topology.of(instance), len(network.lanes)
    if model.is_plain:
        structure = analyse(topology)
        return structure, Problem(instance, structure)
    sources, sinks = network.sources(), network.sinks()
    masks = topology.fixed[:count], topology.open[:count], topology.driven[:count]
    structure = analyse(Topology(model.origins, model.destinations, *masks, sources, sinks))
    if structure.tree is None:
        return structure, Problem(instance, None)
    reason = "shortfall terms, unmet costs or a choice of supply add arcs that are not series-parallel"
    if network.has_origins:
        reason = "demand names its origin, so each pair is a network of its own"
    elif network.pairs:
        reason = "each product is a network of its own"
    elif model.gate_arcs:
        reason = "throughput or handling costs at sites add arcs beside the lanes"
    return structure, Problem(instance, None, reason)


def inspect_network(name: str, network: Network) -> Inspection:
    structure, problem = shape_of(compile_network(network))
    method, reason = problem.choose()
    topology, extremes = structure.topology, problem.extremes

    def sites(mask: Mask) -> tuple[str, ...]:
        return tuple(network.sites[i].name for i in np.flatnonzero(mask).tolist())

    return Inspection(
        network=name,
        sites=len(network.sites),
        lanes=len(network.lanes),
        contract_lanes=int(topology.fixed.sum()),
        scenarios=len(network.scenarios),
        sources=sites(topology.sources),
        sinks=sites(topology.sinks),
        series_parallel=structure.tree is not None,
        idle_lanes=int((~structure.kept).sum()),
        obstacle=obstacle_of(structure, network),
        method=method,
        reason=reason,
        understood=understood(network),
        suggested_award=suggested_award(network),
        spend=spend_analysis(network),
        bid_review=bid_review(network),
        left_out=left_out_of(network.provenance, network.scenarios),
        extreme_scenarios=None if extremes is None else tuple(network.scenarios[i] for i in extremes),
    )


def obstacle_of(structure: Structure, network: Network) -> Obstacle | None:
    if (found := structure.obstruction) is None:
        return None
    names = tuple(network.sites[node].name for node in found.nodes)
    if found.kind == "empty":
        return Obstacle("empty", (), "no lane can carry anything")
    if found.kind == "cycle":
        return Obstacle("cycle", names, f"lanes form a cycle through {some(names, 8)}")
    if found.kind == "bridge":
        fork, start, end, join = names
        message = f"two routes from {fork!r} to {join!r} are joined by a bridge from {start!r} to {end!r}"
        return Obstacle("bridge", names, message)
    verb = "start" if found.kind == "origins" else "end"
    return Obstacle("terminals", names, f"it has extra terminals: lanes {verb} at {some(names)}, not at one site")
