"""Files that are only a part of a stored network: more demand, shipments or spot rates, or carriers' bid sheets."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from planner.files.ambiguity.spelling import in_one_spelling, known_carriers
from planner.files.assembling import finish_reading, start_reading
from planner.files.context import Context, Mention, or_else, refuse
from planner.files.file_names import stem
from planner.files.formats.file_types import is_workbook
from planner.files.formats.sheet import Sheet
from planner.files.formats.workbook import Workbook
from planner.files.layouts.table import Table
from planner.files.options import Answer, ReadOptions
from planner.files.reading import Parsed, Source, settled
from planner.files.remembering import OF_THE_PLAN, as_typed, not_overruled
from planner.files.sources import demand_sheets, file_bytes, folder_sources, frame_sources, of_periods, single_sheet
from planner.files.staged import StagedFile, StagedFiles
from planner.files.table_detection import MOST_BYTES_OF_A_BID_SHEET, Candidates
from planner.files.tables.bid_sheets import is_bid_sheet, returned_copies
from planner.files.tables.demand import DemandRead, demand_table, read_demand
from planner.files.tables.lanes import lanes_table, read_lanes
from planner.files.tables.log_layout import is_log
from planner.files.tables.market import check_times, lanes_for, note_effects, read_index, read_spot_rates
from planner.files.tables.products import products_of, with_terms_of_carriers
from planner.files.tables.records import look_up, plain_table
from planner.files.tables.shipments import demand_of_a_log, log_table, read_log
from planner.files.units import said_in
from planner.files.vocabulary import OF_THE_MARKET, TABLES, key
from planner.formats import counted, some
from planner_domain.errors import InputError, UsageError
from planner_domain.log_demand import follows_its_log, is_as_paid, with_log
from planner_domain.market import MarketHistory
from planner_domain.messages import Message
from planner_domain.names import squashed
from planner_domain.network import Network, no_changes
from planner_domain.provenance import Provenance
from planner_domain.shipments import ShipmentLog
from planner_domain.tables import Lane


def is_a_part(source: Source) -> bool:
    """Whether it is a single table, a sheet for each period, or nothing but bid sheets."""
    if isinstance(source, Mapping):
        return list(source) in ([table] for table in ("demand", "shipments", *OF_THE_MARKET))
    if source.is_dir() if isinstance(source, Path) else len(source.files) > 1:
        return bool(_bid_sheets(source, Context(ReadOptions())))
    file = source.files[0] if isinstance(source, StagedFiles) else source
    sheets = Workbook(str(file), data).names if is_workbook(data := file_bytes(file)) else [""]
    is_one_table = len(sheets) == 1 or len(of_periods(dict.fromkeys(sheets))) == len(sheets)
    return is_one_table or bool(_bid_sheets(source, Context(ReadOptions())))


def with_part(network: Network, source: Source, options: ReadOptions) -> Parsed:
    """`with_demand`, or else all of `network` with more spot rates, or with bids in place of their carriers' own."""
    if (table := _table_named(source)) in OF_THE_MARKET:
        earlier = [answer for answer in _kept(network, options) if answer[0] in ("rename", "date-order")]
        return settled(partial(_with_market, network, source, str(table)), options, earlier)
    if table not in (None, "demand", "shipments"):
        raise UsageError(f"The table {table} cannot be added alone. Put it beside the other files, and add them all.")
    if isinstance(source, Mapping):
        return with_demand(network, next(iter(source.values())), options)
    if not _bid_sheets(source, Context(ReadOptions())):
        return with_demand(network, source, options)
    earlier = [answer for answer in _kept(network, options) if answer[0] in ("shortfall", "rename")]
    return settled(partial(_with_bids, network, source), options, earlier)


def with_demand(network: Network, source: Path | Any, options: ReadOptions) -> Parsed:
    """`network` under the scenarios of another demand table, log or frame, given in the user's own units."""
    return settled(partial(_under_other_demand, network, source), options, _answers_for_demand(network, options))


def shipments_in(network: Network, source: Path | Any, options: ReadOptions) -> tuple[ShipmentLog, list[str]]:
    """A log that is read as the network's own was, with every row kept, and the notices."""

    def read(context: Context) -> Network:
        table = _log_table(network, _sheets(network, source, context), context)
        log = read_log(table, context)
        _finish(network, {"shipments": table}, None, context)
        return replace(network, shipments=log)

    found, notices = settled(read, options, _answers_for_demand(network, options))
    return found.shipments, notices


