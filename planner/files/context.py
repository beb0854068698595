"""What one reading has learnt so far, and has to tell."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, NoReturn

from planner.files.options import Answer, ReadOptions
from planner.files.units import Said, said_in
from planner.shell import command_line
from planner_domain.errors import Choice, Fault, InputError
from planner_domain.messages import Message
from planner_domain.names import did_you_mean
from planner_domain.provenance import LeftOutDemand, Provenance, TableRead

MOST_FAULTS = 1_000
MOST_SUGGESTIONS = 500


@dataclass
class Tally:
    """A `TableRead` in the making. `rows` counts those left out too."""

    table: str
    source: str
    shape: str
    rows: int
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    harmless: dict[str, str] = field(default_factory=dict)
    left_out: Counter[str] = field(default_factory=Counter)

    def finished(self) -> TableRead:
        return TableRead(
            table=self.table,
            source=self.source,
            shape=self.shape,
            columns=self.columns,
            ignored=tuple(self.ignored),
            harmless={title: why for title, why in self.harmless.items() if title in self.ignored},
            rows_used=self.rows - self.left_out.total(),
            left_out=dict(+self.left_out),
        )


class Mention(NamedTuple):
    """What one of our columns is said to be in, by its header, a title, its cells or a column beside it.

    Attributes
    ----------
    place, row
        Where that is said. There is a `row` if others of the column say something else.
    unknown
        The words there that mean nothing to us.
    factor
        What `--scale` multiplied the column by.
    choices
        Answers that would leave out such rows, or what is said of them.
    """

    column: str
    title: str
    place: str
    said: Said
    row: str = ""
    unknown: tuple[str, ...] = ()
    factor: Fraction | None = None
    choices: tuple[Choice, ...] = ()


class Namesake(NamedTuple):
    """A name that several places share. `level` tells them apart, as `evidence` shows in the columns `titles`."""

    level: str
    evidence: str
    titles: tuple[str, ...]


@dataclass
class Context:
    """Attributes
    ----------
    lot
        What quantities are divided by, if the plan is in lots.
    earlier_lot, exported
        What an exported network says of itself: the lots that its quantities are already in, and the rest.
    marks
        For each delimiter, the decimal marks that cells of such files have proved.
    used
        The options that some table had a use for.
    inherited
        The options that were not given this time. It is no fault if the files have no use for one.
    stale
        The options that rested on something that has changed. The files are read again without them.
    distances
        The headers of columns beside the rates that hold distances.
    period, peak
        What one scenario spans and the largest total demand of one, once they are known.
    aliases
        The names of periods that were numbered to keep their order, and their new names.
    states
        For each name of a site, the state beside it and where that was seen.
    """

    options: ReadOptions
    lot: Decimal | None = None
    earlier_lot: Decimal = Decimal(1)
    exported: Provenance | None = None
    left_out: LeftOutDemand | None = None
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    marks: dict[str | None, set[str]] = field(default_factory=dict)
    used: set[Answer] = field(default_factory=set)
    inherited: frozenset[Answer] = frozenset()
    stale: set[Answer] = field(default_factory=set)
    tallies: list[Tally] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    period: str | None = None
    peak: float = math.inf
    aliases: dict[str, str] = field(default_factory=dict)
    partial_periods: list[str] = field(default_factory=list)
    distances: list[str] = field(default_factory=list)
    namesakes: dict[str, Namesake] = field(default_factory=dict)
    states: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    _suggestions: dict[str, str] = field(default_factory=dict)

    @property
    def unit(self) -> Decimal:
        return self.earlier_lot * (self.lot or 1)

    def fault(
        self, place: str, problem: str, remedy: str, choices: Iterable[Choice] = (), pattern: Choice | None = None
    ) -> None:
        self.faults.append(Fault(place, problem, remedy, tuple(choices), pattern))
        if len(self.faults) >= MOST_FAULTS:
            self.finish()

    def ask(self, place: str, problem: str, choices: Iterable[Choice], pattern: Choice | None = None) -> None:
        """A fault whose remedy is its answers. Their labels complete the sentence "Pass --option ..."."""
        choices = tuple(choices)
        listed = (*filter(None, [pattern]), *choices[:3], *choices[3:][-1:])
        answers = [f"{typed(choice)} {choice.label}" for choice in listed if choice.label]
        self.fault(place, problem, f"Pass {', or '.join(answers)}", choices, pattern)

    def note(self, text: str, *remedies: str, **values: object) -> None:
        """A notice, followed by `remedies` as each surface words them."""
        self.notices.append(Message("plain", *remedies, text=text, **values))

    def was_accepted(self, subject: str, place: str, problem: str) -> bool:
        """Whether the stored network was read before this was a question. It then stays a notice."""
        if subject in self.options.accepted:
            self.used.add(("accepted", subject))
            self.note(f"{place}: {problem}. It was read as before.", "ask_again")
        return subject in self.options.accepted

    def said_of(self, column: str) -> Said:
        return next((mention.said for mention in self.mentions if mention.column == column), said_in(""))

    def is_open(self, *answers: str) -> bool:
        """Whether a question is waiting for an answer that starts like one of these."""
        return any(f"{c.option} {c.value}".startswith(answers) for fault in self.faults for c in fault.choices[:1])

    def finish(self) -> None:
        if self.faults:
            raise InputError(dict.fromkeys(self.faults))

    def suggest(self, name: str, known: Collection[str]) -> str:
        """A clause that names the nearest known name, or nothing."""
        if name not in self._suggestions and len(self._suggestions) < MOST_SUGGESTIONS:
            self._suggestions[name] = did_you_mean(name, known)
        return self._suggestions.get(name, "")


def refuse(
    place: str, problem: str, remedy: str, choices: Iterable[Choice] = (), pattern: Choice | None = None
) -> NoReturn:
    """For a fault past which a file cannot be read at all."""
    raise InputError([Fault(place, problem, remedy, tuple(choices), pattern)])


def or_else(remedy: str, by_option: str) -> str:
    """A remedy, with a second one that only the terminal offers."""
    return Message("or_option", text=remedy, how=by_option)


def blank(option: str, value: str) -> Choice:
    """A `Fault.pattern` that only keeps the printed command from running."""
    return Choice("", option, value)


def column_choices(table: str, column: str, headers: Iterable[str]) -> list[Choice]:
    return [Choice(header, "column", f"{table}.{column}={header}") for header in dict.fromkeys(headers) if header]


def typed(choice: Choice) -> str:
    return command_line(*choice.arguments)


def shown(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")
