"""A bid sheet with one row for each route and one column of rates for each carrier."""

import re
from dataclasses import replace

import numpy as np

from planner.files.context import Context
from planner.files.formats.sheet import Sheet
from planner.files.layouts.headers import Found
from planner.files.layouts.matching import loosely, mappings
from planner.files.layouts.table import Table, joined
from planner.files.units import said_in, words_of
from planner.files.values.arithmetic import holds_numbers, rough_values
from planner.files.values.cells import Cells
from planner.files.values.periods import is_period
from planner.files.vocabulary import HEADERS, NO_BID, key, rescales, word_set
from planner.presenting.words import some
from planner_db.records.errors import Choice

ALL_CARRIERS = Choice("if each column of rates is a carrier's", "column", "lanes.carrier=*")
_RATE = word_set("rate rates price bid quote offer cost tariff preis prix tarif precio")
_OF_THE_ROUTE = word_set(
    "distance mileage transit lead time volume qty quantity demand weight zip postcode postal plz id no # number "
    "rank stops lat lon capacity cap min max minimum maximum average avg mean median best lowest highest target "
    "benchmark budget baseline current incumbent market saving savings total spend index unnamed count %"
)
_CHARGES = word_set(
    "fuel fsc surcharge toll tolls maut diesel linehaul base accessorial accessorials handling tax vat fee "
    "haulage loading unloading insurance customs charge charges extra amount score rating fracht laufzeit zuschlag"
)
_CASES = word_set(
    "net gross van dry reefer flatbed frozen chilled ambient ltl "
    "road rail air sea ocean intermodal standard express economy "
    "old new previous last next low high peak summer winter spring autumn fall round zone tier band fixed variable "
    "small medium large buy sell list discount outbound inbound return spot contract"
)
_TERMS = ("capacity", "min_award", "fee", "shortfall_cost", "signed")
_BID = word_set("rate rates bid quote offer carrier")
LEAST_SHARE, LEAST_SHARE_OF_RIVALS = 0.6, 0.33
"""Of a route's dearest figure. Bids lie closer than a rate and a surcharge do, and rivals win routes in turn."""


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
    codes, texts = sheet.codes.copy(), list(sheet.texts)
    for i, title in enumerate(header):
        if title and names[i] and header.count(title) > 1:
            codes[row, i] = len(texts)
            texts.append(f"{names[i]} {title}")
    return replace(sheet, codes=codes, texts=texts)


def one_lane_a_carrier(table: Table, context: Context) -> Table | None:
    """None unless the headers plainly name carriers, or the user says so. Beside a spot rate, bids are contracts."""
    is_told = mappings("lanes", context).get("carrier", ("", ""))[1] == "*"
    bids = _bids(table, is_told)
    if not bids or "carrier" in table or not (is_told or _are_plain(bids)):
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
    advice = "" if "kind" in shared or context.options.contracts else " Pass --contracts '*' if they are contracts."
    context.notices.append(
        f"{table.label}: read as the rates of the carriers {some(names.values(), 12)}. "
        f"--ignore HEADER leaves out a column that is none.{advice}"
    )
    return joined(offers)


def _bids(table: Table, is_told: bool) -> list[Cells]:
    """Where some headers say that they are rates, the others are not."""
    found = [cells for cells in table.extras if _may_be_a_bid(cells, is_told)]
    marked = [cells for cells in found if _is_marked(cells)]
    return marked if len(marked) > 1 else found


def _may_be_a_bid(cells: Cells, is_told: bool) -> bool:
    title = str(cells.title)
    said, rates = said_in(title), cells.keep(~cells.where(NO_BID.fullmatch))
    is_a_measure = (said.unit and not said.per) or said.period
    is_the_routes = _OF_THE_ROUTE.intersection(said.rest) or not said.rest or (is_a_measure and not is_told)
    return not is_the_routes and holds_numbers(rates)


def _is_marked(cells: Cells) -> bool:
    said = said_in(str(cells.title))
    return bool(said.currency or said.per or (_RATE | {"carrier"}).intersection(said.rest))


def _are_plain(bids: list[Cells]) -> bool:
    for title in (str(cells.title) for cells in bids):
        name = _carrier_in(title)
        has_a_figure = re.search(r"\d\d|^\W*\d\W|\d$", name) and "carrier" not in words_of(name)
        if has_a_figure or rescales(title) or is_period(name) or _CHARGES.intersection(words_of(name)):
            return False
        if all(word in _CASES or len(word) < 2 for word in words_of(name)) and _CASES.intersection(words_of(name)):
            return False
    if len(bids) < 2 or len({_carrier_in(str(cells.title)) for cells in bids}) < len(bids):
        return False
    rates = np.column_stack([rough_values(cells) for cells in bids])
    rates[rates <= 0] = np.nan
    dearest = np.fmax.reduce(rates, axis=1)
    shares = [share[~np.isnan(share)] for share in rates.T / dearest]
    if all(_BID.intersection(words_of(str(cells.title))) for cells in bids):
        return True
    winners = np.nan_to_num(rates, nan=np.inf)[~np.isnan(dearest)].argmin(axis=1)
    least = LEAST_SHARE_OF_RIVALS if len(np.unique(winners)) > 1 else LEAST_SHARE
    return all(np.median(share) > least for share in shares if len(share))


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