def _table_named(source: Source) -> str | None:
    """What a lone file or frame is called, if that is one of our tables."""
    if isinstance(source, Mapping):
        return TABLES.get(key(next(iter(source))))
    files = source.files if isinstance(source, StagedFiles) else [source] * source.is_file()
    return TABLES.get(key(stem(files[0].name))) if len(files) == 1 else None


def _with_market(network: Network, source: Source, name: str, context: Context) -> Network:
    context.lot, context.period = context.lot or (None if network.unit == 1 else network.unit), network.labels.period
    if isinstance(source, Mapping):
        sheets = frame_sources(source, context).sheets(name)
    else:
        sheets = [single_sheet(source.files[0] if isinstance(source, StagedFiles) else source, name, context)]
    table, sites = plain_table(sheets, name, context), {site.name for site in network.sites}
    rates = read_spot_rates(table, sites, context) if name == "spot_rates" else []
    later = MarketHistory.of(rates, read_index(table, context) if name == "market_index" else [])
    check_times(later, network.scenarios, {name: table}, context)
    _finish(network, {name: table}, None, context)
    added = lanes_for(rates, network.lanes, table.label, context)
    changed = network.with_lanes([*network.lanes, *added]).with_sites(end for a in added for end in a.route[:2] if end)
    changed = replace(changed, market=network.market.followed_by(later))
    is_a_log = follows_its_log(network)
    changed = with_log(changed, network.shipments, str(network.labels.period)) if is_a_log else changed.rebuilt()
    context.notices.append(f"{table.label}: {counted(len(later.spot_rates or later.index), 'row')} joined {name}.")
    note_effects(changed, context)
    return changed


def _kept(network: Network, options: ReadOptions) -> list[Answer]:
    if options.unit is not None and start_reading(options).lot != network.unit:
        raise UsageError(f"The plan is in lots of {network.unit}, and these files must be too. Leave out --unit.")
    if options.save_options:
        raise UsageError("--save-options concerns the whole network, so it belongs with its import. Leave it out.")
    return not_overruled(() if options.forget_options else network.provenance.kept_answers, options)


def _answers_for_demand(network: Network, options: ReadOptions) -> list[Answer]:
    if options.shortfall is not None:
        raise UsageError("--shortfall concerns the whole network, so it belongs with its import. Leave it out.")
    return [answer for answer in _kept(network, options) if answer[0] not in OF_THE_PLAN]


def _sheets(network: Network, source: Path | Any, context: Context) -> list[Sheet]:
    context.lot = context.lot or (None if network.unit == 1 else network.unit)
    if isinstance(source, str | os.PathLike):
        return demand_sheets(Path(source), context)
    if isinstance(source, StagedFiles):
        return demand_sheets(source.files[0], context)
    return frame_sources({"demand": source}, Context(ReadOptions())).sheets("demand")


def _under_other_demand(network: Network, source: Path | Any, context: Context) -> Network:
    context.aliases = {
        re.sub(r"\bP\d\d ", "", name): name for name in network.scenarios if re.search(r"\bP\d\d ", name)
    }
    sheets, trial = _sheets(network, source, context), Context(context.options)
    if follows_its_log(network) and all(is_log(sheet, trial) or is_log(sheet, trial, True) for sheet in sheets):
        other = _under_a_log(network, sheets, context)
    else:
        other = _under_a_table(network, sheets, context)
    kept = [answer for answer in context.options.answers() if answer in context.inherited]
    if applied := as_typed([a for a in kept if a in context.used or a[0] in ("period", "known-only")]):
        context.notices.insert(0, Message("read_with", whence="kept with the network", answers=applied))
    return other.described(
        Provenance(labels=network.labels, left_out=context.left_out, partial_periods=tuple(context.partial_periods))
    )


def _under_a_table(network: Network, sheets: Sequence[Sheet], context: Context) -> Network:
    table = demand_table(sheets, {site.name for site in network.sites}, network.lanes, context)
    table = products_of(table, network.products, context)
    demand = read_demand(table, network.sites, network.lanes, context)
    if network.has_origins and "from" not in table and not context.faults:
        problem = "it names no origins, though the network's own demand does"
        context.fault(sheets[0].label, problem, or_else("Add a from column", "map it with --column demand.from=HEADER"))
    _finish(network, {"demand": table}, demand, context)
    for what, present in (("changes", len(network.changes)), ("weights", network.is_weighted)):
        if present:
            context.notices.append(
                f"The stored {what} belong to the stored scenarios, and do not apply to this demand."
            )
    return Network.build(
        network.sites,
        network.lanes,
        *demand[:3],
        unit=network.unit,
        carriers=network.carriers,
        rules=network.rules,
        pairs=demand.pairs,
        pair_demand=demand.pair_demand,
        pair_supply=demand.pair_supply,
        shipments=network.shipments,
        market=network.market,
    )


