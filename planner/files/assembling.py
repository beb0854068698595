"""Reads a source's tables in turn, and puts them together as a `Network`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Literal, TypeVar, get_args, get_origin, get_type_hints

import msgspec

from planner.files.ambiguity.agreement import agreed_labels, period_of
from planner.files.ambiguity.dead_ends import check_dead_ends
from planner.files.ambiguity.unused_columns import audit
from planner.files.context import Context, shown
from planner.files.formats.sheet import Sheet
from planner.files.headings import LIMITS, heading_words
from planner.files.layouts.headers import first_rows, note_ignored, require_table
from planner.files.layouts.matching import match_headers
from planner.files.layouts.matrix import names_in
from planner.files.layouts.table import Table
from planner.files.options import Answer, ReadOptions
from planner.files.remembering import as_typed, lasting, not_overruled
from planner.files.sources import BID_SHEETS, Sources
from planner.files.table_detection import ask_about_a_table_of_supply
from planner.files.tables.bid_sheets import returned_copies
from planner.files.tables.carriers import read_carriers
from planner.files.tables.changes import read_changes
from planner.files.tables.demand import DemandRead, demand_table, read_demand
from planner.files.tables.lanes import lanes_table, read_lanes
from planner.files.tables.market import check_times, lanes_for, note_effects, read_index, read_spot_rates
from planner.files.tables.products import check_sharing, with_products, with_terms_of_carriers
from planner.files.tables.records import plain_table
from planner.files.tables.rules import read_rules
from planner.files.tables.scenarios import read_scenarios
from planner.files.tables.shipments import demand_of_a_log, log_table, note_added_up, read_log
from planner.files.tables.sites import read_sites, with_implied_supply
from planner.files.vocabulary import HEADERS
from planner_domain.amounts import UNSET
from planner_domain.errors import InputError, UsageError
from planner_domain.log_demand import with_log
from planner_domain.market import MarketHistory
from planner_domain.messages import Message
from planner_domain.network import Network, no_changes
from planner_domain.provenance import Labels, Provenance
from planner_domain.rules import Bids
from planner_domain.shipments import NO_SHIPMENTS, ShipmentLog
from planner_domain.sparse import SparseTable
from planner_domain.tables import RECORDS, Lane

T = TypeVar("T")
SETTINGS = "planner_settings"
_UNUSED = {
    "column": "no table has the header {value!r}",
    "where": "no table has the header {name!r}",
    "ignore": "no table has that header",
    "scale": "no column of figures that is read has the header {name!r}",
    "convert": "no header or column says that anything is in {name!r}",
    "keep-period": "no grid has that header, or it is a period anyway",
    "valid-on": "the lanes have no column such as Valid from or Valid to",
    "contracts": "no lanes come from a file or sheet of that name",
    "table": "it is gone, and several others may have taken its place",
    "rename": "no table has the name {name!r}",
}


def start_reading(given: ReadOptions, earlier: Sequence[Answer] = ()) -> Context:
    """With options that are checked, and laid over the `earlier` ones."""
    options = ReadOptions().answered([*earlier, *given.answers()])
    for name, hint in get_type_hints(ReadOptions).items():
        allowed = [word for kind in get_args(hint) if get_origin(kind) is Literal for word in get_args(kind)]
        if allowed and getattr(options, name) not in (None, *allowed):
            raise UsageError(f"{name} must be one of {', '.join(allowed)}.")
    known = {
        f"{prefix}{column}" for t, words in HEADERS.items() for column in words.values() for prefix in ("", f"{t}.")
    }
    for target in options.columns.keys() - known:
        plain = sorted(name for name in known - {"setting", "value"} if "." not in name)
        raise UsageError(f"--column {target}: there is no such column. The columns are {', '.join(plain)}.")
    for table in options.tables.keys() - RECORDS.keys():
        raise UsageError(f"--table {table}: there is no such table. The tables are {', '.join(RECORDS)}.")
    lot = None if options.unit is None else _lot(str(options.unit))
    if options.unit is not None and lot is None:
        raise UsageError(
            Message(
                "out_of_range", option="unit", expects="must be a number from 0.000001 to 1000000000, such as 0.5 or 24"
            )
        )
    if options.shortfall is not None and not _is_share(str(options.shortfall)):
        expects = "must be a share of the rate from 0 to 1, such as 0.5; 1 is take-or-pay"
        raise UsageError(Message("out_of_range", option="shortfall", expects=expects))
    for name, label in (("currency", options.currency), ("quantity_unit", options.quantity_unit)):
        if label is not None and not (label.strip() and label.isprintable() and len(label) <= 30):
            expects = "must be a word of up to 30 characters, such as EUR or pallets"
            raise UsageError(Message("out_of_range", option=name, expects=expects))
    return Context(options, lot, inherited=frozenset(earlier))


def read_tables(sources: Sources, context: Context) -> Network:
    def attempt(step: Callable[[], T]) -> T | None:
        """A table that cannot be read must not hide the faults of the others."""
        try:
            return step()
        except InputError as error:
            if error.faults == tuple(dict.fromkeys(context.faults)):
                raise
            context.faults += error.faults
            return None

    def optional(name: str, read: Callable[[Table], T], *needed: str) -> T | None:
        """A sheet of this name without any of the `needed` columns is someone's notes or list of contacts."""
        sheets = []
        for sheet in attempt(lambda: sources.sheets(name)) or ():
            if len(sheet.filled_rows()) < 2:
                notice = f"{sheet.label} has no rows, so the plan is made without {name}."
                context.notices += [] if sources.is_template else [notice]
            elif not needed or any(_has_terms(sheet.row(row), name, needed, context) for row in first_rows(sheet)):
                sheets.append(sheet)
            else:
                context.notices.append(f"{sheet.label}: ignored, since it has no {' or '.join(needed)} column.")
        if not sheets or (table := attempt(lambda: plain_table(sheets, name, context))) is None:
            return None
        tables[name] = table
        return attempt(lambda: read(table))

    given, tables = lasting(context.options), dict[str, Table]()
    for sheet in sources.sheets(SETTINGS):
        _read_settings(sheet, context)
    is_from_a_log = "demand" not in sources
    rates = attempt(lambda: _rates(sources, context))
    lanes: list[Lane] | None = None if "lanes" in sources or context.faults else []
    if rates is not None:
        lanes = attempt(partial(read_lanes, rates, context))
    ends = {end for lane in lanes or () for end in (lane.origin, lane.destination)}
    spot_rates = optional("spot_rates", lambda table: read_spot_rates(table, ends, context)) or []
    market = MarketHistory.of(spot_rates, optional("market_index", lambda table: read_index(table, context)) or [])
    of_rates = [Lane("", a, b, 0) for a, b in {rate.route[:2] for rate in spot_rates}]
    described = optional("sites", lambda table: read_sites(table, [*(lanes or []), *of_rates], context))
    sites, listed, stated = described or read_sites(None, [*(lanes or []), *of_rates], context)
    # Without lanes no site is known, but the questions about the demand's columns need not wait for that.
    names = {site.name for site in sites} if lanes else set().union(*map(names_in, sources.beside("lanes")))
    bidders = Bids(lanes or ()).carriers
    if is_from_a_log:
        needs = attempt(lambda: log_table(sources.sheets("shipments"), names, bidders, context))
    else:
        needs = attempt(lambda: demand_table(sources.sheets("demand"), names, lanes or [], context))
    if needs is not None:
        offers, needs = with_products(rates, needs, context)
        if offers is not None and lanes and "product" in offers:
            lanes = attempt(partial(read_lanes, offers, context))
        rates = offers
    if spot_rates and lanes is not None:  # only now are the lanes' products known
        lanes += lanes_for(spot_rates, lanes, tables["spot_rates"].label, context)
    demand, log = None, NO_SHIPMENTS
    if needs is not None and lanes is not None and is_from_a_log:
        log = attempt(lambda: read_log(needs, context, lanes)) or log
        demand = demand_of_a_log(log, sites, needs, context) if log else None
    elif needs and lanes:
        demand = attempt(lambda: read_demand(needs, sites, lanes, context))
    tables = {table.name: table for table in (rates, needs) if table is not None} | tables
    if demand is None or lanes is None:
        finish_reading(tables, None, context)
        raise InputError(dict.fromkeys(context.faults))
    if "shipments" in sources and not is_from_a_log:
        log = attempt(lambda: _log_beside_demand(sources, rates, names, bidders, context)) or log
    names |= log.sites
    changes = optional("changes", lambda table: read_changes(table, demand.scenarios, lanes, context))
    listed_terms = optional("scenarios", lambda t: read_scenarios(t, demand.scenarios, context), "weight", "season")
    carriers = rules = None
    if is_from_a_log and not any(lane.contract for lane in lanes):
        waiting = [table for table in ("carriers", "rules") if table in sources]
        context.notices += [f"There are no bids yet, so the {table} play no part." for table in waiting]
    elif "carriers" in sources or "rules" in sources:
        terms = "min_award", "fee", "group", "acceptance"
        carriers = optional("carriers", lambda table: read_carriers(table, Bids(lanes), context), *terms)
        bids = Bids(lanes, carriers or (), log)
        rules = optional("rules", lambda table: read_rules(table, names, bids, context), "measure", "min", "max")
    if demand.lacks_supply and not any(site.supply for site in sites):
        stated |= {site.name for site, said in zip(sites, (demand.supply != UNSET).any(axis=0), strict=True) if said}
        sites = with_implied_supply(sites, stated, lanes, context)
        if not context.faults and demand.sinks(sites) <= {site.name for site in sites if site.supply}:
            problem = "its lanes only leave the sites that have demand, so each would supply itself for nothing"
            context.fault(tables["lanes"].label, problem, "Check which column is from and which is to")
        if "sites" not in sources:
            ask_about_a_table_of_supply(sources, context)
    labels = finish_reading(tables, demand, context)
    network = Network(
        tuple(sites),
        tuple(lanes),
        tuple(demand.scenarios),
        demand.demand,
        demand.supply,
        no_changes() if changes is None else changes,
        context.unit,
        tuple(scenario.weight for scenario in listed_terms or ()),
        tuple(carriers or ()),
        tuple(rules or ()),
        tuple(demand.pairs),
        demand.pair_demand or SparseTable.empty(len(demand.scenarios)),
        pair_supply=demand.pair_supply,
        shipments=log,
        seasons=tuple(scenario.season for scenario in listed_terms or ()),
        market=market,
    )
    check_times(market, demand.scenarios, tables, context)
    network = with_log(network, log, str(labels.period)) if is_from_a_log else network.with_sites(log.sites).rebuilt()
    if rates is not None:
        check_sharing(network, rates, lanes, context)
        check_dead_ends(network, listed | demand.listed, rates.label, context)
    note_added_up(log, network, context)
    note_effects(network, context)
    context.finish()
    exported = not_overruled(context.exported.read_options, context.options) if context.exported else []
    answers = (*exported, *(answer for answer in given if answer[0] != "accepted" or answer in context.used))
    read = tuple(tally.finished() for tally in context.tallies if tally.table != SETTINGS and tally.rows)
    return network.described(
        Provenance(
            labels=labels,
            tables=read,
            read_options=answers,
            left_out=context.left_out,
            is_audited=True,
            partial_periods=tuple(context.partial_periods),
        )
    )


