"""A network as files that read back unchanged."""

from collections.abc import Callable, Iterator
from operator import itemgetter
from pathlib import Path

import msgspec

from planner.files.ambiguity.spelling import has_names_alike
from planner.files.assembling import SETTINGS
from planner.files.file_names import TABLE_SUFFIXES
from planner.files.remembering import file_beside, is_there
from planner.files.sources import suffix_of
from planner.files.vocabulary import TABLES, hints_at_totals, key
from planner.files.writing.output import require_vacant, write_csv, write_workbook
from planner.tables import Cell, DataTable
from planner_domain.checks import never_binds
from planner_domain.columns import headers_of
from planner_domain.errors import UsageError
from planner_domain.network import Network
from planner_domain.properties import change_rows, demand_rows, pair_rows, rows_of, scenario_rows
from planner_domain.tables import RECORDS, Demand, Lane, LaneChange, Route, Site


def write_network(network: Network, path: Path, *, overwrite: bool = False) -> None:
    """Write a workbook if `path` ends in .xlsx, and otherwise a folder of CSV files."""
    write_pages(list(_pages(network)), path, overwrite, write_workbook)


def write_pages(
    pages: list[DataTable], path: Path, overwrite: bool, write_book: Callable[[Path, list[DataTable]], None]
) -> None:
    is_book = suffix_of(path) == ".xlsx"
    if not is_book and not path.is_dir() and suffix_of(path) in (*TABLE_SUFFIXES, ".min"):
        raise UsageError(f"Cannot write {path}. Give a folder, or a name that ends in .xlsx.")
    present = [path] if path.is_file() else []
    if path.is_dir():
        present = [p for p in path.iterdir() if suffix_of(p) in TABLE_SUFFIXES and key(p.stem) in TABLES]
    present += [file for file in [file_beside(path)] if is_there(file)]  # they were the options for other files
    for file in present if not overwrite else ():
        require_vacant(file)
    if is_book:
        write_book(path, pages)
    written = [path] if is_book else [path / f"{page.name}.csv" for page in pages]
    for file, page in () if is_book else zip(written, pages, strict=True):
        write_csv(file, page)
    for stale in present:  # it would be read as a part of this network
        if not any(map(stale.samefile, written)):
            stale.unlink()


def _pages(network: Network) -> Iterator[DataTable]:
    is_used = {"from": network.has_origins, "product": network.products}
    yield DataTable("lanes", headers_of(Lane), rows_of(network.lanes))
    kept = [i for i, column in enumerate(headers_of(Demand)) if is_used.get(column, True)]
    yield DataTable("demand", [headers_of(Demand)[i] for i in kept], map(itemgetter(*kept), _demand(network)))
    yield DataTable("sites", headers_of(Site), rows_of(network.sites))
    if len(network.changes):
        changes = (
            (network.scenarios[scenario], network.lanes[lane].name, cost, capacity)
            for scenario, lane, cost, capacity in change_rows(network)
        )
        yield DataTable("changes", headers_of(LaneChange), changes)
    for name, rows in (
        ("scenarios", list(scenario_rows(network)) if network.is_weighted or network.seasons else []),
        ("carriers", list(rows_of(network.carriers))),
        ("rules", list(rows_of(network.rules))),
        ("shipments", list(network.shipments.rows())),
        ("spot_rates", list(rows_of(network.market.spot_rates))),
        ("market_index", list(rows_of(network.market.index))),
    ):
        if rows:
            yield DataTable(name, headers_of(RECORDS[name]), rows)
    settings = [("lot", f"{network.unit:f}")] if network.unit != 1 else []
    if any(map(hints_at_totals, (*network.scenarios, *(site.name for site in network.sites)))):
        settings.append(("totals", "keep"))
    if has_names_alike(network):
        settings.append(("names", "keep"))
    if any(map(never_binds, network.rules)):
        settings.append(("rules", "keep"))
    settings += [(name, label) for name, label in msgspec.structs.asdict(network.labels).items() if label]
    settings += [(f"kept {name}", text) for name, text in network.provenance.read_options]
    if settings:
        yield DataTable(SETTINGS, ("setting", "value"), settings)


def _demand(network: Network) -> Iterator[tuple[Cell, ...]]:
    for i, scenario in enumerate(network.scenarios):
        rows: list[tuple[Cell, ...]] = [
            *((scenario, network.sites[site].name, *amounts, None, None) for site, *amounts in demand_rows(network, i)),
            *((scenario, b, *amounts, a or None, product) for a, b, product, *amounts in pair_rows(network, i)),
        ]
        # A scenario that asks for nothing still needs a row to exist.
        origin, site, product = network.pairs[0] if network.pairs else Route("", network.sites[0].name)
        yield from rows or [(scenario, site, 0, None, origin or None, product)]
