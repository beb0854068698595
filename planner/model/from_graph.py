"""A user's networkx graph, their own or one from `Planner.graph`, as a network."""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

import msgspec
import networkx as nx

from planner.model.graph import Attributes, attribute_columns
from planner_domain.assembly import StoredRows, assemble
from planner_domain.columns import headers_of
from planner_domain.errors import Fault, InputError, UsageError
from planner_domain.network import Network
from planner_domain.provenance import Labels, Provenance
from planner_domain.selection import WHOLE
from planner_domain.tables import RECORDS, Carrier, Lane, LaneChange, Record, Rule, Scenario, Site

AnyGraph: TypeAlias = "nx.DiGraph[Any]"
Amounts = Mapping[str, Mapping[Any, int | float | str]]
Changes = Mapping[str, Mapping[str, Mapping[str, object]]]


class _Edge(NamedTuple):
    name: Any
    origin: str
    destination: str
    terms: Attributes


class _Scenario(NamedTuple):
    demand: dict[Hashable, object]
    supply: dict[Hashable, object]
    changes: dict[Hashable, Any]
    pairs: dict[Any, object]
    """By origin or None, site, and product or None."""
    pair_supply: dict[Any, object]


def network_from_graph(
    graph: AnyGraph, demand: Amounts | None = None, supply: Amounts | None = None, changes: Changes | None = None
) -> Network:
    """The network that `graph` describes, checked by the same code as a stored one.

    `demand` takes the place of the scenarios on the graph. `supply` and `changes` are laid over either.
    """
    if not graph.is_directed():
        raise UsageError("Lanes have a direction. Pass a DiGraph or a MultiDiGraph.")
    edges = list(_edges(graph))
    scenarios = _attached_scenarios(graph, edges) if demand is None else {}
    for part, given in enumerate((demand, supply, changes)):
        for name, values in (given or {}).items():
            scenarios.setdefault(str(name), _Scenario({}, {}, {}, {}, {}))[part].update(values)
    for scenario in scenarios.values():
        for plain, by_route in ((scenario.demand, scenario.pairs), (scenario.supply, scenario.pair_supply)):
            for key in [key for key in plain if isinstance(key, tuple) and len(key) in (2, 3) and key not in graph]:
                by_route[(*key, None)[:3]] = plain.pop(key)
    if demand is None and not scenarios:
        raise UsageError("The graph has no scenarios. Pass `demand`, or give nodes a demand such as {'week1': 5}.")
    sites = [(str(node), *row) for node, row in zip(graph, _rows(Site, [graph.nodes[n] for n in graph]), strict=True)]
    lanes = [(*edge[:3], *row) for edge, row in zip(edges, _rows(Lane, [edge.terms for edge in edges]), strict=True)]
    as_stored, joined = graph.graph.get("as_stored", {}), {(edge.origin, edge.destination) for edge in edges}
    rows = StoredRows(
        _lot(graph),
        sites,
        lanes,
        [_scenario_row(*named) for named in scenarios.items()],
        terms={name: terms for name, *terms in _table(graph, "scenarios", Scenario)} if demand is None else {},
        pairs={name: list(_pair_rows(scenario)) for name, scenario in scenarios.items()},
        shipments=[(*row.values(),) for row in _listed(graph, "shipments")],
        spot_rates=[(*row.values(),) for row in _listed(graph, "spot_rates") if (row["from"], row["to"]) in joined],
        market_index=[(*row.values(),) for row in _listed(graph, "market_index")],
        carriers=_table(graph, "carriers", Carrier),
        rules=_table(graph, "rules", Rule),
        all_sites=as_stored.get("sites", ()),
        all_bids=as_stored.get("bids", ()),
        provenance=Provenance(labels=_labels(graph), tables=tuple(as_stored.get("tables", ()))),
    )
    return assemble("graph", rows, WHOLE)


def _table(graph: AnyGraph, attribute: str, record: type[Record]) -> list[Any]:
    """The rows of one of the graph's own attributes, which maps names to columns."""
    named, place = graph.graph.get(attribute) or {}, f"graph, attribute {attribute}"
    columns = [column.stored for column in attribute_columns(record)]
    if not isinstance(named, Mapping) or not all(isinstance(terms, Mapping) for terms in named.values()):
        raise InputError([Fault(place, "it is not a dict of dicts", f"Map each name to its {', '.join(columns)}")])
    for name, terms in named.items():
        for unknown in terms.keys() - set(columns):
            raise InputError([Fault(f"{place}, {name!r}", f"{unknown!r} is no column", f"Use {', '.join(columns)}")])
    # Sites are known by their nodes' texts.
    items = [{c: v if v is None or c not in ("from", "to") else str(v) for c, v in t.items()} for t in named.values()]
    return [(str(name), *row) for name, row in zip(named, _rows(record, items), strict=True)]


def _edges(graph: AnyGraph) -> Iterator[_Edge]:
    found: Any = graph.edges(keys=True, data=True) if isinstance(graph, nx.MultiDiGraph) else graph.edges(data=True)
    edges = [(tail, head, key[0] if key else 0, terms) for tail, head, *key, terms in found]
    taken = {key for _, _, key, _ in edges if isinstance(key, str)}
    for tail, head, key, terms in edges:
        name = terms.get("name") or key
        if name is key and not isinstance(key, str):
            name = f"{tail} > {head}" + (f" #{key}" if key else "")
            while name in taken:  # a file's unnamed lanes were given names of the same form
                name += "+"
        yield _Edge(name, str(tail), str(head), terms)


