"""The words that planners' files use for our tables, columns and values."""

import re
import unicodedata
from functools import lru_cache

from planner_domain import tables
from planner_domain.columns import Kind, columns_of
from planner_domain.tables import RECORDS

_IN_MONEY = re.compile(r"[€$£]|\b(eur|usd|gbp|chf)\b", re.IGNORECASE)
_MAY_BE_MONEY = {
    (table, column.header)
    for table, record in RECORDS.items()
    for column in columns_of(record)
    if column.kind in (Kind.RATE, Kind.LUMP_SUM, Kind.RULE_LIMIT)
} | {("lanes", "contract_cost"), ("lanes", "spot_cost")}


def fits_column(header: str, table: str, column: str) -> bool:
    """A title's `Location:` is no header, `Minimum (EUR)` is a charge, and `Rate (%)` is no amount at all."""
    if (
        header.endswith(":")
        or ("#" in header and column == "contract")
        or ("%" in header and table not in ("rules", "scenarios"))
    ):
        return False
    return (table, column) in _MAY_BE_MONEY or not _IN_MONEY.search(header)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A header or keyword without its case, spacing, punctuation or what stands in brackets."""
    text = unicodedata.normalize("NFKC", text[:100]).casefold()
    return re.sub(r"(?<=.)[(\[].*?[)\]]|[\s_](in )?(eur|usd|gbp|chf)$|[^\w%]|_", "", text)


def _words(table: str) -> dict[str, str]:
    columns = {column.header: column.words for column in columns_of(RECORDS[table])} | _ONLY_IN_FILES.get(table, {})
    return {word: column for column, words in columns.items() for word in (key(column), *words.split())}


_ONLY_IN_FILES = {
    "lanes": {"contract": "iscontract contracted fixed isfixed contractlane", "contract_cost": "", "spot_cost": ""},
    "demand": {"date": "orderdate shipdate deliverydate timestamp", "year": ""},
    "shipments": {"route": ""},
}
"""Other ways to write a column: a lane's kind as yes or no, a rate for each kind, a scenario by its date, both ends."""
BY_EVIDENCE = {"lanes": ("product", "group", "acceptance"), "demand": ("product",), "shipments": ("product", "route")}
"""Columns whose header alone does not make them ours. They stay among a table's extras until their values do."""

HEADERS = {table: _words(table) for table in RECORDS} | {"planner_settings": {"setting": "setting", "value": "value"}}
REQUIRED = {table: tuple(c.header for c in columns_of(record) if c.needed) for table, record in RECORDS.items()}
REQUIRED["demand"] = ("site",)
REQUIRED["planner_settings"] = "setting", "value"
TABLES = {
    word: table for table in HEADERS for word in (key(table).removesuffix("s"), key(table).removesuffix("s") + "s")
}
OF_THE_MARKET = "spot_rates", "market_index"

KINDS = dict.fromkeys(("contract", "contracted", "fixed", "committed"), True)
KINDS |= dict.fromkeys(("spot", "free", "flexible"), False)
MEASURES = {word: word for word in tables.MEASURES} | {"loads": "load", "volume": "load", "carrier": "carriers"}
YES_NO = dict.fromkeys(("yes", "y", "true", "t", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "f", "0"), False)
NO_LIMIT = ("unlimited", "inf", "infinite", "infinity", "∞", "no limit")
NO_BID = re.compile(
    r"[-*x/?\u2013\u2014]+|n[./ ]?[abq]\.?|nan|null|none|nil|tb[acd]|poa|declined?|pass|unavailable|on request"
    r"|(no|not)[- _]?(bid|quoted?|offer(ed)?|rate|serv(ice|ed|iced)|available|applicable|lane|route)|no"
    r"|#n/a|dnb|(did not|no) (bid|quote|capacity)|(not|no) bidding|kein (angebot|gebot|preis)|k\.? ?a\.?"
    r"|auf anfrage|pas d.offre|sur demande|sin oferta|geen (bod|offerte)",
    re.IGNORECASE,
)

_TOTAL_WORD = r"(grand ?|sub-? ?)?totals?|sum|summe|gesamt(summe|ergebnis)?|(eind)?totaal|totale"
_TOTAL_OF = r"[\dq(].*|all\b.*|of .*|fy.*|demand|units|volume|quantity|qty|result|g[ée]n[ée]ral|complessivo"
_HINT = re.compile(rf"(?<![a-z])({_TOTAL_WORD}|ytd|all|overall|ergebnis)(?![a-z])", re.IGNORECASE)
_TOTALS = re.compile(
    rf"(({_TOTAL_WORD})([ _]({_TOTAL_OF}))?|.+ (sub)?total)\W*",
    re.IGNORECASE,
)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


RATE_WORDS = word_set("rate rates price prices cost costs tariff tariffs preis kosten prix tarif tarifa precio prijs")
BID_WORDS = word_set("bid bids quote quotes quotation offer offers tender contract contracts rfp rfq angebot")
BIDDERS = word_set(
    "carrier vendor supplier scac bidder provider forwarder transporter operator company lsp "
    "partner spediteur transporteur"
)
QUANTITY_WORDS = word_set("qty quantity volume vol units demand")
SCENARIO_WORDS = word_set(
    "low high mid medium base baseline normal usual typical expected likely quiet busy slow peak offpeak best worst "
    "optimistic pessimistic upside downside stress surge boom recession storm strike outage promo promotion holiday "
    "christmas xmas easter harvest friday spring summer autumn fall winter scenario case"
)


def is_header_word(text: str) -> bool:
    word = key(text[:100])
    return any(word in words for words in HEADERS.values())


def is_totals_label(text: str) -> bool:
    return len(text) < 100 and _TOTALS.fullmatch(text) is not None


def hints_at_totals(text: str) -> bool:
    """Weaker than `is_totals_label`: it takes more than the word to be sure."""
    return _HINT.search(text[:100]) is not None
