"""The shipments table: a log with a row for each shipment."""

from collections.abc import Collection, Sequence

import numpy as np

from planner.files.ambiguity.appearance import as_shown
from planner.files.ambiguity.evidence import alike_in, firsts_of, groups_of, header_words
from planner.files.ambiguity.log_columns import ask_which
from planner.files.ambiguity.measures import in_one_measure
from planner.files.ambiguity.namesakes import with_namesakes_apart
from planner.files.ambiguity.repeats import ONCE, SUM
from planner.files.ambiguity.spelling import in_one_spelling, renamed
from planner.files.context import Context, Mention, blank, or_else, refuse, shown
from planner.files.formats.sheet import BLANK, Sheet
from planner.files.headings import IDS, PARTIES, is_id
from planner.files.layouts.table import Table, joined
from planner.files.options import WHICH, PeriodLength
from planner.files.tables.demand import DemandRead, require_size
from planner.files.tables.log_layout import log_rows
from planner.files.tables.products import UNSPECIFIED
from planner.files.tables.unserved import LEAVE_OUT, note_unserved
from planner.files.units import said_in, words_of
from planner.files.values.amounts import read_money, read_quantities, up
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells, Mask
from planner.files.values.dates import note_thin_periods, read_dates
from planner.formats import counted, some
from planner_domain.amounts import UNSET
from planner_domain.checks import origin_breaches
from planner_domain.errors import Choice
from planner_domain.log_demand import is_as_paid, without_spot
from planner_domain.network import Ints, Network
from planner_domain.provenance import UNSERVED
from planner_domain.shipments import NO_SHIPMENTS, ShipmentLog, period_name, sums
from planner_domain.sparse import SparseTable, uniform
from planner_domain.tables import Lane, Route, Site

USUAL_PERIOD: PeriodLength = "week"


def log_table(sheets: Sequence[Sheet], sites: Collection[str], carriers: Collection[str], context: Context) -> Table:
    """The rows that count, in one measure. Names are spelt as the known `sites` and `carriers` are."""
    table = joined([as_shown(log_rows(sheet, context), sheet, context) for sheet in sheets])
    if not len(table):
        refuse(table.label, "it has no shipment", "Give at least one")
    table = renamed(with_namesakes_apart(table, context), context)
    for column in filter(table.__contains__, ("from", "to", "carrier")):
        known = (
            carriers if column == "carrier" else {*sites, *(table["from"].distinct.values() if column == "to" else ())}
        )
        table = table.with_column(column, in_one_spelling(table[column], known, context, column == "carrier"))
    table = in_one_measure(_without_repeats(_without_credits(table, context), context), context)
    if "units" not in table:
        context.mentions.append(Mention("units", "", f"{table.label}, with one load in each row,", said_in("loads")))
    return table


def read_log(table: Table, context: Context, lanes: Sequence[Lane] | None = None) -> ShipmentLog:
    """With `lanes`, it is to be the demand, and each of its rows needs a price or one of their spot lanes."""
    if not {"date", "from", "to"} <= table.columns.keys():
        return NO_SHIPMENTS
    for column, needed in (
        ("from", "site it started at"),
        ("to", "site it went to"),
        ("product", None),
        ("carrier", None),
    ):
        table[column].check_names(context, needed)
    days, dates = read_dates(table["date"], context), table["date"]
    if dates.blank.any():
        leave_out = Choice("to leave out such rows", "where", f"{dates.title}!=")
        remedy = "Give the date, or leave out such rows"
        dates.report(context, {BLANK: ("it is blank", remedy)}, [leave_out], blank("where", f"{dates.title}!={WHICH}"))
    if context.lot and "units" not in table:
        problem = "it is to be counted in lots, but no column gives the units, so each row would be a whole lot"
        context.fault(
            table.label, problem, or_else("Leave out --unit", "map them with --column shipments.units=HEADER")
        )
    units = read_quantities(table["units"] if "units" in table else table.lines.all_saying("1"), context, up)
    paid = read_money(table["paid"], context, per_unit=False)
    _check_amounts(table, units, paid, context)
    routes, route = _routes(table)
    carriers = list(dict.fromkeys(["", *map(str, table["carrier"].distinct.values())]))
    carrier = table["carrier"].numbered()
    day = dates.spread({code: found.toordinal() for code, found in days.items()}, 0)
    kept = day > 0
    if lanes is not None and days:
        length = context.options.period or context.period or USUAL_PERIOD
        note_thin_periods(table.label, set(days.values()), length, context)
        is_apart = not lanes or any(lane.product for lane in lanes)
        planned = routes if is_apart else [route.of_any_product for route in routes]
        lacking = without_spot(planned, lanes)
        unpriced = (paid == UNSET) & np.array([own in lacking for own in planned])[route] & kept
        periods = {code: period_name(found, length) for code, found in days.items()}
        kept &= ~_left_out(table, unpriced, table["to"].saying(list(map(str, planned)), route), periods, context)
    rows = np.column_stack([day, route, carrier, np.where(units == UNSET, 1, units), paid])
    return ShipmentLog.build(routes, carriers, rows[kept])


def demand_of_a_log(log: ShipmentLog, sites: Sequence[Site], table: Table, context: Context) -> DemandRead:
    """Its periods, with each one's total as if on one route. `with_log` spreads that over the routes."""
    length = context.options.period or context.period or USUAL_PERIOD
    names, period = log.periods(length)
    require_size(len(names), max(len(log.routes), len(log.sites)), "routes", table)
    for site in sites:
        for _, problem, remedy in origin_breaches(site):
            context.fault(table.label, problem, remedy)
    nothing, unset = (uniform(value, len(names), len(sites)) for value in (0, UNSET))
    totals = SparseTable.of(sums(period, log.units, len(names))[:, None])
    return DemandRead(names, nothing, unset, [log.routes[0]], totals, length, log.sites)


