"""The sheets of the report as a workbook."""

from planner.presenting import sentences, views
from planner.presenting.words import when
from planner.results import Assessment
from planner_db.records.plans import Plan

SHEETS = ["Decision", "Contracts", "Yardsticks", "Scenarios", "Carriers", "Idle units"]


def report_pages(plan: Plan, assessment: Assessment) -> list[views.Page]:
    pages = views.yardsticks_page, views.scenarios_page, views.carriers_page, views.waste_page
    advice = [] if plan.advice is None else [views.candidates_page(plan.advice), views.curve_page(plan.advice)]
    return [_decision(plan, assessment), views.contracts_page(plan), *(page(assessment) for page in pages), *advice]


def _decision(plan: Plan, assessment: Assessment) -> views.Page:
    rows: list[tuple[str, views.Cell]] = [
        ("Network", plan.network),
        ("Plan", plan.id),
        ("Worst-case cost", plan.cost),
        ("Worst scenario", plan.worst_scenario),
        ("Mean cost", plan.mean),
        ("Objective", sentences.aim_of(plan.options)),
        ("Its value", plan.value),
        ("Lower bound", plan.bound),
        ("Quality", sentences.quality(plan)),
        ("Contracts to sign", len(plan.contracts)),
        ("Made", when(plan.created)),
        ("Approved by", plan.approved_by if plan.approved else None),
        *(("Caution", caution) for caution in sentences.cautions(plan)),
        *(("Finding", finding) for finding in assessment.findings),
        *(("Caution", note) for note in assessment.review.notes),
    ]
    if (advice := plan.advice) is not None:
        rows += [("Why this plan", advice.reason), ("Budget for a period", advice.budget)]
        rows += [("Horizon in periods", advice.horizon), ("Expected over the horizon", advice.expected_total)]
    return views.Page("Decision", ("Item", "Value"), rows)
