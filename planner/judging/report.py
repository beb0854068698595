"""Writes a plan's report."""

from contextlib import suppress
from pathlib import Path

from planner.files.formats.workbook import Workbook, is_workbook
from planner.files.writing.output import replacing, require_vacant, write_workbook
from planner.judging.explain import assess
from planner.judging.report_picture import picture
from planner.planning.options import as_planned
from planner.presenting.html import render
from planner.presenting.workbook import SHEETS, report_pages
from planner_db.records.errors import InputError, UsageError
from planner_db.records.network import Network
from planner_db.records.plans import Plan


def report_html(plan: Plan, network: Network, workers: int) -> str:
    """`network` is the plan's own input."""
    assessment = assess(plan, network, workers)
    return render(
        "report.html",
        plan=plan,
        assessment=assessment,
        picture=picture(plan, as_planned(network, plan.options), assessment),
    )


def write_report(plan: Plan, network: Network, workers: int, path: Path, overwrite: bool) -> None:
    if not (overwrite or _is_report(path)):
        require_vacant(path)
    suffix = path.suffix.casefold()
    if suffix in (".html", ".htm"):
        with replacing(path) as scratch:
            scratch.write_text(report_html(plan, network, workers), encoding="utf-8")
    elif suffix == ".xlsx":
        write_workbook(path, report_pages(plan, assess(plan, network, workers)))
    else:
        raise UsageError(f"Cannot write a report to {path}. Give a name that ends in .html or .xlsx.")


def _is_report(path: Path) -> bool:
    """A report can be made again. A planner's own workbook cannot."""
    with suppress(OSError, InputError):
        data = path.read_bytes()
        return (
            Workbook("", data).names[: len(SHEETS)] == SHEETS if is_workbook(data) else b'json" id="picture">' in data
        )
    return False
