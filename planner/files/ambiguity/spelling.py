"""Names so alike that one may be a slip of the other."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from planner.files.context import Context, blank
from planner.files.headings import LEGAL_FORMS, OF_A_COMPANY
from planner.files.layouts.table import Table
from planner.files.options import WHICH
from planner.files.values.cells import Cells
from planner.periods.labels import is_period
from planner_domain.errors import Choice
from planner_domain.names import squashed
from planner_domain.network import Network

MOST_SHOWN = 50
SHORTEST_WORD = 3
_NUMBER = re.compile(r"\d+")


def ask_about_carriers_alike(cells: Cells, context: Context) -> None:
    """Rules count carriers by name, so one that is typed in two ways would get twice its share."""
    pairs = _carriers_alike(cells.distinct.values()) if "carriers" not in context.options.accepted else set()
    counts = Counter(cells.texts() if pairs else ())
    for pair in sorted(pairs):
        slip, meant = sorted(pair, key=lambda name: (counts[name], not name.isupper(), not name.islower()))
        _ask(cells.place(int(cells.where(slip.__eq__).argmax())), "carriers", slip, meant, context)


def has_names_alike(network: Network) -> bool:
    """Whether its files would be asked about."""
    lists = network.scenarios, [site.name for site in network.sites]
    return any(len(set(map(squashed, names))) < len(names) for names in lists) or bool(
        _carriers_alike(a.carrier or "" for a in network.lanes)
    )


def _carriers_alike(names: Iterable[str]) -> set[tuple[str, str]]:
    bare = defaultdict(list)
    for name in sorted(set(names) - {""}):
        bare[_without(OF_A_COMPANY, name)].append(name)
    pairs = {(first, other) for first, *others in bare.values() for other in others}
    return pairs | set(alike([first for first, *_ in bare.values()], lambda one, other: min(len(one), len(other)) > 4))


def _without(words: Collection[str], name: str) -> str:
    return squashed(" ".join(word for word in name.split() if squashed(word) not in words) or name)


def known_carriers(names: Iterable[str], known: Collection[str], context: Context) -> dict[str, str]:
    """For those of `names` that are just one known carrier but for a legal form, that carrier."""
    by_bare = defaultdict(list)
    for name in known:
        by_bare[_without(LEGAL_FORMS, name)].append(name)
    new = (name for name in names if name and name not in known and name not in context.options.rename.values())
    return {name: same[0] for name in new if len(same := by_bare[_without(LEGAL_FORMS, name)]) == 1}


def _ask(place: str, what: str, slip: str, meant: str, context: Context) -> None:
    problem = f"{slip!r} and {meant!r} would be different {what}, though their names hardly differ"
    is_settled = not context.options.rename.keys().isdisjoint((slip, meant))
    if not is_settled and (what == "carriers" or not context.was_accepted("names", place, problem)):
        choices = renaming(slip, meant), Choice("if they are two", "rename", f"{slip}={slip}")
        # A letter may tell two names apart, where a case or a legal form does not.
        short, long = sorted(map(squashed, (slip, meant)), key=len)
        context.ask(place, problem, choices, None if long.startswith(short) else blank("rename", f"{slip}={WHICH}"))


def check_sites_alike(
    names: Collection[str], is_odd: Callable[[str], bool], is_ruled: bool, place: str, context: Context
) -> None:
    """Real places may differ by a letter, so one of such a pair must also be odd in the network."""
    pairs = [
        sorted(pair, key=is_odd, reverse=True) for pair in alike(names, lambda one, other: is_odd(one) or is_odd(other))
    ]
    _check("sites", pairs, lambda slip, meant: is_ruled or is_odd(slip) != is_odd(meant), place, context)


def check_scenarios_alike(
    names: Collection[str], are_halves: Callable[[str, str], bool], place: str, context: Context
) -> None:
    """`Jan` and `Jun` are both meant. A slip takes some rows from its scenario, so the two share no site."""
    suspect = alike(names, lambda one, other: not (is_period(one) and is_period(other)) and are_halves(one, other))
    _check("scenarios", [pair[::-1] for pair in suspect], are_halves, place, context)


def _check(
    what: str, pairs: Sequence[Sequence[str]], matters: Callable[[str, str], bool], place: str, context: Context
) -> None:
    """Names that differ only in case or punctuation are a question where that matters. The others get a notice."""
    noted = []
    for slip, meant in sorted(map(tuple, pairs)):
        if squashed(slip) == squashed(meant) and not slip.isdigit() and matters(slip, meant):
            _ask(place, what, slip, meant, context)
        else:
            noted.append(f"{meant!r} and {slip!r}")
    if noted:
        listed = "; ".join(noted[:MOST_SHOWN]) + f"; and {len(noted) - MOST_SHOWN:,} more" * (len(noted) > MOST_SHOWN)
        context.note(f"These are different {what}, though their names hardly differ: {listed}.", "rename")


def alike(names: Collection[str], is_suspect: Callable[[str, str], bool]) -> Iterator[tuple[str, str]]:
    spellings = defaultdict(list)
    for name in sorted(names):
        spellings[squashed(name) or name].append(name)
    for first, *others in spellings.values():
        yield from ((first, other) for other in others)
    # Store 1 and Store 2 differ on purpose, so only names with the same numbers are compared.
    by_numbers = defaultdict(list)
    for spelling in spellings:
        by_numbers[tuple(_NUMBER.findall(spelling))].append(spelling)
    for group in by_numbers.values():
        for one, other in _a_letter_apart(group) if len(group) > 1 else ():
            pair = spellings[one][0], spellings[other][0]
            if not _differ_in_a_code(*pair) and is_suspect(*pair):
                yield pair


def _a_letter_apart(spellings: list[str]) -> set[tuple[str, str]]:
    """One letter more, less or other, or two that changed places. Such names are equal once each loses a letter."""
    shortened = defaultdict(set)
    for spelling in spellings:
        for i in range(len(spelling) + 1) if len(spelling) <= 60 else ():
            shortened[spelling[:i] + spelling[i + 1 :]].add(spelling)
    pairs = {
        pair for found in shortened.values() if len(found) > 1 for pair in islice(combinations(sorted(found), 2), 20)
    }
    if not pairs:
        return pairs
    from rapidfuzz.distance import OSA  # slow to import, and most input has no such pair

    return {pair for pair in pairs if OSA.distance(*pair) == 1}


def _differ_in_a_code(one: str, other: str) -> bool:
    """As `Dock A` and `Dock B` do, or `ORD` and `ORF`."""
    words = [set(re.findall(r"[^\W\d_]+", name)) for name in (one, other)]
    differing = words[0] ^ words[1]
    return all(len(word) < SHORTEST_WORD or (word.isupper() and len(word) == SHORTEST_WORD) for word in differing)


def own_parts(names: Sequence[str]) -> list[str]:
    """Of the names of files or sheets, without the words that all of them have: `Ash` of `Bid Ash.csv`."""
    words = [
        re.split(r"[\s_:()-]+", re.sub(r"(?i)\.(csv|tsv|txt|xls[xm]?|ods)\b|, sheet ", " ", name)) for name in names
    ]
    return [" ".join(word for word in own if not all(word in other for other in words)).strip() for own in words]


def near_miss(name: str, known: Collection[str]) -> str | None:
    """The known name that it is, but for case, punctuation or one letter."""
    pairs = [pair for pair in alike([name, *known], lambda *pair: name in pair) if name in pair]
    return next(other for other in pairs[0] if other != name) if len(pairs) == 1 else None


def renamed(table: Table, context: Context) -> Table:
    """After `--rename`, in each column that holds names."""
    meant = {**context.aliases, **context.options.rename}
    for column in ("from", "to", "site", "carrier", "scenario", "lane") if meant else ():
        if found := meant.keys() & set(table[column].distinct.values()):
            context.used.update(("rename", f"{name}={meant[name]}") for name in found)
            table = table.with_column(column, table[column].rewritten(lambda name: meant.get(name, name)))
    return table


def in_one_spelling(cells: Cells, known: Collection[str], context: Context, of_carriers: bool = False) -> Cells:
    """Names that differ only in case, spacing or punctuation become the `known` one, or else the most frequent."""
    counts = np.bincount(cells.codes)
    own = [cells.distinct[code] for code in sorted(cells.distinct, key=lambda c: (-counts[c], cells.distinct[c]))]
    usual: dict[str, str] = {}
    for name in (*sorted(known), *own):
        usual.setdefault(squashed(name) or name, name)
    apart = {*known, *context.options.rename.values()}
    meant = {name: usual[squashed(name) or name] for name in own if name not in apart and not name.isdigit()}
    meant |= known_carriers(own, known, context) if of_carriers else {}
    if not (slips := [f"{name!r} as {other!r}" for name, other in meant.items() if name != other]):
        return cells
    more = f" and {len(slips) - 3:,} more" * (len(slips) > 3)
    context.notices.append(
        f"{cells.sheet.label}{f', column {cells.title}' * bool(cells.title)}: read {', '.join(slips[:3])}{more}."
    )
    return cells.rewritten(lambda name: meant.get(name, name))


def renaming(name: str, meant: str) -> Choice:
    return Choice(f"if it is {meant!r}", "rename", f"{name}={meant}")
