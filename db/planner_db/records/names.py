"""Finds the name that a misspelt one was meant to be."""

from collections.abc import Collection


def nearest(name: str, known: Collection[str], cutoff: int = 60) -> str | None:
    from rapidfuzz import fuzz, process  # slow to import, and most input has no such name

    def plain(text: str) -> str:
        return text.casefold().lstrip("0")

    found = process.extractOne(name, list(known), scorer=fuzz.ratio, processor=plain, score_cutoff=cutoff)
    return None if found is None else found[0]


def did_you_mean(name: str, known: Collection[str]) -> str:
    """A clause that names the nearest known name, or nothing."""
    match = nearest(name, sorted(known))
    return "" if match is None else f" (did you mean {match!r}?)"
