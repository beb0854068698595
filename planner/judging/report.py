from contextlib import suppress
from pathlib import Path

from planner.files.formats.workbook import Workbook, is_workbook
from planner.files.writing.output import replacing, require_vacant, write_workbook
from planner.judging.explain import assess
from planner.judging.report_picture import picture
from planner.presenting import views
from planner.presenting.html import render
from planner.results import Assessment
from planner_db.records.errors import InputError, UsageError
from planner_db.records.network import Network
from planner_db.records.plans import Plan

_SHEETS = ["Decision", "Contracts", "Yardsticks", "Scenarios", "Carriers", "Idle units"]


def report_html(plan: Plan, network: Network, workers: int) -> str:
    """`network` is the plan's own input."""
    assessment = assess(plan, network, workers)
    return render("report.html", plan=plan, assessment=assessment, picture=picture(plan, network, assessment))


def write_report(plan: Plan, network: Network, workers: int, path: Path, overwrite: bool) -> None:
    if not (overwrite or _is_report(path)):
        require_vacant(path)
    suffix = path.suffix.casefold()
    if suffix in (".html", ".htm"):
        with replacing(path) as scratch:
            scratch.write_text(report_html(plan, network, workers), encoding="utf-8")
    elif suffix == ".xlsx":
        assessment = assess(plan, network, workers)
        pages = views.yardsticks_page, views.scenarios_page, views.carriers_page, views.waste_page
        write_workbook(path, [_decision(plan, assessment), views.contracts_page(plan), *(p(assessment) for p in pages)])
    else:
        raise UsageError(f"Cannot write a report to {path}. Give a name that ends in .html or .xlsx.")


def _is_report(path: Path) -> bool:
    """A report can be made again. A planner's own workbook cannot."""
    with suppress(OSError, InputError):
        data = path.read_bytes()
        return Workbook("", data).names == _SHEETS if is_workbook(data) else b'json" id="picture">' in data
    return False


def _decision(plan: Plan, assessment: Assessment) -> views.Page:
    rows: list[tuple[str, views.Cell]] = [
        ("Network", plan.network),
        ("Plan", plan.id),
        ("Worst-case cost", plan.cost),
        ("Worst scenario", plan.worst_scenario),
        ("Lower bound", plan.bound),
        ("Quality", views.quality(plan)),
        ("Contracts to sign", len(plan.contracts)),
        ("Made", views.when(plan.created)),
        ("Approved by", plan.approved_by if plan.approved else None),
        *(("Caution", caution) for caution in views.cautions(plan)),
        *(("Finding", finding) for finding in assessment.findings),
    ]
    return views.Page("Decision", ("Item", "Value"), rows)
