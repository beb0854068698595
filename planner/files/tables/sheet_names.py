"""What the names of joined files or sheets say of their rows: the carrier, or the period."""

import re
from collections.abc import Sequence

from planner.files.ambiguity.evidence import bidder_of, distinct_rows
from planner.files.ambiguity.spelling import own_parts
from planner.files.context import Context, blank
from planner.files.file_names import SHEET
from planner.files.headings import may_be_a_carrier
from planner.files.layouts.matching import is_ignored, mappings
from planner.files.layouts.table import Table
from planner.files.options import WHICH
from planner.files.units import words_of
from planner.files.vocabulary import BID_WORDS, KINDS, SCENARIO_WORDS, key
from planner.formats import some
from planner.periods.labels import is_period, periods_in
from planner_domain.errors import Choice

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def with_their_carriers(tables: list[Table], names: Sequence[str], context: Context) -> list[Table]:
    """Sheets for the same routes are rivals' bids, or rounds and years of which only one holds."""
    contracts = [i for i, table in enumerate(tables) if table["kind"].where(lambda text: KINDS.get(key(text))).any()]
    group = contracts or list(range(len(tables)))
    given, is_told = [names[i] for i in group], _is_told("lanes", "carrier", context)
    carriers = dict(zip(group, own_parts(given), strict=True))
    if not is_told:
        if len(group) < 2 or "carrier" in mappings("lanes", context) or is_ignored(SHEET, "lanes", context):
            return tables
        offers = [distinct_rows(tables[i]["from"], tables[i]["to"], bidder_of(tables[i])) for i in group]
        overlap = len(set().union(*offers)) < sum(map(len, offers))
        are_names = all(
            may_be_a_carrier(c) and not is_period(c) and "carrier" not in tables[i] for i, c in carriers.items()
        )
        are_rivals = contracts and are_names and (overlap or all(BID_WORDS.intersection(words_of(n)) for n in given))
        are_rounds = overlap and not are_names and (contracts or re.search(r"\d", "".join(carriers.values())))
        problem = "they have rates for the same routes, and no other carrier"
        if not (are_rivals or are_rounds) or context.was_accepted("layout", some(given), problem):
            return tables
        if are_rounds:
            each = Choice("if each is a carrier's", "column", f"lanes.carrier={SHEET}")
            choices = each, Choice("if all are on offer at once", "ignore", SHEET)
            context.ask(
                some(given), f"{problem}. If one replaces another, read only that one", choices, blank("ignore", WHICH)
            )
            return tables
    context.notices.append(f"The carriers {some(carriers.values(), 12)} are named after their files or sheets.")
    return [_saying(table, "carrier", carriers.get(i, "")) for i, table in enumerate(tables)]


def with_their_periods(tables: list[Table], names: Sequence[str], context: Context) -> list[Table]:
    """The sheets `Jan` and `Feb` are two scenarios, and `2023` and `2024` keep their Januaries apart."""
    years, parts = [["", *_YEAR.findall(name)][-1] for name in names], own_parts(names)
    are_years = all(years) and len(set(years)) > 1 and (not periods_in(names) or len(set(years)) == len(years))
    if not _is_told("demand", "scenario", context) and not all(SCENARIO_WORDS.intersection(words_of(p)) for p in parts):
        parts = periods_in(names) or (years if are_years else [""] * len(names))
    labels = [list(table["scenario"].distinct.values()) for table in tables if table["scenario"].distinct]
    # A week that lies in two months is one scenario. Weeks that are counted from 1 in each are not.
    come_again = len({own[0] for own in labels}) < len(labels)
    come_again |= are_years and parts == years and len(set().union(*labels)) < sum(map(len, labels))
    are_dated = any(_YEAR.search(label) for own in labels for label in own) or any("year" in table for table in tables)
    are_apart = come_again and all(parts) and not are_dated and not context.options.period
    context.notices += ["The name of each file or sheet keeps their periods apart."] * are_apart
    return [
        _saying(table, "scenario", part) if "scenario" not in table else _saying(table, "year", part * are_apart)
        for table, part in zip(tables, parts, strict=True)
    ]


def _is_told(table: str, column: str, context: Context) -> bool:
    target, title = mappings(table, context).get(column, ("", ""))
    context.used.update([("column", f"{target}={title}")] * (title == SHEET))
    return title == SHEET


def _saying(table: Table, column: str, text: str) -> Table:
    return table.with_column(column, table.lines.all_saying(text), SHEET) if text else table
