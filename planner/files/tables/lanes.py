"""The lanes table."""

from collections import Counter

import msgspec
import numpy as np

from planner.files.context import Context, refuse, shown
from planner.files.formats.sheet import BLANK, Sheet
from planner.files.tables.headers import Table, require_table
from planner.files.values.amounts import defaulted, down, optional, read_money, read_quantities, up
from planner.files.values.cells import Cells, Mask
from planner.files.vocabulary import KINDS, YES_NO, is_totals_label, key
from planner_db.records.amounts import MOST_LANES, UNLIMITED
from planner_db.records.checks import lane_breaches
from planner_db.records.network import Lane


def read_lanes(sheet: Sheet, context: Context) -> list[Lane]:
    table = require_table(sheet, "lanes", context)
    table = table.without(_totals(table, context), context)
    if not 0 < len(table) <= MOST_LANES:
        refuse(sheet.label, f"it has {len(table):,} lanes", f"Give from 1 to {MOST_LANES:,}")
    known = len(context.faults)
    for column, needed in (
        ("from", "site it starts at"),
        ("to", "site it ends at"),
        ("lane", None),
        ("carrier", None),
    ):
        table[column].check_names(context, needed)
    table["cost"].report(context, {BLANK: ("it is blank", "Give the cost of one unit")})
    lanes = list(
        map(
            Lane,
            table["lane"].texts(),
            table["from"].texts(),
            table["to"].texts(),
            defaulted(read_money(table["cost"], context), 0),
            _is_contract(table, context),
            defaulted(read_quantities(table["capacity"], context, down, limit=True), UNLIMITED),
            defaulted(read_quantities(table["min"], context, up), 0),
            optional(read_quantities(table["signed"], context, None)),
            optional(read_money(table["shortfall_cost"], context)),
            [carrier or None for carrier in table["carrier"].texts()],
        )
    )
    faulty_rows = {fault.place.partition(", column ")[0] for fault in context.faults[known:]}
    for record, lane in enumerate(lanes):
        if lane.cost < 0 or lane.minimum or lane.signed is not None or lane.shortfall_cost is not None:
            for column, problem, remedy in lane_breaches(lane):
                if (place := table[column].place(record)).partition(", column ")[0] not in faulty_rows:
                    context.fault(place, problem, remedy)
    report_repeats(table["lane"], [lane.name for lane in lanes], "lane", context)
    return _named(lanes)


def report_repeats(cells: Cells, names: list[str], kind: str, context: Context) -> None:
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for record, name in enumerate(names):
            if name and first.setdefault(name, record) != record:
                problem = f"{kind} {shown(name)} is already in row {cells.rows[first[name]] + 1}"
                context.fault(cells.place(record), problem, "Rename or delete one of them")


def _totals(table: Table, context: Context) -> Mask:
    """A real lane has a real end, even if the other is a site called Total."""

    def no_site(cells: Cells) -> Mask:
        return cells.where(lambda text: text == "-" or is_totals_label(text)) & (not context.options.keep_totals)

    incomplete = table["from"].blank | table["to"].blank
    if (first := no_site(table["from"])).any():
        incomplete |= first & no_site(table["to"])
    return table.labelled_totals(incomplete)


def _is_contract(table: Table, context: Context) -> list[bool]:
    """From a kind column, a yes/no contract column, or both if they agree."""
    answers = []
    for column, words, remedy in (
        (
            "kind",
            KINDS,
            "Write spot or contract, or pass --column contract=HEADER (yes/no) or --column kind= (ignore it)",
        ),
        ("contract", KINDS | YES_NO, "Write yes or no"),
    ):
        cells = table[column]
        meant = {
            code: words[key(text)] for code, text in cells.distinct.items() if key(text) in words and text[0] != "-"
        }
        unknown = cells.distinct.keys() - meant.keys()
        cells.report(
            context,
            {code: (f"{shown(cells.distinct[code])} is not a kind of lane", remedy) for code in unknown},
        )
        answers.append(cells.spread({code: int(answer) for code, answer in meant.items()}, -1))
    for record in np.flatnonzero(answers[0] + answers[1] == 1).tolist():
        context.fault(table["contract"].place(record), "it contradicts the lane's kind", "Correct one of the two")
    return list((np.maximum(*answers) == 1).tolist())


def _named(lanes: list[Lane]) -> list[Lane]:
    """Derive missing names from the lanes themselves, so that the order of rows does not matter."""
    unnamed = sorted((i for i, lane in enumerate(lanes) if not lane.name), key=lambda i: _terms(lanes[i]))
    taken = {lane.name for lane in lanes} if unnamed else set()
    counts: Counter[str] = Counter()
    for i in unnamed:
        lane = lanes[i]
        name = stem = (
            f"{lane.origin} > {lane.destination}"
            + " contract" * lane.contract
            + (f" {lane.carrier}" if lane.carrier else "")
        )
        while name in taken:
            counts[stem] += 1
            name = f"{stem} #{counts[stem] + 1}"
        taken.add(name)
        lanes[i] = msgspec.structs.replace(lane, name=name)
    return lanes


def _terms(lane: Lane) -> tuple[object, ...]:
    optional_terms = repr((lane.signed, lane.shortfall_cost, lane.carrier))
    return (
        lane.origin,
        lane.destination,
        lane.contract,
        lane.cost,
        lane.capacity,
        lane.minimum,
        optional_terms,
    )
