"""What a plan's page says."""

from planner.documents.award_report import brief_document, provenance
from planner.documents.document import Document
from planner.wording import decision, sentences
from planner_domain.plans import Plan


def award_page(plan: Plan, report: Document | None) -> Document:
    """The `report`, or while there is none what the plan itself holds. A search that was cut short is told first."""
    document, told_in_a_box = report or brief_document(plan), list(decision.better_terms(plan))
    document = document._replace(summary=[line for line in document.summary if line not in told_in_a_box])
    if (plan.gap or 0) <= plan.options.gap:
        return document
    cautions = dict.fromkeys([sentences.quality(plan), *document.cautions])
    return document._replace(cautions=list(cautions), footer=[provenance(plan)])
