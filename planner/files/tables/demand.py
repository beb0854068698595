"""The demand table: one row for each scenario and site, dated history, or a grid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.files.context import Context, column_choices, refuse, shown
from planner.files.formats.sheet import Sheet
from planner.files.tables.grid import find_grid
from planner.files.tables.headers import Table, find_table, refuse_headers
from planner.files.tables.origins import origins_bind
from planner.files.tables.totals import without_hidden_totals
from planner.files.values.amounts import down, read_quantities, up
from planner.files.values.cells import Cells
from planner.files.values.dates import period_names
from planner.files.vocabulary import is_totals_label
from planner_db.records.amounts import MOST_CELLS, MOST_SCENARIOS, UNSET
from planner_db.records.errors import Choice
from planner_db.records.network import Ints, Pair
from planner_db.records.tables import Lane, Site


class Demand(NamedTuple):
    """As in `Network.build`. The arrays' columns are the sites, and the pairs, in the order given."""

    scenarios: list[str]
    demand: Ints
    supply: Ints
    pairs: list[Pair]
    pair_demand: Ints | None = None


class _Records(NamedTuple):
    scenario: Cells
    site: Cells
    demand: Cells
    origin: Cells | None = None
    supply: Cells | None = None
    year: Cells | None = None


def read_demand(sheet: Sheet, known: Sequence[Site], lanes: Sequence[Lane], context: Context) -> Demand:
    sites = {site.name: i for i, site in enumerate(known)}
    suppliers = {site.name for site in known if site.supply}
    if (table := find_table(sheet, "demand", context)) is not None:
        giving = table["supply"].where(lambda text: bool(text.strip("0.,")))
        suppliers |= set(table["site"].keep(giving).distinct.values())
        if not origins_bind(table["from"], suppliers, known, lanes, context):
            table = replace(table, positions={c: i for c, i in table.positions.items() if c != "from"})
        records = _rows(table, sites, context)
    elif (grid := find_grid(sheet, sites, context)) is not None:
        binding = grid.origins is not None and origins_bind(grid.origins, suppliers, known, lanes, context)
        records = _Records(*grid[:3], grid.origins if binding else None)
    else:
        refuse_headers(sheet, "demand", context)
    if not len(records.site.rows):
        refuse(sheet.label, "it has no demand", "Give at least one scenario")
    records.scenario.check_names(context, "scenario")
    records.site.check_names(context, "site")
    names, scenario = _scenarios(records, context)
    _require_size(len(names), len(sites), "sites", sheet)
    columns = look_up(records.site, sites, "a site in lanes or sites", context)
    pairs: list[Pair] = []
    if records.origin is not None:
        pairs, columns = _pairs(records.origin, columns, sites, context)
        _require_size(len(names), len(pairs), "pairs", sheet)
    shape = len(names), len(sites if records.origin is None else pairs)

    # Records with a fault go to a spare last slot, so that their amounts are still checked.
    size = shape[0] * shape[1]
    slots = np.where((scenario < 0) | (columns < 0), size, scenario * shape[1] + columns)
    demand = read_quantities(records.demand.zeroing("-"), context, up, slots=slots, size=size + 1)[:size]
    supply = np.full(size, UNSET)
    if records.supply is not None:
        supply = read_quantities(records.supply, context, down, limit=True, slots=slots, size=size + 1)[:size]
    if context.options.period is None:
        _note_repeats(records.site, slots, size, context)
    demand, supply = np.maximum(demand, 0).reshape(shape), supply.reshape(shape)
    kept = without_hidden_totals(names, scenario, demand, records.scenario, table is None, context)
    names = [names[i] for i in kept]
    if records.origin is None:
        return Demand(names, demand[kept], supply[kept], [])
    nothing = np.zeros((len(names), len(sites)), dtype=np.int64)
    return Demand(names, nothing, nothing + UNSET, pairs, demand[kept])


def _require_size(scenarios: int, columns: int, what: str, sheet: Sheet) -> None:
    if scenarios > MOST_SCENARIOS or scenarios * columns > MOST_CELLS:
        limits = f"Keep to {MOST_SCENARIOS:,} scenarios and to {MOST_CELLS:,} scenarios times {what}"
        refuse(sheet.label, f"{scenarios:,} scenarios for {columns:,} {what} pass a limit", limits)