def _rates(sources: Sources, context: Context) -> Table | None:
    """None if there are only bid sheets, and no bid in them."""
    returned = [copy.bids for copy in returned_copies(sources.sheets(BID_SHEETS), context) if len(copy.bids)]
    if "lanes" not in sources and not returned:
        return None
    return with_terms_of_carriers(lanes_table(sources.sheets("lanes"), returned, sources.beside, context), context)


def _log_beside_demand(
    sources: Sources, rates: Table | None, sites: set[str], carriers: set[str], context: Context
) -> ShipmentLog:
    """It only tells what was paid and who hauled. Unless `--table` names it, a fault in it is only a notice."""
    own = replace(
        context,
        faults=[],
        notices=[],
        tallies=[],
        partial_periods=[],
        mentions=[m for m in context.mentions if m.said.currency],
    )
    try:
        table = with_products(rates, log_table(sources.sheets("shipments"), sites, carriers, own), own)[1]
        log = read_log(table, own)
        own.mentions = [mention for mention in own.mentions if mention.column != "units"]
        finish_reading({"shipments": table}, None, own)
    except InputError as error:
        if "shipments" in context.options.tables or context.exported:
            raise
        context.note(
            f"{error.faults[0].place}: {error.faults[0].problem}. The shipments were not read.", "name_the_log"
        )
        return NO_SHIPMENTS
    context.notices += own.notices
    context.tallies += own.tallies
    return log


