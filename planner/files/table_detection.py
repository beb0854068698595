"""Which file or sheet is a table that no name gives away, and which has taken the place of last month's."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial

from planner.files.ambiguity.spelling import own_parts
from planner.files.context import Context, blank, or_else, typed
from planner.files.file_names import is_named
from planner.files.formats.sheet import Sheet
from planner.files.headings import may_be_a_carrier
from planner.files.layouts.grid import find_grid
from planner.files.layouts.headers import find_header, first_rows
from planner.files.layouts.matching import is_ignored, mappings, match_headers
from planner.files.layouts.matrix import find_matrix, has_margins, names_in
from planner.files.options import WHICH, Answer
from planner.files.sources import BID_SHEETS, Opener, Sources, of_periods
from planner.files.tables.bid_sheets import is_bid_sheet
from planner.files.tables.log_layout import is_log
from planner.files.units import words_of
from planner.files.vocabulary import BID_WORDS, RATE_WORDS, hints_at_totals, word_set
from planner.formats import some
from planner.periods.labels import is_period
from planner_domain.errors import Choice, Fault, InputError
from planner_domain.names import clearly_nearest

MOST_LOOKED_AT = 200
MOST_BYTES_OF_A_BID_SHEET = 10_000_000
_CALLED = {
    "lanes": BID_WORDS | RATE_WORDS | word_set("lane lanes routes matrix arcs spot"),
    "demand": word_set("demand shipments orders volumes volume forecast history sales deliveries loads trips log"),
}


class Candidates:
    """The files and sheets that are no table yet. `faults` tell of those that cannot be read at all."""

    def __init__(self, sources: Sources, most_bytes: int | None = None) -> None:
        self.sources, self.options = sources, sources.context.options
        self.sheets: dict[str, Sheet] = {}
        self.faults: list[Fault] = []
        told = len(sources.context.notices)
        with suppress(InputError):
            for name, open_sheet in list(sources.spare(most_bytes).items())[:MOST_LOOKED_AT]:
                try:
                    if (sheet := open_sheet()).codes.size:
                        self.sheets[name] = sheet
                    elif sheet.delimiter is not None:
                        self.faults.append(Fault(name, "it is empty", "Export it again"))
                except InputError as error:
                    self.faults += error.faults
        del sources.context.notices[told:]

    def columns(self, name: str, table: str) -> set[str]:
        sheet, trial = self.sheets[name], Context(self.options)
        return max((set(match_headers(sheet.row(r), table, trial)) for r in first_rows(sheet)), key=len)

    def alike(self, table: str) -> list[str]:
        """Those that look most like the table."""
        scores = {name: self._likeness(name, table) for name in self.sheets}
        least = max(2, max(scores.values(), default=0) - 2)
        return sorted((name for name in scores if scores[name] >= least), key=lambda name: -scores[name])

    def is_log(self, name: str) -> bool:
        """It has ends, and may have money, as rates do. But each row has its time."""
        is_called_rates, is_called_log = (not words.isdisjoint(words_of(name)) for words in _CALLED.values())
        found, top = self.columns(name, "demand"), " ".join(self.sheets[name].texts[:30])
        is_dated = bool({"date", "scenario"} & found) and "site" in found and not is_called_rates
        return is_dated and (is_called_log or "demand" in found or not re.search(r"(?i)valid|effective|expir", top))

    def is_paid_log(self, name: str) -> bool:
        """Rates that are valid from a date have ends, money and dates too."""
        sheet, words = self.sheets[name], set(words_of(name))
        is_of_rates = re.search(r"(?i)valid|effective|expir", " ".join(sheet.texts[:40])) or words & (
            BID_WORDS | RATE_WORDS
        )
        return not is_of_rates and is_log(sheet, Context(self.options), with_money=True)

    def _likeness(self, name: str, table: str) -> int:
        """A point for each telling header, and two for a telling name. A grid or a matrix has three."""
        found = self.columns(name, table)
        if table not in _CALLED:
            is_telling = "site" in found and found & {"supply", "throughput"} if table == "sites" else len(found) > 1
            return 2 * bool(is_telling and not self.is_log(name))
        telling = ("from", "to", "cost", "contract_cost", "spot_cost") if table == "lanes" else ("site", "demand")
        points = len(found.intersection(telling)) + bool(table == "demand" and found & {"scenario", "date"})
        points = 3 if points < 2 and self._is_laid_out(name, table) else points
        points += 2 * bool(points and _CALLED[table].intersection(words_of(name)))
        if table == "lanes":
            return 0 if self.is_log(name) else points
        has_rates = find_header(self.sheets[name], "lanes", Context(self.options)) and not self.is_log(name)
        return min(points, 2 * ("demand" in found)) if has_rates else points

    def _is_laid_out(self, name: str, table: str) -> bool:
        """As a matrix or a grid of names that the other sheets have."""
        sheet, trial = self.sheets[name], Context(self.options)
        others = [*self.sheets.values(), *self.sources.beside("lanes"), *self.sources.beside("demand")]
        others.remove(sheet)
        with suppress(InputError):
            if table == "lanes":
                return find_matrix(sheet, lambda _: others, trial) is not None
            return find_grid(sheet, set().union(*map(names_in, others)), trial) is not None
        return False


def find_unnamed_tables(sources: Sources, context: Context) -> None:
    """Bid sheets are known by their layout. So is a log of what was paid, if nothing else could be a table."""
    spare = Candidates(sources, MOST_BYTES_OF_A_BID_SHEET if "demand" in sources or "shipments" in sources else None)
    openers = {name: partial(spare.sheets.__getitem__, name) for name in spare.sheets}
    if returned := {name: openers[name] for name, sheet in spare.sheets.items() if is_bid_sheet(sheet)}:
        sources.found[BID_SHEETS] = dict(returned)
    is_named_log = "shipments" in context.options.tables
    trial = Context(context.options)
    named = [] if is_named_log else sources.beside("shipments")
    if named and "demand" in sources and sources.is_blank("shipments"):
        sources.set_aside("shipments")
    elif not all(is_log(sheet, trial) or is_log(sheet, trial, True) for sheet in named):
        del sources.found["shipments"]
    for table in ("lanes", "demand") if "shipments" in sources and sources.is_template else ():
        if sources.is_blank(table):
            sources.set_aside(table)
    if sources.found.keys().isdisjoint(("lanes", "demand", "shipments")):
        others = [name for name in spare.sheets if name not in returned]
        logs = [name for name in others if spare.is_paid_log(name)]
        if len(logs) == 1 and set(spare.alike("lanes")) & set(others) <= set(logs):
            sources.found["shipments"] = {logs[0]: openers[logs[0]]}


def missing_tables(sources: Sources) -> list[str]:
    """A log is demand, and has rates of its own."""
    stands_in = {"lanes": BID_SHEETS in sources, "demand": False}
    return [
        t
        for t in stands_in
        if t not in sources and not stands_in[t] and ("demand" in sources or "shipments" not in sources)
    ]


def ask_for_tables(missing: list[str], sources: Sources, context: Context) -> list[Choice]:
    """A question for each that is not plain. Returns the answers that the files speak for, if they do for all."""
    candidates, guesses = Candidates(sources), dict[str, list[str]]()
    logs = [name for name in candidates.sheets if "demand" in missing and candidates.is_paid_log(name)]
    if logs and not set(candidates.alike("lanes")) - set(logs) and "lanes" in missing:
        return _ask_for_logs(logs, sources, context)
    for table in missing:
        alike = candidates.alike(table)
        if table == "demand":
            # Rates may have the volumes beside them or on their edge, but only if nothing else has any.
            lanes = guesses.get("lanes", [])
            alike = [name for name in alike if name not in lanes] or alike
            alike = alike or [name for name in lanes if has_margins(candidates.sheets[name], context)]
            if plain := _plainly_the_demand(alike, sources, context):
                sources.found[table], guesses[table] = plain, []
                continue
        if _ask_for(table, alike, candidates, context):
            guesses[table] = alike
    if len(guesses) < len(missing):
        context.faults += [*candidates.faults, *sources.unread()]
        return []
    _ask_about_kinds(guesses.get("lanes", []), candidates, context)
    return [Choice(name, "table", f"{table}={name}") for table, names in guesses.items() for name in names]


def _ask_for_logs(logs: list[str], sources: Sources, context: Context) -> list[Choice]:
    choices = [Choice(f"to read {name}", "table", f"shipments={name}") for name in logs]
    for choice in choices:
        context.ask(sources.place, f"{some(logs)} each look like a log of shipments", [choice])
    return choices


def _plainly_the_demand(alike: list[str], sources: Sources, context: Context) -> dict[str, Opener]:
    """The edge of the textbook's table of rates, or a sheet for each month, even beside one that sums them up."""
    if not alike:
        return {name: own for name, own in sources.found.get("lanes", {}).items() if has_margins(own(), context)}
    months = of_periods({name: opener for name, opener in sources.spare().items() if name in alike})
    return months if all(n in months or hints_at_totals(n) or "summary" in words_of(n) for n in alike) else {}


