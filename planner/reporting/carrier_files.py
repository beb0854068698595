"""Writes a workbook for each carrier, and keeps those of other awards from passing for this one's."""

import re
import unicodedata
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from planner.documents.carrier_notice import carrier_document
from planner.documents.checksum import UNREADABLE_ZIP
from planner.documents.workbook import workbook_of
from planner.files.writing.output import replacing, writing_to
from planner.files.writing.windows_paths import DEVICE
from planner.formats import some
from planner.judging.routing_guide import dated, routing_guide
from planner.planning.options import as_planned
from planner.reporting.writing import require_free, write_report
from planner_domain.errors import UsageError
from planner_domain.network import Network
from planner_domain.plans import Plan

SUPERSEDED = "superseded"
_REFERENCE = re.compile(rb">Reference (p[0-9a-f]{12})\. Robust flow planner")
"""The footer of a carrier's workbook, which stays when a spreadsheet program saves it."""
MOST_TEXT_BYTES = 20_000_000


def write_for_carriers(plan: Plan, network: Network, path: Path, overwrite: bool) -> dict[str, Path]:
    """A workbook for each carrier that bid, in the folder `path`, or in one archive if it ends in .zip."""
    if path.suffix.casefold() in (".html", ".htm", ".xlsx"):
        raise UsageError(f"Each carrier gets a workbook of its own, so give a folder or a .zip file, not {path}.")
    bids = {c: [a for a in network.lanes if a.contract and a.carrier == c] for c in _carriers(network)}
    if not bids:
        raise UsageError(f"No contract lane of {plan.network!r} names a carrier. Add the column carrier to the lanes.")
    files = {carrier: path / name for carrier, name in zip(bids, _file_names(list(bids)), strict=True)}
    guide = dated(plan, routing_guide(plan, as_planned(network, plan.options)))
    documents = {files[carrier]: carrier_document(plan, carrier, lanes, guide) for carrier, lanes in bids.items()}
    is_archive = path.suffix.casefold() == ".zip"
    for target in [path] if is_archive else documents:
        require_free(target, overwrite)
    if is_archive:
        with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
            for file, document in documents.items():
                archive.writestr(file.name, workbook_of(document))
    else:
        for file, document in documents.items():
            write_report(document, file, overwrite)
    return files


def _carriers(network: Network) -> list[str]:
    return sorted({lane.carrier for lane in network.lanes if lane.contract and lane.carrier is not None})


def _file_names(carriers: list[str]) -> list[str]:
    """Safe on any system, and distinct even where case does not count."""
    names: dict[str, str] = {}
    for carrier in carriers:
        stem = re.sub(" +", " ", "".join(map(_safe, carrier)))[:50].strip(" -") or "carrier"
        stem += " carrier" if DEVICE.fullmatch(stem) else ""
        name = next(n for i in range(1, len(carriers) + 1) if (n := stem + f" ({i})" * (i > 1)).casefold() not in names)
        names[name.casefold()] = f"{name}.xlsx"
    return list(names.values())


def _safe(letter: str) -> str:
    """Marks are kept, since scripts such as Devanagari and Thai write vowels with them."""
    return letter if unicodedata.category(letter)[0] in "LMN" or letter in "_&+-" else " "


def set_aside_others(folder: Path, written: Iterable[Path], own_plans: Collection[str]) -> Iterator[str]:
    """Moves the carriers' workbooks that `own_plans` left in `folder` out of the way. Yields what there is to tell."""
    if not folder.is_dir():
        return
    new = list(written)
    found = {file: _plan_of(file) for file in sorted(folder.glob("*.xlsx")) if not any(map(file.samefile, new))}
    if earlier := [file for file, plan in found.items() if plan in own_plans]:
        aside = folder / SUPERSEDED
        with writing_to(aside):
            aside.mkdir(exist_ok=True)
            for file in earlier:
                names = (aside / f"{file.stem} {found[file]}{f' ({i})' * (i > 1)}.xlsx" for i in count(1))
                file.rename(next(name for name in names if not name.exists()))
        yield f"Moved to {aside}, since they belong to an earlier award: {some(file.name for file in earlier)}."
    if foreign := [file.name for file, plan in found.items() if plan is not None and plan not in own_plans]:
        yield f"{folder} also holds workbooks that belong to another network's award: {some(foreign)}."


def _plan_of(file: Path) -> str | None:
    """The plan that a carrier's workbook was written for. None for any other file."""
    with (
        suppress(OSError, *UNREADABLE_ZIP),
        zipfile.ZipFile(file) as book,
        book.open("xl/sharedStrings.xml") as texts,
    ):
        if (match := _REFERENCE.search(texts.read(MOST_TEXT_BYTES))) is not None:
            return match[1].decode()
    return None
