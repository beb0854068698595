"""Rows for one route are offers to choose from, unless a column says that each is for a case of its own."""

import re

import numpy as np

from planner.files.context import Context
from planner.files.doubts.evidence import (
    ask_about,
    firsts_of,
    groups_of,
    header_words,
    ignoring,
    keeping_each,
    showing,
    told_apart,
)
from planner.files.doubts.validity import valid_rates, validity_columns
from planner.files.layouts.table import Table, few_texts
from planner.files.units import said_in
from planner.files.values.cells import Cells
from planner.files.values.periods import length_of
from planner.files.vocabulary import word_set

_BIDDER = word_set("vendor supplier scac bidder provider forwarder transporter operator company lsp spediteur partner")
_BAND = word_set("weight wt band bands break breaks breakpoint bracket slab gewicht staffel")
_BOUND = word_set("from to up upto min max minimum maximum over above below under lower upper range")
_AMOUNT = word_set("qty quantity volume size units")
_RANGE = re.compile(
    r"(?i)[\d.,]+ ?\w{0,4} ?(-|\u2013|to) ?[\d.,]+ ?[a-z]{0,7}|([<>≤≥]=?|up to|over|under) ?\d.{0,12}|"
    r"[\d.,]+ ?\w{0,3}\+.{0,8}|[lm]\d+[cm]"
)
_TIME = word_set("season validity valid period round version revision scenario")
_OF_A_TIME = word_set("contract rate tariff price bid fiscal calendar no number of")
_GOODS = word_set("equipment equip trailer container vehicle commodity product sku temperature class")
_AREA = word_set("zip zipcode zip3 postcode postal plz zone")
_SEASONS = word_set("spring summer autumn fall winter peak offpeak")


def bidder_of(table: Table) -> Cells:
    """The carrier, or a column that names one under another header."""
    others = (cells for cells in table.extras if header_words(cells) & _BIDDER)
    return table["carrier"] if "carrier" in table else next(others, table["carrier"])


def as_offers(table: Table, context: Context) -> Table:
    """Asks about each column that tells apart the rows of one carrier for one route. Applies `--valid-on`."""
    if not len(table) or not table.extras:
        return table
    routes = groups_of(
        [
            table["from"].numbered(),
            table["to"].numbered(),
            table["kind"].numbered(str.casefold),
            table["contract"].numbered(str.casefold),
        ]
    )
    offers = groups_of([routes, bidder_of(table).numbered()])
    valid = valid_rates(table, routes, offers, context)
    if valid is not table:
        return as_offers(valid, context)
    # Rows that are alike, and have no limit, are the same lane whatever tells them apart.
    rates, first = table["cost"].numbered(), firsts_of(offers)
    matters = np.isin(offers, offers[(rates != rates[first]) | ~table["capacity"].blank])
    dates = validity_columns(table.extras)
    for cells in table.extras:
        if cells in dates or (what := _what_it_tells(cells, table)) is None:
            continue
        values = cells.numbered(str.casefold) + (what == "sizes of shipment")
        pair = told_apart(routes, values) if what == "years" else told_apart(offers, values * matters)
        if pair is not None:
            route = f"{table['from'].text(pair[0])} to {table['to'].text(pair[0])}"
            choices = [*keeping_each(cells, pair[1]), ignoring(table, cells, "if each rate may be used for any load")]
            ask_about(
                cells, f"the rates from {route} are for different {what}: {showing(cells, pair)}", choices, context
            )
            return table  # its answer may settle the other columns too
    return table


def _what_it_tells(cells: Cells, table: Table) -> str | None:
    words, said, texts = header_words(cells), said_in(cells.title or ""), few_texts(cells)
    is_time = said.period not in (None, "day") and _OF_A_TIME.issuperset(said.rest) and not said.unit
    if is_time and said.period == "year":
        return "years"
    if words & {"transit", "lead", "hours", "time", "days", "window", "updated", "modified", "created", "since"}:
        return None
    has_digits = any(any(map(str.isdigit, text)) for text in texts)
    is_bound = (
        words & _BOUND and (words & _AMOUNT or (said.unit and said.unit.dimension != "distance")) and not said.period
    )
    is_tier = "tier" in words and "capacity" not in table
    if (words & _BAND and has_digits) or words & (_BAND - {"weight", "wt"}) or is_bound or is_tier:
        return "sizes of shipment"
    if words & _AREA:
        return "areas"
    if (
        texts
        and all(length_of(text) not in (None, "day") or text.casefold() in _SEASONS for text in texts)
        and not (said.unit or words & {"distance", "id", "no", "ref", "code", "zone"})
    ):
        return "times" if not all(text.isdigit() for text in texts) or said.period else None
    if texts and all(map(_RANGE.fullmatch, texts)) and not words & {"id", "no", "ref", "code", "number", "phone", "#"}:
        return "sizes of shipment"
    if is_time or (words & _TIME and _TIME.union(_OF_A_TIME, {"dates"}).issuperset(words)):
        return "times"
    # Lanes that the user named one by one are meant as offers of their own.
    if "lane" in table and len(table["lane"].distinct) == len(table):
        return None
    if "date" in words and _OF_A_TIME.union({"date", "quote", "ship"}).issuperset(words):
        return "times"
    return "goods or equipment" if words & _GOODS else None
