"""Writes reports. One can be made again and may be overwritten; anything that holds somebody's work may not."""

import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from planner.files.writing.output import replacing, writing_to
from planner.planning.periods import timeline
from planner.presenting import result_reports
from planner.presenting.award_report import plan_document
from planner.presenting.carrier_notice import carrier_document
from planner.presenting.document import Document
from planner.presenting.html import render
from planner.presenting.seal import is_untouched
from planner.presenting.workbook import workbook_of
from planner.results import Assessment, Backtest, Comparison, Evaluation
from planner_db.records.errors import UsageError
from planner_db.records.network import Network
from planner_db.records.plans import Plan

_MARKS_OF_A_PAGE = b'<main class="report">', b'json" id="picture">'
"""The second is that of the first release."""
_DEVICES = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")


def is_page(path: Path) -> bool:
    if path.suffix.casefold() not in (".html", ".htm", ".xlsx"):
        raise UsageError(f"Cannot write a report to {path}. Give a name that ends in .html or .xlsx.")
    return path.suffix.casefold() != ".xlsx"


def require_free(path: Path, overwrite: bool) -> None:
    """To be asked before the work too, so that none is done in vain."""
    with writing_to(path):
        data = b"" if overwrite or not path.is_file() else path.read_bytes()
    if data and not (is_untouched(data) if data.startswith(b"PK") else any(mark in data for mark in _MARKS_OF_A_PAGE)):
        raise UsageError(
            f"{path} already exists, and is no report or has been edited. Choose another path, or pass --replace."
        )


def award_document(plan: Plan, assessment: Assessment, picture: Mapping[str, object] | None) -> Document:
    time = timeline(assessment.scenarios)
    return plan_document(plan, assessment, time.order if time.is_known else None, picture)


def result_document(result: Evaluation | Backtest | Comparison) -> Document:
    if isinstance(result, Evaluation):
        names = list(result.scenarios)
        return result_reports.evaluation_document(result, [names[i] for i in timeline(names).order])
    if isinstance(result, Backtest):
        return result_reports.backtest_document(result)
    return result_reports.comparison_document(result)


def page_of(document: Document) -> str:
    return render("report.html", document=document)


def write_report(document: Document, path: Path, overwrite: bool) -> None:
    content = page_of(document).encode() if is_page(path) else workbook_of(document)
    require_free(path, overwrite)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_for_carriers(plan: Plan, network: Network, path: Path, overwrite: bool) -> dict[str, Path]:
    """A workbook for each carrier that bid, in the folder `path`, or in one archive if it ends in .zip."""
    if path.suffix.casefold() in (".html", ".htm", ".xlsx"):
        raise UsageError(f"Each carrier gets a workbook of its own, so give a folder or a .zip file, not {path}.")
    bids = {c: [a for a in network.lanes if a.contract and a.carrier == c] for c in _carriers(network)}
    if not bids:
        raise UsageError(f"No contract lane of {plan.network!r} names a carrier. Add the column carrier to the lanes.")
    files = {carrier: path / name for carrier, name in zip(bids, _file_names(list(bids)), strict=True)}
    documents = {files[carrier]: carrier_document(plan, carrier, lanes) for carrier, lanes in bids.items()}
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
        stem = re.sub(r"[^\w &+-]+", " ", carrier)[:50].strip(" -") or "carrier"
        stem += " carrier" if _DEVICES.fullmatch(stem) else ""
        name = next(n for i in range(1, len(carriers) + 1) if (n := stem + f" ({i})" * (i > 1)).casefold() not in names)
        names[name.casefold()] = f"{name}.xlsx"
    return list(names.values())
