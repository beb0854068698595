"""The demand table: one row for each scenario and site, dated history, or a grid."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.files.ambiguity.appearance import as_shown
from planner.files.ambiguity.evidence import Suspect
from planner.files.ambiguity.measures import in_one_measure
from planner.files.ambiguity.namesakes import as_the_lanes_call_them, with_namesakes_apart
from planner.files.ambiguity.other_times import ask_about_new_year, with_years
from planner.files.ambiguity.repeats import without_repeats
from planner.files.ambiguity.spelling import check_scenarios_alike, renamed
from planner.files.context import Context, blank, column_choices, or_else, refuse
from planner.files.file_names import SHEET
from planner.files.formats.sheet import Sheet
from planner.files.layouts.table import Table, first_texts, joined
from planner.files.options import WHICH
from planner.files.tables.demand_layout import ONLY_SCENARIO, demand_rows
from planner.files.tables.origins import origins_bind
from planner.files.tables.products import UNSPECIFIED
from planner.files.tables.returns import netted, split_by_sign
from planner.files.tables.sheet_names import with_their_periods
from planner.files.tables.totals import without_hidden_totals
from planner.files.tables.unserved import ask_about_unknown_sites, unserved_records
from planner.files.units import said_in
from planner.files.values.amounts import down, read_quantities, up
from planner.files.values.cells import Cells, Mask
from planner.files.values.dates import day_of_number, period_names
from planner.formats import some
from planner.periods.dates import date_readings
from planner.periods.labels import numbered_in_order
from planner_domain.amounts import MOST_CELLS, MOST_SCENARIOS, UNSET
from planner_domain.messages import Message
from planner_domain.network import Ints
from planner_domain.provenance import UNSERVED
from planner_domain.sparse import SparseTable, taken, uniform
from planner_domain.tables import Lane, Route, Site

MOST_NUMBERED = 600


class DemandRead(NamedTuple):
    """As in `Network.build`. The arrays' columns are the sites, and the pairs, in the order given.

    `period` is what the header of the scenarios calls one, and `listed` are the sites that have a row.
    """

    scenarios: list[str]
    demand: Ints
    supply: Ints
    pairs: list[Route]
    pair_demand: SparseTable | None
    period: str | None
    listed: set[str]
    pair_supply: Ints | None = None

    @property
    def lacks_supply(self) -> bool:
        """Whether it needs some, and has none."""
        if any(pair.origin for pair in self.pairs):
            return False
        has_some = (self.supply > 0).any() or (self.pair_supply is not None and (self.pair_supply > 0).any())
        return bool(self.totals.any() and not has_some)

    @property
    def totals(self) -> Ints:
        """Of each scenario."""
        return np.asarray((self.demand if self.pair_demand is None else self.pair_demand).sum(axis=1))

    def sinks(self, sites: Sequence[Site]) -> set[str]:
        """The names of those of its `sites` that have demand."""
        if self.pair_demand is None:
            return {sites[i].name for i in np.flatnonzero(self.demand.any(axis=0)).tolist()}
        return {self.pairs[i].destination for i in self.pair_demand.columns.tolist()}


def demand_table(sheets: Sequence[Sheet], sites: Set[str], lanes: Sequence[Lane], context: Context) -> Table:
    """The rows that count, in one measure."""
    routes = cache(lambda: {(lane.origin, lane.destination) for lane in lanes})
    tables = [as_shown(demand_rows(sheet, sites, routes, context), sheet, context) for sheet in sheets]
    tables = with_their_periods(tables, [sheet.name for sheet in sheets], context)
    table = joined([_with_a_scenario(table, len(tables) > 1, context) for table in tables])
    if not len(table):
        refuse(table.label, "it has no demand", "Give at least one scenario")
    labels = table["scenario"].distinct.values()
    if ("period", context.options.period) in context.inherited and not any(
        date_readings(t) or day_of_number(t) for t in labels
    ):
        context.options = replace(context.options, period=None)
    table = renamed(as_the_lanes_call_them(with_namesakes_apart(table, context), sites), context)
    table = with_years(table, context) if context.options.period is None else table.without_column("year")
    ask_about_new_year(table, context)
    return split_by_sign(in_one_measure(without_repeats(table, context), context), context)


def read_demand(table: Table, known: Sequence[Site], lanes: Sequence[Lane], context: Context) -> DemandRead:
    sites = {site.name: i for i, site in enumerate(known)}
    if table["demand"].blank.all() and table["supply"].blank.all() and not context.exported:
        place = f"{table.label}, column {table['demand'].title}"
        refuse(place, "it is blank in every row", or_else("Fill it in", "name another with --column demand=HEADER"))
    giving = table["supply"].where(lambda text: bool(text.strip("0.,")))
    suppliers = {site.name for site in known if site.supply} | set(table["site"].keep(giving).distinct.values())
    if not origins_bind(Suspect(table["from"], table, context), suppliers, known, lanes):
        table = replace(table.without_column("from"), settled=(*table.settled, table["from"]))
    table["scenario"].check_names(context, "scenario")
    table["site"].check_names(context, "site")
    names, scenario = _scenarios(table, context)
    if context.options.period is None and not context.exported and len(names) < MOST_NUMBERED:
        names = _in_fiscal_order(names, scenario, table.label, context)
    require_size(len(names), len(sites), "sites", table)
    if context.options.known_only:  # a period keeps its place, even if nothing is left of it
        unserved = unserved_records(table, sites, suppliers, lanes, names, scenario, context)
        table, scenario = table.without(unserved, UNSERVED, None), scenario[~unserved]
    columns = at_site = _site_numbers(table, "site", sites, context)
    pairs: list[Route] = []
    if is_by_route := "from" in table or "product" in table:
        pairs, columns = _pairs(table, at_site, sites, context)
        require_size(len(names), len(pairs), "pairs", table)
    shape = len(names), len(pairs if is_by_route else sites)
    slots, size = _slots(scenario, columns, shape), shape[0] * shape[1]
    if is_by_route:  # few of its cells may have a row, so only those get a slot
        places, slots = np.unique(np.append(slots, size), return_inverse=True)
        slots, size = slots[:-1], len(places) - 1
    sums = read_quantities(table["demand"].zeroing("-"), context, up, slots=slots, size=size + 1, signed=True)[:size]
    sums = netted(sums, slots, table, {lane.origin for lane in lanes}, context)
    demand = SparseTable(shape, places[:-1][sums > 0], sums[sums > 0]) if is_by_route else sums.reshape(shape)
    dense = cache(demand.dense) if isinstance(demand, SparseTable) else lambda: sums.reshape(shape)
    is_shared = table["product"].blank
    supply = _supply(
        table["supply"].only(is_shared) if "product" in table else table["supply"],
        scenario,
        at_site,
        (len(names), len(sites)),
        context,
    )
    own = _supply(table["supply"].only(~is_shared), scenario, columns, shape, context) if "product" in table else None
    is_grid = any(tally.shape in ("grid", "matrix") for tally in table.tallies)
    if not is_grid:
        _note_blanks(table, table["demand"].blank & table["supply"].blank, context)
    if context.options.period is None:
        _note_repeats(table, slots, size, context)
        check_scenarios_alike(
            names, lambda *both: not np.minimum(*dense()[[*map(names.index, both)]]).any(), table.label, context
        )
    kept = without_hidden_totals(names, scenario, dense, table["scenario"], is_grid, context)
    if len(kept) < len(names):
        table.count_as_left_out(~np.isin(scenario, kept), "totals")
        names, demand, supply = [names[i] for i in kept], dense()[kept], taken(supply, kept)
        own = None if own is None else own[kept]
    about = (
        said_in(table["scenario"].title or "").period,
        {*table["site"].distinct.values(), *table["from"].distinct.values()},
    )
    if not is_by_route:
        return DemandRead(names, np.asarray(demand), supply, [], None, *about)
    nothing, by_route = uniform(0, len(names), len(sites)), SparseTable.of(demand)
    return DemandRead(names, nothing, supply, pairs, by_route, *about, None if "from" in table else own)


def _slots(scenario: Ints, columns: Ints, shape: tuple[int, int]) -> Ints:
    """Records with a fault go to a spare last slot, so that their amounts are still checked."""
    slots = scenario * shape[1]
    slots += columns
    slots[(scenario < 0) | (columns < 0)] = shape[0] * shape[1]
    return slots


def _supply(cells: Cells, scenario: Ints, columns: Ints, shape: tuple[int, int], context: Context) -> Ints:
    if not cells.distinct:
        return uniform(UNSET, *shape)
    slots, size = _slots(scenario, columns, shape), shape[0] * shape[1]
    return read_quantities(cells, context, down, limit=True, slots=slots, size=size + 1)[:size].reshape(shape)


def _with_a_scenario(table: Table, is_one_of_several: bool, context: Context) -> Table:
    has_own = "scenario" in table and table.tallies[0].columns.get("scenario") != SHEET
    if not has_own and context.options.period and ("period", context.options.period) not in context.inherited:
        dated = [str(c.title) for c in table.extras if (texts := first_texts(c)) and all(map(date_readings, texts))]
        choices = column_choices("demand", "date", [*dated, *(str(cells.title) for cells in table.extras)])
        lacks = None if len(dated) == 1 or not choices else blank("column", f"demand.date={WHICH}")
        problem = Message("period_without_dates")
        refuse(table.label, problem, "Map it with --column date=HEADER", choices, lacks)
    if "scenario" in table:
        return table
    if is_one_of_several:
        context.notices.append(f"{table.label} names no scenario, so its rows count towards {ONLY_SCENARIO!r}.")
    return table.with_column("scenario", table.lines.all_saying(ONLY_SCENARIO))


def require_size(scenarios: int, columns: int, what: str, table: Table) -> None:
    if scenarios > MOST_SCENARIOS or scenarios * columns > MOST_CELLS:
        limits = f"Keep to {MOST_SCENARIOS:,} scenarios and to {MOST_CELLS:,} scenarios times {what}"
        refuse(table.label, f"{scenarios:,} scenarios for {columns:,} {what} pass a limit", limits)


def _pairs(table: Table, destinations: Ints, sites: dict[str, int], context: Context) -> tuple[list[Route], Ints]:
    """The routes that occur, and each record's number among them, or -1."""
    names, starts = [*sites, ""], np.full(len(table), len(sites))
    if "from" in table:
        table["from"].check_names(context, "origin in every row or in none")
        starts = _site_numbers(table, "from", sites, context)
    table["product"].check_names(context)
    products = [
        UNSPECIFIED if "product" in table else None,
        *dict.fromkeys(map(str, table["product"].distinct.values())),
    ]
    product = table["product"].spread({code: products.index(t) for code, t in table["product"].distinct.items()}, 0)
    sound, sizes = (starts >= 0) & (destinations >= 0), (len(names), len(names), len(products))
    codes = np.ravel_multi_index((starts[sound], destinations[sound], product[sound]), sizes)
    codes, numbers = np.unique(codes, return_inverse=True)
    columns = np.full(len(starts), -1)
    columns[sound] = numbers
    parts = (part.tolist() for part in np.unravel_index(codes, sizes))
    return [Route(names[a], names[b], products[c]) for a, b, c in zip(*parts, strict=True)], columns


