"""The audit: each column that found no use is shown to be harmless, by its header or its values, or is asked about."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from planner.files.ambiguity.evidence import ASKED, Suspect, Verdict, alike_in, bidder_of, header_words, told_apart
from planner.files.ambiguity.figures import FIGURE_CHECKS
from planner.files.ambiguity.log_columns import LOG_CHECKS
from planner.files.ambiguity.measures import UNIT_HEADER
from planner.files.ambiguity.other_times import as_scenarios, other_times, tells_exports_apart
from planner.files.ambiguity.shared_columns import hidden_origins, shared_columns
from planner.files.context import Context
from planner.files.formats.sheet import by_position
from planner.files.headings import GOODS, IDS, MONEY, NOTES, PARTIES, PLACES, SERVICES, describes, is_id, is_in_force
from planner.files.layouts.matching import same_header
from planner.files.layouts.table import Table, first_texts
from planner.files.units import words_of
from planner.files.values.arithmetic import rough_values
from planner.files.vocabulary import BIDDERS, RATE_WORDS, YES_NO
from planner.periods.dates import date_readings
from planner_domain.errors import Choice

_VOID = re.compile(
    r"(?i)(?<![a-z])(cancel+(ed|ation)?|void(ed)?|deleted|duplicate|storn(o|iert)|return(s|ed)?|credit (note|memo)"
    r"|expired|inactive|withdrawn|superseded|obsolete|disqualified|rejected|suspended|blocked)(?![a-z])"
)
"""No column passes for lack of these. They tell which rows to suggest leaving out."""
_REFERENCE = re.compile(r"\S+@\S+|https?://\S+|\+[\d ()/-]{7,}|[A-Za-z#]{1,6}[-_/ ]?\d{3,}[\w/-]*|(\S+ ){4,}\S+")
_KNOWN_FLAGS = frozenset(("incumbent", "on", "time", "ontime", "otif", "late"))
FAR = 8


def audit(tables: Mapping[str, Table], context: Context) -> None:
    """The first check that has a verdict on a column decides."""
    shared = shared_columns(tables["lanes"], tables["demand"], context) if {"lanes", "demand"} <= tables.keys() else {}
    for table in filter(len, tables.values()):
        for cells in table.extras:
            column = Suspect(cells, table, context)
            checks = (
                _says_nothing,
                _void_rows,
                *(LOG_CHECKS if table.name == "shipments" else _checks_for(column, tables.get("lanes"))),
            )
            verdict = shared.get(cells) or next(filter(None, (check(column) for check in checks)))
            for tally in table.tallies if verdict != ASKED else ():
                tally.harmless[column.title] = verdict


def _checks_for(column: Suspect, lanes: Table | None) -> tuple[Callable[[Suspect], Verdict], ...]:
    is_a_figure = column.is_numeric and not (column.is_flag and column.texts[1:])
    return (
        other_times,
        lambda column: hidden_origins(column, lanes),
        _reference_numbers,
        *(FIGURE_CHECKS[column.table.name] if is_a_figure else ()),
        _known_header,
        _harmless_values,
        _category,
    )


def _says_nothing(column: Suspect) -> Verdict:
    cells, table, context = column.cells, column.table, column.context
    sources = {tally.source for tally in table.tallies}
    if any(t.source in sources and t.table != table.name and column.title not in t.ignored for t in context.tallies):
        return "another table uses it"
    wanted = [
        given.partition("=")[0].removeprefix(f"{table.name}.") for given in context.options.where if "!=" not in given
    ]
    if any(same_header(header, column.title) for header in wanted):
        return "its rows were chosen"
    is_zero = column.texts and all(re.fullmatch(r"[-0.,%$€£ ]+", text) for text in column.texts)
    if cells.blank.all() or (is_zero and not is_in_force(column.title, table.name)):
        return "it is blank or 0"
    if column.is_numeric and any(tally.shape == "grid" for tally in table.tallies):
        return "it is no period"
    if len(table) > 5 or column.title.casefold() in ("index", by_position(max(cells.position, 0)).casefold()):
        first = rough_values(cells.keep(np.arange(min(len(table), 200))))
        if first[0] in (0, 1) and (np.diff(first) == 1).all():
            return "it numbers the rows"
    return None


def _void_rows(column: Suspect) -> Verdict:
    cells, says_void = column.cells, bool(_VOID.search(column.title))
    ignore = column.ignoring("if they count like the others")
    if column.is_flag and (says_void or column.words & {"active", "valid", "current"}):
        void = [text for text in column.texts if YES_NO[text.casefold()] == says_void]
    elif says_void and cells.blank.any() and not column.is_numeric:
        choices = Choice("to leave those out", "where", f"{column.title}="), ignore
        return column.ask(f"some rows may not count: it has {column.rows()}", choices, "rows", is_sure=True)
    else:
        void = [text for text in _counting(column) if _VOID.search(text) and len(text.split()) < 4]
    for text in void:
        rows = cells.where(text.__eq__)
        problem = f"some rows may not count: it has {column.rows((int(rows.argmax()), int(rows.argmin())))}"
        column.ask(
            problem,
            [Choice("to leave those out", "where", f"{column.title}!={text}"), ignore],
            None if column.is_flag or _VOID.fullmatch(text) else "rows",
            True,
        )
    return ASKED if void else None


def _counting(column: Suspect) -> list[str]:
    """Its texts, but for those of returns below zero, which net off as they are."""
    amounts, cells = column.table["demand"], column.cells
    return [
        t
        for t in column.texts
        if not (_VOID.match(t) and (rough_values(amounts.keep(cells.where(t.__eq__))) < 0).all())
    ]


def _reference_numbers(column: Suspect) -> Verdict:
    """`Seal no` and `Cost centre` are references, whatever they refer to. `Version no` tells like rows apart."""
    words = words_of(column.title)
    if (
        not words
        or words[-1] not in IDS - {"code", "key"}
        or column.is_flag
        or column.said.period
        or column.words & (GOODS | {"status"})
    ):
        return None
    name = column.table.name
    is_a_case = column.splits_offers() if name == "lanes" else column.splits_demand() if name == "demand" else None
    return None if is_a_case else "it holds references"


def _known_header(column: Suspect) -> Verdict:
    table, words = column.table, column.words
    if column.is_flag and not (words and words <= NOTES):
        return "it only describes the rows" if words and words <= _KNOWN_FLAGS else None
    if words & NOTES or column.cells is bidder_of(table):
        return "it holds names, notes or contacts"
    if _is_a_status(column):
        return None
    also = {"lanes": SERVICES, "demand": SERVICES | GOODS | MONEY | UNIT_HEADER}.get(table.name, frozenset())
    if words & also or (table.name == "demand" and column.said.unit and "shipment" not in header_words(column.cells)):
        also |= {"type", "group", "class", "weight"}
    if not (describes(column.title, also) or is_id(column.title) or _tells_of_a_party(column)):
        return None
    # A postcode or a date is harmless, until a carrier has a rate for each.
    is_a_date = all(map(date_readings, first_texts(column.cells))) and not words & {"updated", "modified", "created"}
    is_a_case = table.name == "lanes" and (words & PLACES or is_a_date) and column.splits_offers()
    return _category(column) if is_a_case or tells_exports_apart(column) else "it only names or describes the rows"


def _is_a_status(column: Suspect) -> bool:
    """Whatever the header, as `Shipped` beside `Draft` or `Forecast` beside `Budget` shows."""
    says_so = (is_in_force(t, column.table.name) or t.casefold() in ("forecast", "budget") for t in column.texts)
    return "status" in column.words or any(says_so)


def _tells_of_a_party(column: Suspect) -> bool:
    """As `Carrier tier` and `Customer group` do. On a rate card it must have one value for each."""
    table, words = column.table, column.words
    if table.name == "demand" or not words & PARTIES or words & (GOODS | {"lane", "route"}):
        return table.name == "demand" and bool(words & (PARTIES - {"source"}))
    party = bidder_of(table) if words & BIDDERS else table["from" if words & {"origin", "plant", "from"} else "to"]
    return told_apart(party.numbered(), column.values) is None


def _harmless_values(column: Suspect) -> Verdict:
    table, texts, filled = column.table, _counting(column), int((~column.cells.blank).sum())
    if texts and all(is_in_force(text, table.name) for text in texts):
        return "each of its rows is in force"
    names_a_basis = header_words(column.cells) & (RATE_WORDS | UNIT_HEADER | {"pricing", "charged", "billing"})
    says_per = any(text.casefold().startswith("per ") for text in texts)
    speaks_of_rates = table.name == "lanes" and not column.is_flag and (names_a_basis or says_per)
    if table.name == "rules":
        return column.ask(f"it may narrow the rules: {column.rows()}", [column.ignoring()], "rows")
    if column.values.min() == column.values.max():
        if not speaks_of_rates:
            return "it is the same in every row"
        scale = Choice("with what each rate is to be multiplied by", "scale", f"{table['cost'].title}=FACTOR")
        return column.ask(
            f"it says something of the rates that is not understood: {column.rows()}", [column.ignoring()], scale
        )
    are_references = len(texts) == filled and all(map(_REFERENCE.fullmatch, texts))
    if not column.is_flag and (not column.texts or len(texts) > max(12, filled / 2) or are_references):
        return "it holds references or notes"
    is_a_status = column.is_flag or _is_a_status(column)
    if table.name == "demand" and _follows(column, "scenario", "year"):
        return "it only describes the period"
    if is_a_status or speaks_of_rates:
        return None
    if table.name == "lanes":
        is_direct = set(table["from"].distinct.values()).isdisjoint(table["to"].distinct.values())
        rates = [
            np.nanmax(rough_values(table["cost"])[column.values == value], initial=0)
            for value in np.unique(column.values)
        ]
        # Rates of quite another size may have another basis.
        is_of_the_site = is_direct and _follows(column, "to", least=2) and max(rates) < FAR * min(rates)
        return "it only describes the destination" if is_of_the_site else None
    return "it only describes the site" if table.name != "demand" or _follows(column, "site", "from") else None


def _follows(column: Suspect, *others: str, least: int = 6) -> bool:
    """Whether it has one value for each of theirs, and at `least` so many rows repeat it that this is no chance."""
    groups = alike_in(column.table, *others)
    return len(groups) - len(np.unique(groups)) >= least and told_apart(groups, column.values) is None


def _category(column: Suspect) -> Verdict:
    table, choices = column.table, []
    pair = column.splits_offers() if table.name == "lanes" else column.splits_demand()
    pair = pair or told_apart(alike_in(table), column.values) or (0, 0)
    if table.name == "demand":
        place = column.taking("site", "if it tells places of one name apart", f"{table['site'].title}+{column.title}")
        choices = [as_scenarios(column), place]
    elif table.name == "lanes" and "carrier" not in table:
        choices = [column.taking("carrier", "if it names the carrier")]
    problem = f"it is not used, and tells apart rows that would all count alike: {column.rows(pair)}"
    return column.ask(problem, [*column.keeping_each(pair[0]), *choices, column.ignoring()], "rows")