def _ask_for(table: str, alike: list[str], candidates: Candidates, context: Context) -> bool:
    """Returns whether the files speak for all of `alike`."""
    place, kind, problem = candidates.sources.place, candidates.sources.kind, f"there is no {table} table"
    choices = [Choice(name, "table", f"{table}={name}") for name in dict.fromkeys([*alike, *candidates.sheets])]
    if alike:
        problem += f", but {some(alike)} look{'s' * (len(alike) == 1)} like it"
        remedy = f"Pass {typed(choices[0])}, or name it {table}"
    else:
        logs = [name for name in candidates.sheets if table == "lanes" and candidates.is_log(name)]
        problem += f": {some(logs)} is a log of shipments, with no rates to choose from" * bool(logs)
        remedy = {"file": f"Add {table}.csv", "sheet": f"Name a sheet {table}", "frame": f"Add the key {table!r}"}[kind]
        remedy = or_else(remedy, f"pass --table {table}=NAME, or " * bool(choices) + "start from `planner template`")
    is_plain = bool(alike) and _belong_together(alike, table)
    logs = [name for name in candidates.sheets if table == "demand" and candidates.is_paid_log(name)]
    as_logs = [Choice(f"{name}, with what was paid", "table", f"shipments={name}") for name in logs]
    choices = [*choices[: len(alike)], *as_logs, *choices[len(alike) :]]
    remedy = or_else(remedy, f"pass {typed(as_logs[0])} to use what was paid") if logs else remedy
    context.fault(
        place, problem, remedy, choices, None if is_plain or not choices else blank("table", f"{table}={WHICH}")
    )
    for choice in choices[1 : len(alike)] if is_plain else ():
        also = Choice(f"to read it as {table} too", "table", choice.value)
        context.ask(place, f"{choice.label!r} looks like more of the {table}", [also])
    return is_plain