def _site_numbers(table: Table, column: str, sites: dict[str, int], context: Context) -> Ints:
    """Each record's site, or -1. A history may have a thousand rows for one unknown site, and that is one fault."""
    cells = table[column]
    numbers = cells.spread({code: sites[text] for code, text in cells.distinct.items() if text in sites}, -1)
    if numbers.min(initial=0) >= 0:
        return numbers
    unknown = np.fromiter(cells.faulty((numbers < 0) & ~cells.blank), np.int64)
    _, firsts, counts = np.unique(cells.codes[unknown], return_index=True, return_counts=True)
    found = sorted(zip(unknown[firsts].tolist(), counts.tolist(), strict=True))
    ask_about_unknown_sites(table, column, found, sites, context)
    return numbers


def _scenarios(table: Table, context: Context) -> tuple[list[str], Ints]:
    """The names, and each record's number among them."""
    cells, period = table["scenario"], context.options.period
    labels = cells.distinct if period is None else period_names(cells, period, context)
    index: dict[str, int] = {}
    numbers = cells.spread({code: index.setdefault(label[:], len(index)) for code, label in labels.items()}, -1)
    if "year" not in table or (numbers < 0).any():
        return list(index), numbers
    # Week 5 of two years is two scenarios.
    years = table["year"]
    years.check_names(context, "year")
    _, firsts, pairs = np.unique(numbers * len(years.sheet.texts) + years.codes, True, True)
    index = {}
    merged = [index.setdefault(f"{years.text(i)} {cells.text(i)}", len(index)) for i in firsts.tolist()]
    return list(index), np.array(merged)[pairs]


