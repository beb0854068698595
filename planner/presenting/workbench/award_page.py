"""What a plan's page says."""

from decimal import Decimal

from planner.presenting import sentences, views
from planner.presenting.advice import WORTH_SAYING
from planner.presenting.award_report import provenance
from planner.presenting.document import Document, Section
from planner.presenting.units import Units
from planner.presenting.words import percent
from planner_db.records.plans import Plan


def award_page(plan: Plan, report: Document | None) -> Document:
    """The `report`, or while there is none what the plan itself holds. A search that was cut short is told first."""
    document = report or _outline(plan)
    if (plan.gap or 0) <= plan.options.gap:
        return document
    cautions = dict.fromkeys([sentences.quality(plan), *document.cautions])
    return document._replace(cautions=list(cautions), footer=provenance(plan))


def shortfall_saving(plan: Plan) -> str | None:
    """What take-or-pay terms would have saved, if the recommendation found that worth saying."""
    advice = plan.advice
    if advice is None or not advice.shortfall_worth:
        return None
    usual = next(candidate.mean for candidate in advice.candidates if candidate.chosen)
    if not usual or advice.shortfall_worth <= WORTH_SAYING * abs(usual):
        return None
    units = Units(plan.labels, plan.unit)
    saving, share = units.mean(Decimal(advice.shortfall_worth)), percent(advice.shortfall_worth / abs(usual))
    return f"{saving} a {units.period} ({share})"


def _outline(plan: Plan) -> Document:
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
