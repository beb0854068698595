"""From a path to a `Network`."""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeVar, get_args

import msgspec

from planner.files.context import Context, refuse, shown
from planner.files.formats.sheet import Sheet
from planner.files.formats.workbook import Workbook, is_workbook
from planner.files.options import DateOrder, DecimalMark, Period, ReadOptions
from planner.files.tables.carriers import read_carriers
from planner.files.tables.changes import read_changes
from planner.files.tables.demand import read_demand
from planner.files.tables.dimacs import read_dimacs
from planner.files.tables.headers import Table, first_rows, match_headers, require_table
from planner.files.tables.labels import labels_of
from planner.files.tables.lanes import read_lanes
from planner.files.tables.rules import read_rules
from planner.files.tables.scenarios import read_weights
from planner.files.tables.sites import read_sites, with_implied_supply
from planner.files.tables.sources import (
    Sources,
    file_bytes,
    folder_sources,
    single_sheet,
    suffix_of,
    workbook_sources,
)
from planner.files.vocabulary import HEADERS
from planner_db.records.amounts import UNSET
from planner_db.records.errors import InputError, UsageError
from planner_db.records.network import Network
from planner_db.records.provenance import Labels, Provenance
from planner_db.records.rules import Bids

T = TypeVar("T")
SETTINGS = "planner_settings"


class Parsed(NamedTuple):
    network: Network
    notices: list[str]


def read_network(path: Path, options: ReadOptions) -> Parsed:
    """Read a folder, a workbook or a DIMACS file.

    Raises
    ------
    InputError
        With every fault that was found.
    """
    context = _context(options)
    if path.is_dir():
        sources = folder_sources(path, context)
    elif is_workbook(data := file_bytes(path)):
        sources = workbook_sources(Workbook(str(path), data), context)
    elif suffix_of(path) in (".min", ".dimacs"):
        return Parsed(read_dimacs(str(path), data, context), context.notices)
    else:
        remedy = "Give the folder that holds lanes.csv and demand.csv, a workbook, or a DIMACS .min file"
        refuse(str(path), "it is not a whole network", remedy)
    for table in ("lanes", "demand"):
        if table not in sources:
            remedy = f"Add {table}.csv" if path.is_dir() else f"Name a sheet {table}"
            context.fault(str(path), f"there is no {table} table", f"{remedy}; `planner template` writes a sample")
    context.finish()
    return Parsed(read_tables(sources, context), context.notices)


def read_tables(sources: Sources, context: Context) -> Network:
    def attempt(step: Callable[[], T]) -> T | None:
        """A table that cannot be read must not hide the faults of the others."""
        try:
            return step()
        except InputError as error:
            if error.faults == tuple(context.faults):
                raise
            context.faults += error.faults
            return None

    def optional(table: str) -> Sheet | None:
        sheet = sources[table]() if table in sources else None
        if sheet is not None and len(sheet.filled_rows()) < 2:
            context.notices.append(f"{sheet.label} has no rows.")
        return sheet if sheet is not None and sheet.codes.size else None

    def terms(name: str, columns: tuple[str, ...], read: Callable[[Table], list[T]]) -> list[T]:
        """A sheet of this name without any of `columns` is someone's notes or list of contacts."""
        sheet = attempt(sources[name]) if name in sources else None
        if sheet is None or not sheet.codes.size:
            return []
        if not any(match_headers(sheet, row, name, context).keys() & columns for row in first_rows(sheet)):
            context.notices.append(f"{sheet.label}: ignored, since it has no {' or '.join(columns)} column.")
            return []
        return attempt(lambda: read(require_table(sheet, name, context))) or []

    if SETTINGS in sources:
        _read_settings(sources, context)
    lanes = attempt(lambda: read_lanes(sources["lanes"](), context))
    described = attempt(lambda: read_sites(optional("sites"), lanes or [], context))
    if lanes is None or described is None:
        raise InputError(context.faults)
    sites, stated = described
    demand = attempt(lambda: read_demand(sources["demand"](), sites, lanes, context))
    if demand is None:
        raise InputError(context.faults)
    changes = None
    if (sheet := attempt(lambda: optional("changes"))) is not None:
        changes = attempt(lambda: read_changes(sheet, demand.scenarios, lanes, context))
    bids = Bids(lanes if sources.keys() & {"carriers", "rules"} else ())
    weights = terms("scenarios", ("weight",), lambda table: read_weights(table, demand.scenarios, context))
    carriers = terms("carriers", ("min_award", "fee"), lambda table: read_carriers(table, bids, context))
    names = {site.name for site in sites}
    rules = terms("rules", ("measure", "min", "max"), lambda table: read_rules(table, names, bids, context))
    _finish(context)
    if demand.demand.any() and not any(site.supply for site in sites) and not (demand.supply > 0).any():
        stated |= {site.name for site, given in zip(sites, (demand.supply != UNSET).any(axis=0), strict=True) if given}
        sites = with_implied_supply(sites, stated, lanes, context)
    provenance = Provenance(
        labels=labels_of(demand.scenarios, context),
        tables=tuple(read for read in context.tables if read.table != SETTINGS),
        read_options=context.options.answers(),
    )
    return Network.build(
        sites,
        lanes,
        *demand[:3],
        changes,
        context.unit,
        weights=weights,
        carriers=carriers,
        rules=rules,
        pairs=demand.pairs,
        pair_demand=demand.pair_demand,
    ).described(provenance)