def _in_fiscal_order(names: list[str], numbers: Ints, label: str, context: Context) -> list[str]:
    """Periods that continue a stored history are numbered as its own are."""
    runs = numbers[np.flatnonzero(np.diff(numbers, prepend=-2))]
    seen, firsts = np.unique(runs[runs >= 0], return_index=True)
    in_the_file = [names[i] for i in seen[np.argsort(firsts)].tolist()]
    if not (aliases := numbered_in_order(list(dict.fromkeys([*context.aliases, *in_the_file])))):
        return names
    context.aliases, names = aliases, [aliases[name] for name in names]
    context.notices.append(f"{label}: its year does not start in January, so periods are numbered: {some(names, 3)}.")
    return names


def _note_blanks(table: Table, empty: Mask, context: Context) -> None:
    if empty.any():
        context.notices.append(
            f"{table['demand'].place(int(empty.argmax()))}: it is blank, and counts as no demand "
            f"({int(empty.sum()):,} in all)."
        )


def _note_repeats(table: Table, slots: Ints, size: int, context: Context) -> None:
    counts = np.bincount(slots, minlength=size + 1)[:size]
    if counts.max(initial=0) > 1:
        first, second = (table.lines.row_name(record)[4:] for record in np.flatnonzero(slots == counts.argmax())[:2])
        context.notices.append(
            f"{table.label}: {int((counts[counts > 1] - 1).sum()):,} repeated scenario-site rows were summed "
            f"(rows {first} and {second}, for one)."
        )
