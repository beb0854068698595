"""The sites table, and the sites that only lanes mention."""

from collections import defaultdict

import msgspec

from planner.files.context import Context
from planner.files.formats.sheet import Sheet
from planner.files.tables.headers import require_table
from planner.files.tables.records import read_records, report_repeats
from planner.files.vocabulary import is_totals_label
from planner.presenting.words import some
from planner_db.records.amounts import UNLIMITED
from planner_db.records.checks import site_breaches
from planner_db.records.network import Lane, Site


def read_sites(sheet: Sheet | None, lanes: list[Lane], context: Context) -> tuple[list[Site], set[str]]:
    """All sites, and the names of those whose supply is not blank."""
    on_lanes = ({lane.origin for lane in lanes} | {lane.destination for lane in lanes}) - {""}
    described, stated = ([], set()) if sheet is None else _described(sheet, on_lanes, context)
    sites = {name: Site(name) for name in on_lanes} | {site.name: site for site in described if site.name}
    spellings = defaultdict(list)
    for name in sites:
        spellings[" ".join(name.casefold().split())].append(name)
    if alike := sorted(sorted(names) for names in spellings.values() if len(names) > 1):
        context.notices.append(f"These are different sites, though only case or spacing differs: {some(alike)}.")
    return list(sites.values()), stated


def with_implied_supply(sites: list[Site], stated: set[str], lanes: list[Lane], context: Context) -> list[Site]:
    """For a network without any supply. A site that was given a supply of 0 keeps it."""
    senders = {lane.origin for lane in lanes} - {lane.destination for lane in lanes} - stated
    if senders:
        context.notices.append(
            f"No site has any supply, so it is unlimited at the sites that lanes only leave: {some(sorted(senders))}."
        )
    return [msgspec.structs.replace(site, supply=UNLIMITED) if site.name in senders else site for site in sites]


def _described(sheet: Sheet, on_lanes: set[str], context: Context) -> tuple[list[Site], set[str]]:
    table = require_table(sheet, "sites", context)
    if not context.options.keep_totals:
        table = table.without(table["site"].where(lambda name: name not in on_lanes and is_totals_label(name)), context)
    sites = read_records(Site, table, context)
    names = [site.name for site in sites]
    for record, site in enumerate(sites):
        for column, problem, remedy in site_breaches(site):
            context.fault(table[column].place(record), problem, remedy)
    report_repeats(table["site"], names, "site", context)
    if on_lanes and (lonely := [name for name in names if name and name not in on_lanes]):
        hint = context.suggest(lonely[0], on_lanes - set(names))
        context.notices.append(f"{sheet.label}: no lane touches {some(lonely)}{hint}.")
    return sites, {name for name, blank in zip(names, table["supply"].blank, strict=True) if not blank}