def _belong_together(names: list[str], table: str) -> bool:
    """`Orders Jan` and `Orders Feb` do, and each carrier's bids and the spot rates. Two rounds of bids do not."""
    if table == "demand":
        return len(names) == 1 or all(map(is_period, own_parts(names)))
    bids = [name for name in names if "spot" not in words_of(name)]
    are_bids = all(BID_WORDS.intersection(words_of(name)) for name in bids)
    return len(names) - len(bids) < 2 and (len(bids) < 2 or (are_bids and all(map(may_be_a_carrier, own_parts(bids)))))


def _ask_about_kinds(lanes: list[str], candidates: Candidates, context: Context) -> None:
    """Without this the printed command would make spot lanes of bids."""
    lacks = None if any("spot" in words_of(name) for name in lanes) else blank("contracts", WHICH)
    spot = Choice("if they are spot rates", "column", "lanes.kind=")
    for name in lanes if "kind" not in mappings("lanes", context) and not context.options.contracts else ():
        found, words = candidates.columns(name, "lanes"), set(words_of(name))
        has_a_kind = "spot" in words or found & {"kind", "contract", "contract_cost", "spot_cost"}
        if not has_a_kind and ("carrier" in found or words & BID_WORDS):
            choices = Choice("if they are offers of contracts", "contracts", name), spot
            context.ask(candidates.sources.place, f"{name!r} has bids, and does not say of what kind", choices, lacks)


def ask_about_a_table_of_supply(sources: Sources, context: Context) -> None:
    """For a network that is about to be given unlimited supply."""
    for name in Candidates(sources).alike("sites"):
        problem = f"{name!r} looks like the sites table, and without it supply is unlimited"
        if not is_ignored(name, "sites", context) and not context.was_accepted("layout", sources.place, problem):
            choices = Choice("to keep to its limits", "table", f"sites={name}"), Choice("if it is not", "ignore", name)
            context.ask(sources.place, problem, choices)


def successors(answers: Sequence[Answer], before: Sequence[Answer], sources: Sources) -> dict[Answer, Answer | None]:
    """For each of `answers` that names a file or sheet that is gone, the answer for the one that has taken its place.

    It is None where none has, and left out where several may have. `before` are all answers of the last reading.
    """
    moved: dict[Answer, Answer | None] = {}
    used, lanes = sources.context.used, list(sources.found.get("lanes", ()))
    gone = [answer for answer in answers if answer[0] == "table" and answer not in used]
    candidates = cache(lambda: Candidates(sources))
    for answer in gone:
        table, _, old = answer[1].partition("=")
        has_its_name = table in sources and not any(text.startswith(f"{table}=") for _, text in used)
        alike = [name for name in candidates().alike(table) if ("table", f"{table}={name}") not in moved.values()]
        if has_its_name or not alike:
            moved[answer] = None
        elif new := clearly_nearest(old, alike, table in (*_CALLED, "sites")):
            moved[answer] = "table", f"{table}={new}"
            lanes += [new] * (table == "lanes")
    contracts = [text for option, text in answers if option == "contracts"]
    earlier = [*contracts, *(text.partition("=")[2] for option, text in before if option == "table")]
    fresh = [name for name in lanes if "spot" not in words_of(name) and not any(is_named(old, name) for old in earlier)]
    for old in contracts if lanes and len(moved) == len(gone) else ():
        if not any(is_named(old, name) for name in lanes) and ((new := clearly_nearest(old, fresh, True)) or not fresh):
            moved["contracts", old] = ("contracts", new) if new else None
    return moved