def finish_reading(
    tables: Mapping[str, Table], demand: DemandRead | None, context: Context, is_whole: bool = True
) -> Labels:
    """Asks what only all tables together can show, and ends the reading if it has faults."""
    if demand is not None:
        context.peak = float(int(demand.totals.max(initial=0)) * context.unit)
        context.period = period_of(demand.scenarios, demand.period, context)
        if not context.peak:
            context.notices.append(f"{tables['demand'].label}: all of its demand is 0.")
    audit(tables, context)
    labels = agreed_labels(context)
    for table in tables.values():
        note_ignored(table, context)
    if demand is not None:
        _report_unused_options(context, is_whole=is_whole)
    context.finish()
    return labels


def _report_unused_options(context: Context, *, is_whole: bool) -> None:
    """An option from an earlier time that finds no use is no fault."""
    for answer in context.options.answers():
        option, text = answer
        if option not in _UNUSED or answer in context.used or (option == "table" and not is_whole):
            continue
        name, _, value = text.partition("=")
        problem = _UNUSED[option].format(name=name.removesuffix("!"), value=value)
        # Without its table, or without its kind, a plan would be made of what is left.
        is_needed = option == "table" or (
            option == "contracts" and context.inherited >= {("contracts", c) for c in context.options.contracts}
        )
        if answer not in context.inherited:
            context.fault(f"--{option} {text}", problem, "Check its spelling")
        elif is_needed and is_whole:
            context.fault(f"--{option} {text}", problem, f"Name the one that has taken its place, with --{option}")
        elif is_whole:
            context.notices.append(Message("answer_idle", answers=as_typed([answer]), why=problem))


