"""The lanes table."""

from collections import Counter
from fractions import Fraction

import msgspec
import numpy as np

from planner.files.context import Context, refuse, shown
from planner.files.formats.sheet import Sheet
from planner.files.tables.headers import Table, require_table
from planner.files.tables.records import read_records, report_breaches, report_repeats
from planner.files.values.cells import Cells, Mask
from planner.files.vocabulary import KINDS, YES_NO, is_totals_label, key
from planner.presenting.words import counted
from planner_db.records.amounts import MOST_LANES
from planner_db.records.checks import doubtful_lanes, lane_breaches
from planner_db.records.network import Lane


def read_lanes(sheet: Sheet, context: Context) -> list[Lane]:
    table = require_table(sheet, "lanes", context)
    table = table.without(_totals(table, context), context)
    if not 0 < len(table) <= MOST_LANES:
        refuse(sheet.label, f"it has {len(table):,} lanes", f"Give from 1 to {MOST_LANES:,}")
    lanes = read_records(Lane, table, context, contract=_is_contract(table, context))
    report_breaches(table, ((i, lane_breaches(lanes[i])) for i in doubtful_lanes(lanes)), context)
    report_repeats(table["lane"], [lane.name for lane in lanes], "lane", context)
    lanes = _named(lanes)
    share = context.options.shortfall
    return lanes if share is None else _with_shortfall(lanes, Fraction(str(share)), sheet.label, context)


def _with_shortfall(lanes: list[Lane], share: Fraction, label: str, context: Context) -> list[Lane]:
    """A negative rate gets a shortfall cost of 0, since none may be negative."""
    rigid = [i for i, lane in enumerate(lanes) if lane.contract and lane.shortfall_cost is None]
    rounded = 0
    for i in rigid:
        ticks = max(lanes[i].cost, 0) * share
        lanes[i] = msgspec.structs.replace(lanes[i], shortfall_cost=round(ticks))
        rounded += ticks.denominator != 1
    if rounded:
        context.notices.append(f"{label}: --shortfall was rounded to four decimals on {counted(rounded, 'lane')}.")
    if not rigid:
        context.notices.append(f"{label}: --shortfall changed nothing, since no contract lacks a shortfall_cost.")
    return lanes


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
    optional_terms = repr(msgspec.structs.astuple(lane)[Lane.__struct_fields__.index("signed") :])
    return (
        lane.origin,
        lane.destination,
        lane.contract,
        lane.cost,
        lane.capacity,
        lane.minimum,
        optional_terms,
    )
