"""The sites table, and the sites that only lanes mention."""

from collections import defaultdict

from planner.files.context import Context
from planner.files.formats.sheet import Sheet
from planner.files.tables.headers import require_table
from planner.files.tables.lanes import report_repeats
from planner.files.values.amounts import defaulted, down, optional, read_money, read_quantities
from planner.files.values.cells import Cells
from planner.files.values.numbers import read_numbers
from planner.files.vocabulary import is_totals_label
from planner.presenting.words import some
from planner_db.records.checks import site_breaches
from planner_db.records.network import Lane, Site


def read_sites(sheet: Sheet | None, lanes: list[Lane], context: Context) -> list[Site]:
    on_lanes = ({lane.origin for lane in lanes} | {lane.destination for lane in lanes}) - {""}
    described = [] if sheet is None else _described(sheet, on_lanes, context)
    sites = {name: Site(name) for name in on_lanes} | {site.name: site for site in described if site.name}
    spellings = defaultdict(list)
    for name in sites:
        spellings[" ".join(name.casefold().split())].append(name)
    if alike := sorted(sorted(names) for names in spellings.values() if len(names) > 1):
        context.notices.append(f"These are different sites, though only case or spacing differs: {some(alike)}.")
    return list(sites.values())


def _described(sheet: Sheet, on_lanes: set[str], context: Context) -> list[Site]:
    table = require_table(sheet, "sites", context)
    if not context.options.keep_totals:
        table = table.without(table["site"].where(lambda name: name not in on_lanes and is_totals_label(name)), context)
    table["site"].check_names(context, "site's name")
    table["region"].check_names(context)
    names = table["site"].texts()
    sites = list(
        map(
            Site,
            names,
            defaulted(read_quantities(table["supply"], context, down, limit=True), 0),
            optional(read_money(table["unmet_cost"], context)),
            _degrees(table["lat"], context),
            _degrees(table["lon"], context),
            [region or None for region in table["region"].texts()],
        )
    )
    for record, site in enumerate(sites):
        for column, problem, remedy in site_breaches(site):
            context.fault(table[column].place(record), problem, remedy)
    report_repeats(table["site"], names, "site", context)
    if on_lanes and (lonely := [name for name in names if name and name not in on_lanes]):
        hint = context.suggest(lonely[0], on_lanes - set(names))
        context.notices.append(f"{sheet.label}: no lane touches {some(lonely)}{hint}.")
    return sites


def _degrees(cells: Cells, context: Context) -> list[float | None]:
    # A cell that was reported counts as 0, so that its partner is not reported as alone.
    values = dict.fromkeys(cells.distinct, 0.0)
    values |= {code: float(value) + 0.0 for code, value in read_numbers(cells, "degrees", context).items()}
    return list(map(values.get, cells.codes.tolist()))