def _under_a_log(network: Network, sheets: Sequence[Sheet], context: Context) -> Network:
    """Its rules stay, also those that would match no bid if only this log told who is an incumbent."""
    table, context.period = _log_table(network, sheets, context), network.labels.period
    log = read_log(table, context, [lane for lane in network.lanes if not is_as_paid(lane)])
    demand = demand_of_a_log(log, network.sites, table, context) if log else None
    _finish(network, {"shipments": table}, demand, context)
    assert demand is not None
    periods = replace(
        network,
        scenarios=tuple(demand.scenarios),
        weights=(),
        seasons=(),
        site_demand=demand.demand,
        supply=demand.supply,
        pairs=(),
        changes=no_changes(),
    )
    return replace(with_log(periods, log, str(context.period)), rules=network.rules)


def _log_table(network: Network, sheets: Sequence[Sheet], context: Context) -> Table:
    sites, carriers = {site.name for site in network.sites}, {*network.bids.carriers, *network.shipments.carriers}
    products = {*network.products, *filter(None, (route.product for route in network.shipments.routes))}
    return products_of(log_table(sheets, sites, carriers - {""}, context), products, context)


def _finish(network: Network, tables: Mapping[str, Table], demand: DemandRead | None, context: Context) -> None:
    """Asks where the files are in another unit or currency than the network."""
    ours = network.labels
    for column, label in (("", ours.quantity_unit), ("cost", ours.currency)):
        said = said_in(label or "")._replace(scale=Fraction(1))
        context.mentions.insert(0, Mention(column, "", "the stored network", said._replace(rest=())))
    context.period = context.period or (ours.period if demand is None else None)
    period = finish_reading(tables, demand, context, is_whole=False).period
    if period and ours.period and period != ours.period:
        context.notices.append(
            f"Each scenario of this demand is a {period}, but the plan's loads are for a {ours.period}."
        )


def _bid_sheets(source: Path | StagedFiles, context: Context) -> list[Sheet]:
    """None unless each of its files is one. A carrier may have added sheets of its own to its workbook."""
    with suppress(InputError):
        if isinstance(source, Path) and source.is_file():
            source = StagedFiles((StagedFile(source.name, source),))
        sources = folder_sources(source, context)
        sheets = Candidates(sources, MOST_BYTES_OF_A_BID_SHEET).sheets
        found = {name: sheet for name, sheet in sheets.items() if is_bid_sheet(sheet)}
        files = {name.partition(":")[0] for name in found}
        if not sources.found and (sources.kind == "sheet" or files >= sources.items.keys()):
            return list(found.values())
    return []


def _with_bids(network: Network, source: Path | StagedFiles, context: Context) -> Network:
    context.lot = context.lot or (None if network.unit == 1 else network.unit)
    copies = returned_copies(_bid_sheets(source, context), context)
    if not (filled := [copy.bids for copy in copies if len(copy.bids)]) and not copies:
        refuse(str(source), "no bid sheet has been filled in", "Give the copies that the carriers returned")
    offered: list[Lane] = []
    if filled:
        table = with_terms_of_carriers(lanes_table((), filled, lambda _: [], context), context)
        table = products_of(table, network.products, context)
        table = table.with_column("carrier", in_one_spelling(table["carrier"], network.bids.carriers, context, True))
        for end in ("from", "to"):
            look_up(table[end], {site.name: 0 for site in network.sites}, "a site of this network", context)
        offered = read_lanes(table, context)
        _finish(network, {"lanes": table}, None, context)
    context.finish()

    meant = known_carriers((copy.carrier for copy in copies), network.bids.carriers, context)

    def is_replaced(lane: Lane) -> bool:
        own = (
            c for c in copies if lane.carrier and squashed(meant.get(c.carrier, c.carrier)) == squashed(lane.carrier)
        )
        return lane.contract and lane.signed is None and any(copy.covers(lane.route) for copy in own)

    kept = [lane for lane in network.lanes if not is_replaced(lane)]
    for carrier, count in Counter(lane.carrier for lane in network.lanes if is_replaced(lane)).items():
        context.notices.append(f"{carrier}: these bids replace {counted(count, 'earlier bid')}.")
    taken = {lane.name for lane in kept}
    offered = [msgspec.structs.replace(a, name=f"{a.name} (new)") if a.name in taken else a for a in offered]
    changed = network.with_lanes([*kept, *offered]).rebuilt()
    if lost := [rule.name for rule in network.rules if rule not in changed.rules]:
        context.notices.append(f"These rules match no bid any more, and were dropped: {some(lost)}.")
    return changed
