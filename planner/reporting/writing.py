"""Writes reports. One can be made again and may be overwritten; anything that holds somebody's work may not."""

from collections.abc import Mapping
from pathlib import Path

from planner.documents import result_reports
from planner.documents.award_report import plan_document
from planner.documents.checksum import is_untouched
from planner.documents.document import Document
from planner.documents.guide_tables import guide_file
from planner.documents.html import render
from planner.documents.spend_report import inspection_document
from planner.documents.tracking_report import tracking_document
from planner.documents.workbook import workbook_of
from planner.files.writing.output import replacing, require_vacant, write_csv, writing_to
from planner.judging.routing_guide import dated
from planner.periods.timeline import timeline
from planner.results import Assessment, Backtest, Comparison, Evaluation, Inspection, RoutingGuide
from planner_domain.errors import UsageError
from planner_domain.messages import Message
from planner_domain.plans import Plan
from planner_domain.tracking import Tracking

_MARKS_OF_A_PAGE = b'<main class="report">', b'json" id="picture">'
"""The second is that of the first release."""


def is_page(path: Path) -> bool:
    if path.suffix.casefold() not in (".html", ".htm", ".xlsx"):
        raise UsageError(f"Cannot write a report to {path}. Give a name that ends in .html or .xlsx.")
    return path.suffix.casefold() != ".xlsx"


def require_free(path: Path, overwrite: bool) -> None:
    """To be asked before the work too, so that none is done in vain."""
    with writing_to(path):
        data = b"" if overwrite or not path.is_file() else path.read_bytes()
    if data and not (is_untouched(data) if data.startswith(b"PK") else any(mark in data for mark in _MARKS_OF_A_PAGE)):
        raise UsageError(Message("file_in_the_way", "overwrite", path=str(path)))


def award_document(plan: Plan, assessment: Assessment, picture: Mapping[str, object] | None) -> Document:
    time = timeline(assessment.scenarios)
    return plan_document(
        plan, assessment, time.order if time.is_known else None, picture, dated(plan, assessment.routing_guide)
    )


def result_document(result: Evaluation | Backtest | Comparison | Inspection | Tracking) -> Document:
    if isinstance(result, Tracking):
        return tracking_document(result)
    if isinstance(result, Inspection):
        return inspection_document(result)
    if isinstance(result, Evaluation):
        names = list(result.scenarios)
        return result_reports.evaluation_document(result, [names[i] for i in timeline(names).order])
    if isinstance(result, Backtest):
        return result_reports.backtest_document(result)
    return result_reports.comparison_document(result)


def page_of(document: Document) -> str:
    return render("report.html", document=document.on("report"))


def write_report(document: Document, path: Path, overwrite: bool) -> None:
    content = page_of(document).encode() if is_page(path) else workbook_of(document)
    require_free(path, overwrite)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_guide(guide: RoutingGuide, path: Path, overwrite: bool) -> None:
    if path.suffix.casefold() != ".csv":
        raise UsageError(f"Cannot write a routing guide to {path}. Give a name that ends in .csv.")
    if not overwrite:
        require_vacant(path)
    write_csv(path, guide_file(guide))