def note_added_up(log: ShipmentLog, network: Network, context: Context) -> None:
    products = sorted({route.product for route in log.routes if route.product})
    if len(products) > 1 and not network.products and any(map(is_as_paid, network.lanes)):
        context.notices.append(f"No rate names a product, so the shipments of {some(products)} were added up.")


def _routes(table: Table) -> tuple[list[Route], Ints]:
    _, firsts, route = np.unique(groups_of(table[c].numbered() for c in ("from", "to", "product")), True, True)
    unnamed = UNSPECIFIED if "product" in table else None
    parts = (table[column].keep(firsts).texts() for column in ("from", "to", "product"))
    return [Route(str(a), str(b), str(c) or unnamed) for a, b, c in zip(*parts, strict=True)], route


def _check_amounts(table: Table, units: Ints, paid: Ints, context: Context) -> None:
    if (nothing := np.flatnonzero(units == 0)).size:
        cells = table["units"]
        leave_out = Choice("to leave out such rows", "where", f"{cells.title}!={cells.text(int(nothing[0]))}")
        context.ask(cells.place(int(nothing[0])), f"nothing was shipped ({len(nothing):,} in all)", [leave_out])
    if (free := np.flatnonzero(paid == 0)).size:
        context.notices.append(
            f"{table['paid'].place(int(free[0]))}: nothing was paid, which lowers the route's rate in that period "
            f"({len(free):,} in all)."
        )


def _left_out(table: Table, unpriced: Mask, routes: Cells, periods: dict[int, str], context: Context) -> Mask:
    """Those of the `unpriced` records that `--known-only` leaves out. Without it they are a question."""
    if not unpriced.any() or context.is_open("column shipments.paid"):
        return np.zeros_like(unpriced)
    first, count = int(unpriced.argmax()), counted(int(unpriced.sum()), "row")
    if context.options.known_only:
        names = sorted(set(periods.values()))
        period = table["date"].spread({code: names.index(name) for code, name in periods.items()}, -1)
        quantities = table["units"] if "units" in table else table.lines.all_saying("1")
        sites = {name for end in ("from", "to") for name in table[end].distinct.values()}
        note_unserved(table, unpriced, routes, quantities, sites, names, period, context)
        table.count_as_left_out(unpriced, UNSERVED)
        return unpriced
    problem = f"{shown(routes.text(first))} has no spot lane to price it ({count} in all)"
    if "paid" in table:
        context.ask(table["paid"].place(first), f"it is blank, and {problem}", [LEAVE_OUT])
    else:
        figures = [cells for cells in table.extras if holds_numbers(cells)]
        ask_which(table, "paid", f"no column says what was paid, and {problem}", figures, context)
    return np.zeros_like(unpriced)


def _without_credits(table: Table, context: Context) -> Table:
    """A credit note or a reversal moved nothing, and would count as one more load."""
    credits = (rough_values(table["paid"]) < 0) | (rough_values(table["units"]) < 0)
    if credits.any() and context.options.negative != "zero":
        problem = (
            f"it is a credit or a reversal, and no shipment ({int(credits.sum()):,} in all). Net it into its shipment"
        )
        leave_out = Choice("to leave out such rows", "negative", "zero")
        context.ask(table["paid"].place(int(credits.argmax())), problem, [leave_out], blank("negative", WHICH))
    return table.without(credits, "credits", context)


def _without_repeats(table: Table, context: Context) -> Table:
    """Two loads may agree in everything. One number twice, or one row in two exports, is another matter."""
    if context.options.repeats == "sum":
        return table
    ids = [cells for cells in table.extras if _numbers_the_loads(cells, table)]
    whole = groups_of(cells.numbered() for cells in (*table.columns.values(), *table.extras))
    if ids:
        groups, copies = groups_of([alike_in(table, "from", "to"), *(c.numbered() for c in ids)]), np.arange(len(table))
    elif table.lines.part is not None:
        groups, copies = whole, table.lines.part
    else:
        return table
    lasts = len(table) - 1 - firsts_of(groups[::-1])[::-1]
    repeated = copies != copies[lasts]
    if repeated.any() and context.options.repeats is None:
        record, count = int(repeated.argmax()), int(repeated.sum())
        what = f"{ids[0].title} {shown(ids[0].text(record))}" if ids else "the row"
        problem = f"{what} comes again in {table.lines.row_name(int(lasts[record]))} ({count:,} such rows in all)"
        are_copies = bool(ids) and bool((whole == whole[lasts]).all())
        choices = ONCE, Choice("if each is a shipment of its own", SUM.option, SUM.value)
        place = (ids[0] if ids else table["date"]).place(record)
        context.ask(place, problem, choices, None if are_copies else blank("repeats", WHICH))
        return table
    return table.without(repeated, "repeats of other rows", context)


def _numbers_the_loads(cells: Cells, table: Table) -> bool:
    """A truck may well make one trip twice, and an id that starts at 1 may only number the rows of its file."""
    words = words_of(str(cells.title))
    if not words or cells.blank.any() or "truck" in words or header_words(cells) & PARTIES:
        return False
    if table.lines.part is not None and cells.text(0) in ("0", "1"):
        return False
    return is_id(str(cells.title)) or (words[-1] in IDS and 3 * len(cells.distinct) > len(table))