def with_demand(network: Network, path: Path, options: ReadOptions) -> Parsed:
    """`network` under the scenarios of another demand table, given in the user's own units."""
    context = _context(options)
    if context.lot not in (None, network.unit):
        raise UsageError(f"The plan is in lots of {network.unit}, and its demand must be too. Leave out --unit.")
    context.lot = context.lot or (None if network.unit == 1 else network.unit)
    if options.shortfall is not None:
        raise UsageError("--shortfall changes the lanes, so it belongs with their import. Leave it out.")
    sheet = single_sheet(path, "demand", context)
    demand = read_demand(sheet, network.sites, network.lanes, context)
    if network.pairs and not demand.pairs and not context.faults:
        problem = "it names no origins, though the network's own demand does"
        context.fault(sheet.label, problem, "Add a from column, or map it with --column demand.from=HEADER")
    _finish(context)
    for what, present in (("changes", len(network.changes)), ("weights", network.is_weighted)):
        if present:
            context.notices.append(
                f"The stored {what} belong to the stored scenarios, and do not apply to this demand."
            )
    other = Network.build(
        network.sites,
        network.lanes,
        *demand[:3],
        unit=network.unit,
        carriers=network.carriers,
        rules=network.rules,
        pairs=demand.pairs,
        pair_demand=demand.pair_demand,
    )
    return Parsed(other.described(Provenance(labels=network.labels)), context.notices)


def _context(options: ReadOptions) -> Context:
    for name, kind in (("period", Period), ("date_order", DateOrder), ("decimal", DecimalMark)):
        if getattr(options, name) not in (None, *get_args(kind)):
            raise UsageError(f"{name} must be one of {', '.join(get_args(kind))}.")
    columns = {target.strip().casefold(): title for target, title in options.columns.items()}
    known = {
        f"{prefix}{column}" for t, words in HEADERS.items() for column in words.values() for prefix in ("", f"{t}.")
    }
    for target in columns.keys() - known:
        plain = sorted(name for name in known - {"setting", "value"} if "." not in name)
        raise UsageError(f"--column {target}: there is no such column. The columns are {', '.join(plain)}.")
    lot = None if options.unit is None else _lot(str(options.unit))
    if options.unit is not None and lot is None:
        raise UsageError("--unit must be a number from 0.000001 to 1000000000, such as 0.5 or 24.")
    if options.shortfall is not None and not _is_share(str(options.shortfall)):
        raise UsageError("--shortfall must be a share of the rate from 0 to 1, such as 0.5; 1 is take-or-pay.")
    return Context(replace(options, columns=columns), lot)


def _is_share(text: str) -> bool:
    return re.fullmatch(r"[0-9]?\.?[0-9]{1,30}([eE]-[0-9]{1,2})?", text) is not None and Decimal(text) <= 1


def _lot(text: str) -> Decimal | None:
    plain = re.fullmatch(r"[0-9]{0,10}\.?[0-9]{1,12}(E[+-]?[0-9])?", text)
    return Decimal(text) if plain and Decimal("1e-6") <= Decimal(text) <= 10**9 else None


def _read_settings(sources: Sources, context: Context) -> None:
    """What `planner export` adds so that its files read back as they were."""
    table = require_table(sources[SETTINGS](), SETTINGS, context)
    for record, (name, value) in enumerate(zip(table["setting"].texts(), table["value"].texts(), strict=True)):
        if name == "lot" and (lot := _lot(value)) is not None:
            context.earlier_lot = lot
        elif name in Labels.__struct_fields__:
            context.exported = Provenance(labels=msgspec.structs.replace(context.exported.labels, **{name: value}))
        elif (name, value) == ("totals", "keep"):
            context.options = replace(context.options, keep_totals=True)
        else:
            context.fault(
                table["setting"].place(record),
                f"{shown(f'{name} {value}')} is not a setting",
                "Delete the row",
            )


def _finish(context: Context) -> None:
    for target in sorted(context.options.columns.keys() - context.mapped):
        title = context.options.columns[target]
        context.fault(f"--column {target}={title}", f"no table has the header {title!r}", "Check its spelling")
    context.finish()
