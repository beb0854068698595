"""The parts of the API that need no store."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.results import Inspection
from planner.settings import default_workers
from planner_domain.options import Aim, AwardKind, Method, SeasonKind
from planner_domain.plans import Plan

if TYPE_CHECKING:
    import networkx as nx

    from planner.model.from_graph import Amounts


def solve_graph(
    graph: "nx.DiGraph[Any]",
    demand: "Amounts | None" = None,
    *,
    supply: "Amounts | None" = None,
    changes: Mapping[str, Mapping[str, Mapping[str, object]]] | None = None,
    method: Method = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
    flows: bool = False,
    objective: Aim | None = None,
    tail: float | None = None,
    margin: float = 0,
    headroom: float = 0,
    exclude: Iterable[str] = (),
    regions: Iterable[str] = (),
    scenarios: str | None = None,
    recent: int | None = None,
    no_contracts: bool = False,
    label: str | None = None,
    without_rules: Iterable[str] = (),
    without_carriers: Iterable[str] = (),
    with_rules: Iterable[str | Mapping[str, object]] = (),
    market: float = 0,
    award: AwardKind | None = None,
    step: float | None = None,
    acceptance: float | None = None,
    seasons: SeasonKind | None = None,
    growth: float = 0,
    site_buffer: float = 0,
    todays_rates: bool = False,
) -> Plan:
    """Solve a networkx `DiGraph` or `MultiDiGraph`, such as one from `Planner.graph`.

    Parameters
    ----------
    graph
        Edges carry the columns of the lanes table (`cost`, `kind`, `capacity`, ...) and nodes those of the
        sites table. A lane is called by its `name`, else by its key if that is a text, else by its ends.
    demand, supply
        Scenario to node to units. A node's own `supply` holds where a scenario gives none.
        Demand that names its origin has `(origin, node)` in place of a node.
        Without `demand`, the scenarios are those on the graph, as `Planner.graph` describes them.
    changes
        Scenario to lane name to a mapping with `cost`, `capacity` or both.

    Raises
    ------
    InputError
        With every invalid value.
    """
    from planner.judging.evaluate import with_flows
    from planner.model.from_graph import network_from_graph
    from planner.planning.effort import Effort
    from planner.planning.options import asked, with_gap
    from planner.planning.recommend import plan_for

    options = asked(locals())
    network = options.selection.apply(network_from_graph(graph, demand, supply, changes))
    options = with_gap(options, gap, network)
    plan = plan_for(graph.name or "graph", network, options, Effort(workers=default_workers()))
    return with_flows(plan, network) if flows else plan


def inspect_graph(
    graph: "nx.DiGraph[Any]", demand: "Amounts | None" = None, *, supply: "Amounts | None" = None
) -> Inspection:
    """The structure of a graph as `solve_graph` takes it, and the method that suits it."""
    from planner.model.from_graph import network_from_graph
    from planner.planning.inspect import inspect_network

    return inspect_network(graph.name or "graph", network_from_graph(graph, demand, supply))


def write_template(path: str | os.PathLike[str], *, replace: bool = False) -> None:
    """Write a small filled-in network: a workbook if `path` ends in .xlsx, and otherwise a folder."""
    from planner.files.writing import template

    template.write_template(Path(path), overwrite=replace)