def _has_terms(header: list[str], table: str, needed: Sequence[str], context: Context) -> bool:
    """A carrier's `Capacity` is none of our columns, and must not pass unseen."""
    found = match_headers(header, table, context).keys()
    return bool(found & needed or ("carrier" in found and any(LIMITS & heading_words(title) for title in header)))


def _is_share(text: str) -> bool:
    return re.fullmatch(r"[0-9]?\.?[0-9]{1,30}([eE]-[0-9]{1,2})?", text) is not None and Decimal(text) <= 1


def _lot(text: str) -> Decimal | None:
    plain = re.fullmatch(r"[0-9]{0,10}\.?[0-9]{1,12}(E[+-]?[0-9])?", text)
    return Decimal(text) if plain and Decimal("1e-6") <= Decimal(text) <= 10**9 else None


def _read_settings(sheet: Sheet, context: Context) -> None:
    """What `planner export` adds so that its files read back as they were."""
    table, labels, kept = require_table(sheet, SETTINGS, context), Labels(), []
    for record, (name, value) in enumerate(zip(table["setting"].texts(), table["value"].texts(), strict=True)):
        if name == "lot" and (lot := _lot(value)) is not None:
            context.earlier_lot = lot
        elif name in Labels.__struct_fields__:
            labels = msgspec.structs.replace(labels, **{name: value or None})
        elif name.startswith("kept ") and _is_answer(answer := (name.removeprefix("kept "), value)):
            kept.append(answer)
        elif value == "keep" and name in ("names", "rules"):
            context.options = context.options.answered([("accepted", name), ("accepted", "carriers")])
        elif (name, value) == ("totals", "keep"):
            context.options = replace(context.options, keep_totals=True)
        else:
            problem = f"{shown(f'{name} {value}')} is not a setting"
            context.fault(table["setting"].place(record), problem, "Delete the row")
    context.exported = Provenance(labels=labels, read_options=tuple(kept))


def _is_answer(answer: Answer) -> bool:
    try:
        start_reading(ReadOptions(), [answer])
    except UsageError:
        return False
    return True
