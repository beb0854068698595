"""The words that planners' files use for our tables, columns and values."""

import re
import unicodedata


def key(text: str) -> str:
    """A header or keyword without its case, spacing, punctuation or a unit in brackets."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if not re.search(r"000|thousand|million|\(k\)|%|/ ?(km|mi)|per (km|mi)", text):  # these change the meaning
        text = re.sub(r"(?<=.)[(\[].*?[)\]]|[\s_](in )?(eur|usd|gbp|chf)$", "", text)
    return re.sub(r"[^\w%]|_", "", text)


def _words(**columns: str) -> dict[str, str]:
    return {word: column for column, words in columns.items() for word in (key(column), *words.split())}


_LANE = "laneid lanename"
_COST = "rate price unitcost unitprice unitrate costperunit priceperunit rateperunit tariff freightrate"
_CAPACITY = "cap max maximum maxcapacity maxvolume maxload limit"
_SITE = "location node place sitename siteid store customer facility"
_SCENARIO = "week month period day scenarioname scenarioid"

HEADERS = {
    "lanes": _words(
        lane=f"{_LANE} id name",
        to="destination dest target tosite shipto",
        cost=_COST,
        kind="type lanetype lanekind",
        contract="iscontract contracted fixed isfixed contractlane",
        capacity=_CAPACITY,
        min="minimum minload minvolume minflow",
        signed="signedload signedvolume",
        shortfall_cost="shortfall shortfallrate shortfallprice",
        carrier="subcontractor haulier hauler carriername",
        **{"from": "origin source fromsite shipfrom"},
    ),
    "demand": _words(
        scenario=_SCENARIO,
        date="orderdate shipdate deliverydate timestamp",
        year="",
        site=f"{_SITE} destination",
        demand="quantity qty volume units",
        supply="",
    ),
    "sites": _words(
        site=f"{_SITE} name",
        supply="",
        unmet_cost="unmetrate unmetprice shortagecost",
        lat="latitude",
        lon="longitude lng long",
        region="",
    ),
    "changes": _words(scenario=_SCENARIO, lane=_LANE, cost=_COST, capacity=_CAPACITY),
    "planner_settings": _words(setting="", value=""),
}
REQUIRED = {
    "lanes": ("from", "to", "cost"),
    "demand": ("scenario", "site"),
    "sites": ("site",),
    "changes": ("scenario", "lane"),
    "planner_settings": ("setting", "value"),
}
TABLES = {
    word: table for table in HEADERS for word in (key(table).removesuffix("s"), key(table).removesuffix("s") + "s")
}

KINDS = dict.fromkeys(("contract", "contracted", "fixed", "committed"), True)
KINDS |= dict.fromkeys(("spot", "free", "flexible"), False)
YES_NO = dict.fromkeys(("yes", "y", "true", "t", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "f", "0"), False)
NO_LIMIT = ("unlimited", "inf", "infinite", "infinity", "∞", "no limit")
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description", "unit", "uom")

_TOTAL_WORD = r"(grand ?|sub-? ?)?totals?|sum|summe|gesamt(summe)?|totaal|totale"
_TOTALS = re.compile(
    rf"(({_TOTAL_WORD})( ([\dq(].*|all\b.*|of .*|demand|units|volume|quantity|qty))?|.+ (sub)?total)\W*",
    re.IGNORECASE,
)


def is_header_word(text: str) -> bool:
    word = key(text[:100])
    return any(word in words for words in HEADERS.values())


def is_totals_label(text: str) -> bool:
    return len(text) < 100 and _TOTALS.fullmatch(text) is not None
