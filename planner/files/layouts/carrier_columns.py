"""A bid sheet with one row for each route and one column of rates for each carrier."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.files.context import Context
from planner.files.formats.sheet import Sheet
from planner.files.headings import COMPARISONS, LIMITS, OF_A_COMPANY, describes, may_be_a_carrier
from planner.files.layouts.grid_columns import is_statistic
from planner.files.layouts.headers import Found
from planner.files.layouts.matching import loosely, mappings
from planner.files.layouts.table import Table, joined
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.vocabulary import (
    BID_WORDS,
    BIDDERS,
    HEADERS,
    KINDS,
    NO_BID,
    QUANTITY_WORDS,
    RATE_WORDS,
    key,
    word_set,
)
from planner.formats import some
from planner.periods.labels import is_period
from planner_domain.errors import Choice

ALL_CARRIERS = Choice("if each column of rates is a carrier's", "column", "lanes.carrier=*")
_RATE = RATE_WORDS | word_set("bid quote offer")
_TERMS = ("capacity", "min_award", "fee", "shortfall_cost", "signed")
LEAST_SHARE_OF_RIVALS = 0.8
"""Of a route's highest figure. Bids lie closer together than the parts of a rate, and rivals win routes in turn."""


def with_the_names_above(sheet: Sheet, row: int, found: Found) -> Sheet | None:
    """Where `Rate` is repeated under the name of each carrier or kind, the sheet with both in one header."""
    header, costs = sheet.row(row), found.get("cost", [])
    if not row or len(costs) < 2 or len({header[i] for i in costs}) > 1:
        return None
    names = list(sheet.row(row - 1))
    for i in range(1, len(names)):  # a merged cell has its text at the left
        names[i] = names[i] or names[i - 1]
    if len({names[i] for i in costs} - {""}) < len(costs):
        return None
    # The word tells that the name is a carrier's, unless it is a kind or a period.
    words = {i: "" if key(names[i]) in KINDS or title != header[costs[0]] else "Bid " for i, title in enumerate(header)}
    titles = {i: f"{words[i]}{names[i]} {t}" for i, t in enumerate(header) if t and names[i] and header.count(t) > 1}
    return sheet.with_header(row, titles, row - 1)


def one_lane_a_carrier(table: Table, named: Iterable[str], context: Context) -> Table | None:
    """None unless the table or the user shows that headers name carriers. Beside a spot rate, bids are contracts."""
    is_told = mappings("lanes", context).get("carrier", ("", ""))[1] == "*"
    bids = _bids(table, is_told)
    if not bids or "carrier" in table or not (is_told or _are_bidders(bids, table, named, context)):
        return None
    if is_told:
        context.used.add(("column", "=".join(mappings("lanes", context)["carrier"])))
    names = {cells: _carrier_in(str(cells.title)) for cells in bids}
    terms = {bid: _terms_of(name, table) for bid, name in names.items()}
    table = table.having_used(*bids, *(cells for own in terms.values() for cells in own.values()))
    shared = {column: cells for column, cells in table.columns.items() if column != "spot_cost"}
    offers = []
    if "spot_cost" in table:
        spot = {column: cells for column, cells in shared.items() if column in ("lane", "from", "to")}
        spot |= {"cost": table["spot_cost"], "kind": table["kind"].all_saying("spot")}
        offers.append(replace(table, columns=spot))
        shared["kind"] = table["kind"].all_saying("contract")
    for bid, name in names.items():
        own = {"cost": bid, "carrier": table["carrier"].all_saying(name)}
        offers.append(replace(table, columns=shared | terms[bid] | own))
    table.tallies[0].shape = "table with a rate for each carrier"
    table.tallies[0].columns |= {"carrier": "(the headers)", "cost": ", ".join(str(bid.title) for bid in bids)}
    remedies = ["ignore_header"] + ["all_contracts"] * ("kind" not in shared and not context.options.contracts)
    context.note(f"{table.label}: read as the rates of the carriers {some(names.values(), 12)}.", *remedies)
    return joined(offers)


def _bids(table: Table, is_told: bool) -> list[Cells]:
    """Where some headers say that they are rates, the others are not."""
    found = [cells for cells in table.extras if _may_be_a_bid(cells, is_told)]
    marked = [cells for cells in found if _is_marked(cells)]
    return marked if len(marked) > 1 else found


def _may_be_a_bid(cells: Cells, is_told: bool) -> bool:
    said, rates = said_in(title := str(cells.title)), cells.keep(~cells.where(NO_BID.fullmatch))
    is_a_measure = ((said.unit and not said.per) or said.period) and not is_told
    is_the_routes = (
        describes(title)
        or (COMPARISONS | LIMITS | QUANTITY_WORDS | {"total", "%", "weight"}).intersection(said.rest)
        or is_statistic(title)
    )
    return bool(said.rest) and not (is_the_routes or is_a_measure) and holds_numbers(rates)


def _is_marked(cells: Cells) -> bool:
    said = said_in(str(cells.title))
    return bool(said.currency or said.per or (_RATE | {"carrier"}).intersection(said.rest))


def _are_bidders(bids: list[Cells], table: Table, named: Iterable[str], context: Context) -> bool:
    """Columns of rates may as well be the legs of one move. `named` are the other tables' texts."""
    titles = [str(cells.title) for cells in bids]
    names = list(map(_carrier_in, titles))
    if len(set(names)) < max(len(bids), 2) or not all(map(may_be_a_carrier, names)) or any(map(is_period, names)):
        return False
    rates = np.column_stack([rough_values(cells) for cells in bids])
    rates[rates <= 0] = np.nan
    rates = rates[~np.isnan(rates).all(axis=1)]
    spread = np.median(np.nanmin(rates, axis=1) / np.nanmax(rates, axis=1)) if len(rates) else 0
    win_in_turn = len(rates) and len(np.unique(np.nanargmin(rates, axis=1))) > 1
    evidence = (
        all((BIDDERS | BID_WORDS | OF_A_COMPANY - {"and"}).intersection(words_of(title)) for title in titles),
        any(re.search(r"(?i)bid|quot|offer|declin|angebot|nb", t) for cells in bids for t in cells.distinct.values()),
        any(_terms_of(name, table) for name in names),
        spread >= LEAST_SHARE_OF_RIVALS and (win_in_turn or "spot_cost" in table),
        all(_RATE.intersection(words_of(title)) for title in titles) and (win_in_turn or "spot_cost" in table),
        len(rates) and np.isnan(rates).any(axis=0).all(),
    )
    subject, problem = f"lanes.{', '.join(titles)}", "nothing shows that its columns of rates are carriers"
    return any(evidence) or set(names) <= set(named) or context.was_accepted(subject, table.label, problem)


def _carrier_in(title: str) -> str:
    """`Ash` of `Rate - Ash (EUR)` and of `Ash EUR per pallet`."""
    words = re.split(r"[\s_:]+", re.sub(r"(?i)(/|\bper )\s*\w+|[()\[\]]", " ", title))
    own = [word for word in words if word.casefold() not in _RATE and not said_in(word).currency]
    return " ".join(own).strip(" -\u2013,") or title


def _terms_of(carrier: str, table: Table) -> dict[str, Cells]:
    """Columns such as `Ash capacity`."""
    terms, name = {}, words_of(carrier)
    for cells in table.extras:
        words = words_of(str(cells.title))
        if set(name) < set(words):
            rest = " ".join(word for word in words if word not in name)
            if (column := HEADERS["lanes"].get(key(rest)) or loosely(rest, "lanes")) in _TERMS:
                terms[str(column)] = cells
    return terms