def _attached_scenarios(graph: AnyGraph, edges: list[_Edge]) -> dict[str, _Scenario]:
    """The scenarios that the graph lists, or without a list all that its nodes and edges mention."""
    listed = graph.graph.get("scenarios")
    scenarios = {str(name): _Scenario({}, {}, {}, {}, {}) for name in listed or ()}
    # The figures of a scenario that was taken off the list are still on the nodes, and are no misspelling.
    once_listed = set(graph.graph.get("as_stored", {}).get("scenarios", ()))
    faults = []

    def attach(part: int, owner: Hashable, place: str, values: object) -> None:
        if not isinstance(values, Mapping):
            faults.append(Fault(place, f"{values!r} is not a dict", "Give a dict whose keys are scenarios"))
            return
        for name, value in values.items():
            if str(name) not in scenarios and listed is None:
                scenarios[str(name)] = _Scenario({}, {}, {}, {}, {})
            if str(name) in scenarios:
                scenarios[str(name)][part][owner] = value
            elif name not in once_listed:
                faults.append(
                    Fault(place, f"{name!r} is no scenario", "Correct it, or add it to graph.graph['scenarios']")
                )

    def mapping(terms: Attributes, attribute: str, place: str, key: str) -> Mapping[Any, Any]:
        if not isinstance(found := terms.get(attribute) or {}, Mapping):
            raise InputError([Fault(f"{place}, attribute {attribute}", "it is not a dict", f"Key it by {key}")])
        return found

    for node, own in graph.nodes(data=True):
        products = mapping(own, "products", f"node {node!r}", "product")
        for product in (None, *products):
            place = f"node {node!r}" + f", product {product!r}" * (product is not None)
            terms = own if product is None else dict(mapping(dict(products), product, place, "attribute"))
            for part, attribute in enumerate(("demand", "scenario_supply"), 0 if product is None else 3):
                if terms.get(attribute) is not None:
                    owner = node if product is None else (None, node, product)
                    attach(part, owner, f"{place}, attribute {attribute}", terms[attribute])
            for origin, values in mapping(terms, "demand_from", place, "origin").items():
                attach(3, (origin, node, product), f"{place}, attribute demand_from, {origin!r}", values)
    for edge in edges:
        if edge.terms.get("changes") is not None:
            attach(2, edge.name, f"edge {edge.name!r}, attribute changes", edge.terms["changes"])
    if faults:
        raise InputError(faults)
    return scenarios


def _scenario_row(name: str, scenario: _Scenario) -> tuple[object, ...]:
    needs, gives, changes, *_ = scenario
    cells = [(str(site), _plain(needs.get(site)), _plain(gives.get(site))) for site in {**needs, **gives}]
    for lane, terms in changes.items():
        if not isinstance(terms, Mapping):
            place = f"scenario {name!r}, change to lane {lane!r}"
            raise InputError([Fault(place, f"{terms!r} is not a dict", "Give one with cost, capacity or both")])
    changed = [(lane, *row[2:]) for lane, row in zip(changes, _rows(LaneChange, list(changes.values())), strict=True)]
    return name, cells, changed


def _pair_rows(scenario: _Scenario) -> Iterator[tuple[object, ...]]:
    for key in {**scenario.pairs, **scenario.pair_supply}:
        origin, site, product = key
        amounts = (_plain(given.get(key)) for given in (scenario.pairs, scenario.pair_supply))
        yield None if origin is None else str(origin), str(site), product, *amounts


def _listed(graph: AnyGraph, table: str) -> list[dict[str, object]]:
    """The rows of a table on the graph, by header. A subgraph keeps all of them, so only those between its nodes."""
    given, sites, headers = graph.graph.get(table) or (), set(map(str, graph)), headers_of(RECORDS[table])
    if not isinstance(given, list | tuple) or not all(isinstance(row, Mapping) for row in given):
        remedy = f"Give each row its {', '.join(headers)}"
        raise InputError([Fault(f"graph, attribute {table}", "it is not a list of dicts", remedy)])
    ends = [end for end in ("from", "to") if end in headers]
    rows = ({c: _plain(row.get(c)) for c in headers} | {end: str(row.get(end)) for end in ends} for row in given)
    return [row for row in rows if sites.issuperset(row[end] for end in ends)]


def _labels(graph: AnyGraph) -> Labels:
    try:
        return msgspec.convert(graph.graph.get("labels", {}), Labels)
    except msgspec.ValidationError:  # the user's own attribute of that name
        return Labels()


def _lot(graph: AnyGraph) -> Decimal:
    lot = _plain(graph.graph.get("lot", 1))
    if isinstance(lot, bool) or not isinstance(lot, int | float) or not 0 < lot < float("inf"):
        raise InputError([Fault("graph, attribute lot", f"{lot!r} is no lot size", "Give a number above 0")])
    return Decimal(str(graph.graph.get("lot", 1)))


def _rows(record: type[Record], items: list[Attributes]) -> Iterator[tuple[object, ...]]:
    columns = ([_plain(item.get(column.stored)) for item in items] for column in attribute_columns(record))
    return zip(*columns, strict=True)


def _plain(value: object) -> object:
    """Decimals and numpy's numbers as Python's."""
    if value is None or type(value) in (int, float, str, bool) or not isinstance(value, Real | Decimal):
        return value
    return int(value) if isinstance(value, Integral) else float(value)
