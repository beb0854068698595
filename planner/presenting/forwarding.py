"""A report goes on to people who have no terminal, so it names as few options as it can."""

from collections.abc import Iterable

from planner.presenting.document import Document

_PHRASES = {
    " Try --shortfall 1.": "",
    "The option --price-bids proves a rate.": "The planner can prove a rate on request.",
    "The option --price-rules works out": "On request the planner works out",
    "The command explain adds": "On request the planner adds",
}


def for_forwarding(document: Document) -> Document:
    sections = [part._replace(text=_plain(part.text), notes=_plain(part.notes)) for part in document.sections]
    return document._replace(sections=sections)


def _plain(lines: Iterable[str]) -> list[str]:
    plain = list(lines)
    for phrase, instead in _PHRASES.items():
        plain = [line.replace(phrase, instead) for line in plain]
    return plain
