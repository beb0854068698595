"""What one reading has learnt so far, and has to tell."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NoReturn

from planner.files.options import ReadOptions
from planner_db.records.errors import Choice, Fault, InputError
from planner_db.records.names import did_you_mean
from planner_db.records.provenance import Provenance, TableRead

MOST_FAULTS = 1_000
MOST_SUGGESTIONS = 50


@dataclass
class Context:
    """Attributes
    ----------
    lot
        What quantities are divided by, if the plan is in lots.
    earlier_lot
        The lots that an exported network's quantities are already in.
    marks
        For each delimiter, the decimal marks that cells of such files have proved.
    mapped
        The keys of `options.columns` that some table has used.
    """

    options: ReadOptions
    lot: Decimal | None = None
    earlier_lot: Decimal = Decimal(1)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    marks: dict[str | None, set[str]] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)
    tables: list[TableRead] = field(default_factory=list)
    exported: Provenance = field(default_factory=Provenance)
    currency: str | None = None
    _suggestions: dict[str, str] = field(default_factory=dict)

    @property
    def unit(self) -> Decimal:
        return self.earlier_lot * (self.lot or 1)

    def fault(self, place: str, problem: str, remedy: str, choices: Iterable[Choice] = ()) -> None:
        self.faults.append(Fault(place, problem, remedy, tuple(choices)))
        if len(self.faults) >= MOST_FAULTS:
            self.finish()

    def finish(self) -> None:
        if self.faults:
            raise InputError(self.faults)

    def suggest(self, name: str, known: Collection[str]) -> str:
        """A clause that names the nearest known name, or nothing."""
        if name not in self._suggestions and len(self._suggestions) < MOST_SUGGESTIONS:
            self._suggestions[name] = did_you_mean(name, known)
        return self._suggestions.get(name, "")


def refuse(place: str, problem: str, remedy: str, choices: Iterable[Choice] = ()) -> NoReturn:
    """For a fault past which a file cannot be read at all."""
    raise InputError([Fault(place, problem, remedy, tuple(choices))])


def column_choices(table: str, column: str, headers: Iterable[str]) -> list[Choice]:
    return [Choice(header, "column", f"{table}.{column}={header}") for header in dict.fromkeys(headers) if header]


def shown(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")
