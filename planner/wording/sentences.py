"""What is said about a plan, in the same words for the terminal, the reports and the web pages."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from planner.formats import counted, percent, proportion, share, some, when
from planner.results import Yardstick
from planner.wording import caveats
from planner.wording.units import Units
from planner_domain.contracts import Contract
from planner_domain.messages import Message
from planner_domain.options import CALENDAR, OptionSpec, option_specs
from planner_domain.plans import Explanation, Options, Plan, PlanSummary

THIS_PLAN = "This plan"
NO_CONTRACTS = "No new contracts"
ON_AVERAGE = "Planned on average demand"
HINDSIGHT = "Best loads in hindsight"
FORESIGHT = "Perfect foresight"
NO_AVERAGE_PLAN = "no plan was found for the rounded average"
AS_THEY_WERE = "These periods are priced as they were. The plan's own figures assumed other demand or spot rates."
OUT_OF_DATE = "Out of date: the network has changed since this plan was made."


def aim_of(options: Options) -> str:
    each = " in each season" * bool(options.seasons)
    if options.objective == "tail":
        return f"average of the costliest {share(options.tail or 0)}{each}"
    return "average" if options.objective == "mean" else f"worst case{each}"


def to_sign(plan: Plan) -> list[Contract]:
    return [contract for contract in plan.contracts if not contract.signed]


def title(plan: Plan) -> str:
    if not (new := to_sign(plan)):
        return "Commit to no new contract" if plan.contracts else "Commit to no contract"
    units, carriers = Units(plan.labels, plan.unit), {contract.carrier for contract in new}
    whom = "" if None in carriers else f" with {counted(len(carriers), 'carrier')}"
    if plan.options.is_by_share:
        routes, hauled = len({c.route for c in new}), units.quantity(float(sum(c.units for c in new)))
        to_whom = whom.replace(" with ", " to ")
        return f"Award shares of {counted(routes, 'route')}{to_whom}, for {hauled} a {units.period} on average"
    return f"Sign {counted(len(new), 'contract')}{whom}, for {committed(new, units)}"


def committed(contracts: Sequence[Contract], units: Units) -> str:
    """Their volume in a period. With seasons, from the lowest to the highest."""
    seasons = {season for contract in contracts for season in contract.season_loads}
    totals = [sum(c.season_loads[season] for c in contracts) for season in seasons] or [sum(c.load for c in contracts)]
    if min(totals) == max(totals):
        return f"{units.quantity(totals[0])} a {units.period}"
    return f"{min(totals):,} to {units.quantity(max(totals))} a {units.period}, by season"


def unmet_note(plan: Plan) -> str | None:
    """For where there is no award to take the means from."""
    if not (short := [result for result in plan.scenarios.values() if result.unmet_units]):
        return None
    units, worst = Units(plan.labels, plan.unit), max(short, key=lambda result: result.unmet_units)
    return (
        f"Demand goes unmet in {len(short):,} of {units.scenarios(len(plan.scenarios))}: up to "
        f"{units.quantity(worst.unmet_units)} at {some(worst.unmet or ())}, which cost {units.exact(worst.unmet_cost)}."
    )


def headline(plan: Plan) -> str:
    units = Units(plan.labels)
    tail = f"{aim_of(plan.options)} {units.mean(plan.value)}, " * (plan.options.objective == "tail")
    return f"{tail}average cost {units.mean(plan.mean)}, highest {units.exact(plan.cost)} in {plan.worst_scenario}."


def quality(plan: PlanSummary) -> str:
    aim = aim_of(plan.options)
    remedies = ["uncertified"] * (plan.certified is False)
    if plan.status == "optimal":
        return Message("optimal", *remedies, optimal="Optimal" if remedies else "Proven optimal", aim=aim)
    verb = "cost" if aim == "worst case" else f"have {'an' if aim[0] == 'a' else 'a mean'} {aim} of"
    is_large = plan.bound is not None and abs(plan.bound) >= 1000
    bound = Units(plan.labels).exact(
        plan.bound.quantize(Decimal("0.01"), ROUND_FLOOR) if plan.bound and is_large else plan.bound
    )
    if (plan.gap or 0) > plan.options.gap and plan.method != "sp-greedy":
        remedies.append("rescale" if plan.exhausted else "search_longer")
    return Message("within_gap", *remedies, gap=percent(plan.gap or 0), verb=verb, bound=bound)


def cautions(plan: PlanSummary) -> list[str]:
    """What a reader must know before relying on the figures."""
    notes = [replacement(plan)] * (plan.standing in ("replaced", "withdrawn")) + [OUT_OF_DATE] * plan.out_of_date
    notes += caveats.left_out(plan.left_out, plan.labels)
    if isinstance(plan, Plan):
        notes += caveats.warnings(plan.caveats, Units(plan.labels, plan.unit))
        if plan.season_loads and (
            lacking := [s for s in CALENDAR.get(plan.options.seasons or "", ()) if s not in plan.season_loads]
        ):
            notes.append(f"The history has no period in {some(lacking, 12)}, so nothing is signed for then.")
    if plan.unit != 1:
        notes.append(f"Volumes and flows are in lots of {plan.unit:f} units, and rates are for one lot.")
    return [*notes, *scope(plan)]


def standing_line(plan: PlanSummary) -> str:
    """Whether it is a draft, in force or replaced, and by whose approval."""
    if plan.standing == "draft":
        return "A draft: this award has not been approved."
    approval = f"approved by {plan.approved_by} on {when(plan.approved_at)}"
    if plan.standing == "in force":
        return f"In force: {approval}."
    ended = f" on {when(plan.replaced_at)}" * bool(plan.replaced_at)
    return f"{plan.standing.capitalize()}: {approval}, and {plan.standing}{ended}."


def replacement(plan: PlanSummary) -> str:
    return f"No longer in force{f': plan {plan.replaced_by} took its place' * bool(plan.replaced_by)}."


def without_a_plan(plan: PlanSummary) -> str:
    """For a search that ended with neither a plan nor a proof that there is none."""
    if plan.exhausted:
        return Message("none_found", "rescale", network=plan.network)
    return Message("stopped_without_plan", "allow_time", network=plan.network)


def _phrases(options: Options, declared: Mapping[str, OptionSpec]) -> list[str]:
    """Those of the options that are set, each in the words of its declaration."""

    def shown(value: Any, kind: str) -> str:
        if kind in ("texts", "rules"):
            return some(value, 10)
        return share(value) if kind == "share" else counted(value, "period") if kind == "count" else str(value)

    given = ((value, declared[name]) for name, value in options.given(declared).items())
    return [spec.phrase.format(shown(value, spec.kind)) for value, spec in given if spec.phrase]


def what_if(options: Options) -> str:
    """What was changed in the network. Empty if nothing was."""
    return " and ".join(_phrases(options, option_specs("what-if")))


def regions(plan: PlanSummary) -> list[str]:
    return _phrases(plan.options, {"regions": option_specs()["regions"]})


def coverage(plan: PlanSummary) -> list[str]:
    """Which lanes and rules it was made for, if not all that are stored."""
    kept = _phrases(plan.options, option_specs("rebid"))
    return [f"It is a what-if: {what_if(plan.options)}."] * plan.options.is_what_if + regions(plan) + kept


def scope(plan: PlanSummary) -> list[str]:
    partial = [partial_periods(plan.options.partial)] if plan.options.partial else []
    return list(dict.fromkeys([*coverage(plan), *partial, *_phrases(plan.options, option_specs("part", "aim"))]))


def partial_periods(names: Sequence[str]) -> str:
    return Message("partial_left_out", them="it" if len(names) == 1 else "them", names=some(names))


def standing(plan: PlanSummary) -> str:
    """In a few words, for a list."""
    marks = {
        plan.standing: True,
        "out of date": plan.out_of_date,
        "what-if": plan.options.is_what_if,
        f"only {', '.join(plan.options.regions)}": plan.options.regions,
        "demand left out": plan.left_out,
    }
    return ", ".join(mark for mark, holds in marks.items() if holds)


def findings(yardsticks: Sequence[Yardstick], units: Units) -> Iterator[str]:
    """The plan, which is the first baseline, against each of the others."""
    plan, *others = yardsticks

    def compared(ours: Decimal | None, theirs: Decimal | None) -> str:
        if ours is None or theirs is None or ours == theirs:
            return "costs the same"
        share = f" ({proportion(ours - theirs, theirs)})" if theirs else ""
        return f"{'saves' if ours < theirs else 'costs more by'} {units.exact(abs(ours - theirs))}{share}"

    for other, against in zip(others, ("signing no new contracts", "planning on average demand"), strict=False):
        if other.note:
            yield f"There is no comparison with {against}: {other.note}."
        elif other.unserved:
            finding = (
                f"{against.capitalize()} would leave {other.unserved:,} of {len(plan.costs):,} scenarios unserved."
            )
            if other.mean is not None:
                finding += (
                    f" Both sides' figures leave out {some(other.left_out, 3)}. In the other "
                    f"{len(plan.costs) - other.unserved:,}, this plan "
                    f"{compared(other.plan_mean, other.mean)} on average."
                )
            yield finding
        else:
            yield (
                f"Against {against}, this plan {compared(plan.worst, other.worst)} in the most expensive scenario "
                f"and {compared(plan.mean, other.mean)} on average."
            )
    for foresight in others[2:]:
        yield (
            f"Against perfect foresight, which nobody has, it {compared(plan.worst, foresight.worst)} in the most "
            f"expensive scenario and {compared(plan.mean, foresight.mean)} on average."
        )


def broken_terms(lanes: tuple[str, ...], scenario: str, awarded: str = "committed volumes") -> Explanation:
    message = (
        f"The {awarded} on {some(lanes)} break today's terms: "
        "the lane is gone, or its ends, carrier, kind, capacity, min, signed volume or lot size has changed."
    )
    remedies = ("Restore those terms, or solve again and approve the new plan.",)
    return Explanation(message=message, scenarios=(scenario,), lanes=lanes, remedies=remedies)
