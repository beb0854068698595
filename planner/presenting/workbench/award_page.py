"""What a plan's page says."""

from planner.presenting import sentences, views
from planner.presenting.award_report import provenance
from planner.presenting.document import Document, Section
from planner.presenting.units import Units
from planner_db.records.plans import Plan


def award_page(plan: Plan, report: Document | None) -> Document:
    """The `report` without the options of the command line, or while there is none what the plan itself holds."""
    if report is not None:
        plain = views.candidates_page(plan.advice) if plan.advice and plan.advice.folds else None
        return report._replace(
            sections=[s._replace(page=plain) if s.id == "candidates" else s for s in report.sections]
        )
    units = Units(plan.labels, plan.unit)
    costs = f"{units.mean(plan.mean)} a {units.period} on average, and {units.exact(plan.cost)} in the dearest"
    return Document(
        subject=f"Contract award for {plan.network}" + f": {plan.options.label}" * bool(plan.options.label),
        title=sentences.title(plan),
        summary=[f"All freight then costs {costs}."],
        sections=[Section("contracts", "Contracts", page=views.contracts_page(plan))],
        cautions=[*sentences.cautions(plan), *filter(None, [sentences.unmet_note(plan)])],
        footer=f"{sentences.quality(plan)} {provenance(plan)}",
    )