def _pairs(origins: Cells, destinations: Ints, sites: dict[str, int], context: Context) -> tuple[list[Pair], Ints]:
    """The pairs that occur, and each record's number among them, or -1."""
    origins.check_names(context, "origin in every row or in none")
    starts = look_up(origins, sites, "a site in lanes or sites", context)
    sound = (starts >= 0) & (destinations >= 0)
    codes, numbers = np.unique((starts * len(sites) + destinations)[sound], return_inverse=True)
    columns, names = np.full(len(starts), -1), list(sites)
    columns[sound] = numbers
    return [(names[code // len(sites)], names[code % len(sites)]) for code in codes.tolist()], columns


def look_up(cells: Cells, known: dict[str, int], what: str, context: Context) -> Ints:
    """Each record's number in `known`, or -1 with a fault."""
    found = {code: known[text] for code, text in cells.distinct.items() if text in known}
    problems = {
        code: (
            f"{shown(text)} is not {what}{context.suggest(text, known)}",
            "Correct the name, or add it there",
        )
        for code, text in cells.distinct.items()
        if code not in found
    }
    cells.report(context, problems)
    return cells.spread(found, -1)


def _rows(table: Table, sites: dict[str, int], context: Context) -> _Records:
    columns, period = table.positions, context.options.period
    if "demand" not in columns and ("supply" not in columns or sum(map(bool, table.header)) > len(columns)):
        refuse(
            table.sheet.label,
            "there is no demand column",
            "Rename its header, or map it with --column demand=HEADER",
            column_choices("demand", "demand", table.header),
        )
    when = "date" if "date" in columns and (period or "scenario" not in columns) else "scenario"
    if when == "date" and period is None:
        problem = "these are dates, not scenarios"
        refuse(
            f"{table.sheet.label}, column {table[when].title}",
            problem,
            "Sum them with --period day, week or month",
            [Choice(f"One scenario a {length}", "period", length) for length in ("week", "month", "day")],
        )
    if unused := [table[c].title for c in ("scenario", "date") if c in columns and c != when]:
        context.notices.append(f"{table.sheet.label}: ignored columns: {unused[0]!r}.")
    if not context.options.keep_totals:
        table = _without_totals(table, when, sites, context)
    year = table["year"] if "year" in columns and period is None else None
    return _Records(
        table[when], table["site"], table["demand"], table["from"] if "from" in columns else None, table["supply"], year
    )


def _without_totals(table: Table, when: str, sites: dict[str, int], context: Context) -> Table:
    totals = table["site"].where(lambda name: name not in sites and is_totals_label(name))
    totals |= table[when].where(is_totals_label) | table["year"].where(is_totals_label)
    totals |= table.labelled_totals(table["site"].blank | table[when].blank)
    table = table.without(totals, context) if totals.any() else table
    for position in set(range(len(table.header))) - set(table.positions.values()):
        cells = Cells(table.sheet, table.rows, position, table.header[position] or None)
        suspect = cells.where(lambda text: len(text) < 16 and is_totals_label(text))
        for record in cells.faulty(suspect) if not suspect.all() else ():
            remedy = "Delete the row, or pass --keep-totals if it is real demand"
            context.fault(cells.place(record), "the row looks like a subtotal of others", remedy)
    return table


def _scenarios(records: _Records, context: Context) -> tuple[list[str], Ints]:
    """The names, and each record's number among them."""
    cells, period = records.scenario, context.options.period
    labels = cells.distinct if period is None else period_names(cells, period, context)
    index: dict[str, int] = {}
    numbers = cells.spread({code: index.setdefault(label[:], len(index)) for code, label in labels.items()}, -1)
    if records.year is None or (numbers < 0).any():
        return list(index), numbers
    # Week 5 of two years is two scenarios.
    records.year.check_names(context, "year")
    _, firsts, pairs = np.unique(numbers * len(cells.sheet.texts) + records.year.codes, True, True)
    index = {}
    merged = [index.setdefault(f"{records.year.text(i)} {cells.text(i)}", len(index)) for i in firsts.tolist()]
    return list(index), np.array(merged)[pairs]


def _note_repeats(sites: Cells, slots: Ints, size: int, context: Context) -> None:
    counts = np.bincount(slots, minlength=size + 1)[:size]
    if counts.max(initial=0) > 1:
        first, second = sites.rows[slots == counts.argmax()][:2] + 1
        context.notices.append(
            f"{sites.sheet.label}: {int((counts[counts > 1] - 1).sum()):,} repeated scenario-site rows were summed "
            f"(rows {first} and {second}, for one)."
        )
