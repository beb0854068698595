"""The report of a plan."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from msgspec.structs import asdict, replace

from planner.documents import award_tables as tables
from planner.documents import bid_tables as bids
from planner.documents import listings
from planner.documents.charts import Chart, Series, Tone, over
from planner.documents.document import Document, Figure, Section
from planner.documents.guide_tables import guide_section
from planner.documents.result_reports import backtest_chart, floats
from planner.documents.spend_report import review_sections, spend_sections
from planner.formats import counted, some, when
from planner.results import Assessment, Backtest, RoutingGuide
from planner.wording import decision, sentences
from planner.wording.advice import reason, review_notes
from planner.wording.outlook import break_even
from planner.wording.spend import spend_findings
from planner.wording.units import Units
from planner_domain.advice import Advice, Review
from planner_domain.contracts import Award, AwardedContract
from planner_domain.messages import Message
from planner_domain.plans import Plan

MOST_CARRIERS_DRAWN = 15
MOST_IN_TIME_ORDER = 110
"""With more scenarios the lines would hide each other, unless they are sorted by cost."""
WHY_NOT_THE_CHEAPEST = (
    "A policy that looks a little cheaper is passed over if it leaves less room for demand to change, or if its "
    "lead is small enough to be chance."
)


def brief_document(plan: Plan) -> Document:
    """What the plan itself holds. Without its `award`, that is no more than the contracts and the costs."""
    units, title = Units(plan.labels, plan.unit), sentences.title(plan)
    award = plan.award or Award(contracts=tuple(AwardedContract(**asdict(contract)) for contract in plan.contracts))
    summary = (
        line.removeprefix(f"{title}.").strip() if title in line else line
        for line in award.summary or decision.summary(award, plan, None)
    )
    unmet = decision.unmet_in_plan(award, plan) if plan.award else filter(None, [sentences.unmet_note(plan)])
    return Document(
        subject=subject(plan),
        title=title,
        summary=[*filter(None, summary), sentences.standing_line(plan)],
        sections=list(_contracts(award, units)),
        figures=list(_figures(plan, award, units)),
        cautions=[*sentences.cautions(plan), *unmet, *review_notes(plan.review or Review(), plan)],
        footer=[sentences.quality(plan), provenance(plan)],
    )


def plan_document(
    plan: Plan,
    found: Assessment,
    time_order: Sequence[int] | None,
    picture: Mapping[str, object] | None,
    guide: RoutingGuide,
) -> Document:
    """`time_order` lists the assessment's scenarios, earliest first, if their names tell."""
    brief, units = brief_document(replace(plan, award=found.award, review=found.review)), Units(plan.labels, plan.unit)
    sections = [
        *brief.sections,
        *([guide_section(guide)] if any(row.carrier for row in guide.rows) else []),
        *_tender(plan, found, units),
        *_market(found.award, units),
        *backtest_sections(plan, found.backtest),
        *([Section("flows", "Flows")] if picture else []),
        *_baselines(found, time_order, units),
        *([Section("idle", "Idle units", page=listings.waste_page(found), first_rows=6)] if found.waste else []),
        *review_sections(found.bid_review, units),
        *spend_sections(found.spend, units, list(spend_findings(found.spend, units)) if found.spend else ()),
    ]
    return brief._replace(sections=sections, picture=picture)


def subject(plan: Plan) -> str:
    return f"Contract award for {plan.network}{f': {plan.options.label}' * bool(plan.options.label)} ({plan.standing})"


def provenance(plan: Plan) -> str:
    return f"Plan {plan.id}, made {when(plan.created)} by {plan.method} from input {plan.fingerprint[:12]}."


def _figures(plan: Plan, award: Award, units: Units) -> Iterator[Figure]:
    yield Figure(
        "mean", f"Average cost a {units.period}", units.mean(plan.mean), f"over {units.scenarios(len(plan.scenarios))}"
    )
    yield Figure("cost", f"Most expensive {units.scenario}", units.exact(plan.cost), str(plan.worst_scenario))
    if award.horizon is not None and award.horizon > 1:
        label = f"{units.periods(award.horizon)} at that average"
        yield Figure("total", label, units.rough(award.expected_total), "if demand stays as it was")
    if award.horizon is not None and award.forecast_total is not None:
        label = f"Forecast, next {units.periods(award.horizon)}"
        span = award.total_range and "8 in 10 from {} to {}".format(*map(units.rough, award.total_range))
        yield Figure("forecast", label, units.rough(award.forecast_total), span or "with season and trend")
    if award.saving is not None and sentences.to_sign(plan):
        label = f"{'Saved' if award.saving >= 0 else 'Extra cost'} a {units.period}"
        note = "against no new contracts" + ", where those serve" * bool(award.unserved_without)
        yield Figure("saving", label, units.mean(abs(award.saving)), note)
    if (paid := award.against_paid) is not None and sentences.to_sign(plan):
        label = f"{'Saved' if paid.mean_saving >= 0 else 'Extra cost'} against what was paid"
        yield Figure(
            "against-paid", label, units.mean(abs(paid.mean_saving)), f"a {units.period}, on the same shipments"
        )


def budget(plan: Plan) -> Iterator[Figure]:
    if plan.advice is not None:
        units = Units(plan.labels)
        yield Figure("budget", f"Budget a {units.period}", units.rough(plan.advice.budget), "should hold 9 times in 10")


def _contracts(award: Award, units: Units) -> Iterator[Section]:
    new, signed = ([c for c in award.contracts if c.signed == state] for state in (False, True))
    if any(contract.share is not None for contract in new):
        yield Section("contracts", "Shares to award", (), (), tables.shares_page(new, units), [tables.OF_SHARES], 50)
        if cases := award.if_acceptance_falls:
            text = ["The same shares on the same demand. Carriers turn down most when spot is high."]
            yield Section("acceptance", "If acceptance falls", text, page=tables.acceptance_page(cases, units))
        return
    full = sum(contract.load == contract.capacity for contract in new)
    text = [f"At capacity, where more may be worth asking for: {counted(full, 'contract')}."] if full else []
    page, notes = tables.contracts_page("Award", new, units) if new else None, [tables.EXPLAINED] * bool(new)
    if any((contract.saving or 0) < 0 for contract in new):
        notes.append("A contract that saves nothing on average can still keep a rule, add capacity or guard the peaks.")
    yield Section("contracts", "Contracts to sign", text if new else ["None."], (), page, notes, 50)
    if signed:
        yield Section("signed", "Already signed", page=tables.contracts_page("Already signed", signed, units))
    if award.unmet:
        text = ["This demand is not delivered: paying its unmet_cost is cheaper, or no lane has room for it."]
        yield Section("unmet", "Unmet demand", text, page=tables.unmet_page(award.unmet, units), first_rows=10)


def _market(award: Award, units: Units) -> Iterator[Section]:
    if (found := award.sensitivity) is None:
        return
    cases, page = found.cases, tables.market_page(found.cases, units)
    series = [
        Series(sentences.THIS_PLAN, floats(case.mean for case in cases), joined=True),
        Series(sentences.NO_CONTRACTS, floats(case.no_contracts for case in cases), "spot", joined=True),
    ]
    labels, xs = [f"Spot rates {case.market:+.0%}" for case in cases], [100 * case.market for case in cases]
    axes = "Change in spot rates, %", f"Average cost{units.in_currency}"
    chart = Chart("points", f"Cost of a {units.period} against the market", labels, series, xs, *axes)
    notes = ["The award stays as it is, and each scenario takes its cheapest routing."]
    notes += (
        [f"The changes are worked out on {units.scenarios(found.sample)}, from cheap to expensive."]
        if found.sample
        else []
    )
    yield Section("market", "If the market moves", [" ".join(break_even(found))], [chart], page, notes)


def _tender(plan: Plan, found: Assessment, units: Units) -> Iterator[Section]:
    if found.lost_bids:
        page, text = bids.lost_page(found.lost_bids, units), bids.lost_lines(found.lost_bids)
        text += [Message("fewer_lost_bids", count=found.lost_bids_to_come)] * bool(found.lost_bids_to_come)
        yield Section("lost", "Lost bids", text, (), page, bids.lost_legend(found.lost_bids), 25)
    if any(total.carrier for total in found.carriers):
        largest = sorted(found.carriers, key=lambda total: -total.share)[:MOST_CARRIERS_DRAWN]
        title = "Each carrier's share" + f", largest {len(largest)}" * (len(largest) < len(found.carriers))
        names = [total.carrier or "(none named)" for total in largest]
        series = [Series("Of the committed volume", [total.share for total in largest])]
        series += [Series("Of what contracts haul", [total.hauled_share for total in largest], "spot")]
        chart = Chart("shares", title, names, series[plan.options.is_by_share :])
        yield Section(
            "carriers", "Carriers", (), [chart], tables.carriers_page(found.carriers, units, plan.options.is_by_share)
        )
    if found.rules:
        yield Section(
            "rules", "Rules", page=bids.rules_page(found.rules, units), notes=bids.rules_lines(found.rules, plan)
        )


def backtest_sections(plan: Plan, backtest: Backtest | None) -> Iterator[Section]:
    """How the plan's policy fared on periods that it had not seen."""
    advice, units = plan.advice, Units(plan.labels, plan.unit)
    if backtest is not None:
        text = [
            f"Each round plans on {units.periods(backtest.train)} and prices the next {backtest.test:,}.",
            *backtest.findings,
            *["This policy was chosen on the same history, which flatters it."] * (advice is not None),
        ]
        yield Section(
            "backtest", "Backtest", text, [backtest_chart(backtest)], listings.policies_page(backtest.policies)
        )
    elif advice is not None and advice.trail:
        series = [
            Series("Planned this way", floats(period.cost for period in advice.trail)),
            Series(sentences.NO_CONTRACTS, floats(period.no_contracts for period in advice.trail), "spot"),
        ]
        chart = over(
            f"Cost of each unseen {units.period}{units.in_currency}", [p.scenario for p in advice.trail], series
        )
        text = [f"Each {units.period} is priced under the latest trial plan made before it."]
        text += ["Where a line has a gap, it was not served."] * any(None in one.values for one in series)
        yield Section("backtest", "Backtest", text, [chart])
    if advice is not None:
        page = listings.candidates_page(advice, units.outlay) if advice.folds else None
        notes = [WHY_NOT_THE_CHEAPEST] * bool(advice.folds)
        yield Section(
            "candidates", "Cost against safety", [reason(advice, plan)], list(_curve(advice, units)), page, notes
        )


def _curve(advice: Advice, units: Units) -> Iterator[Chart]:
    if len(priced := [c for c in advice.candidates if c.mean is not None and c.dearest is not None]) < 2:
        return
    unserved = next(c.unserved for c in advice.candidates if c.chosen)
    others = [c for c in priced if not (c.chosen or c.efficient or c.no_contracts)]
    roles: tuple[tuple[str, Tone, list[bool]], ...] = (
        ("Chosen", "plan", [c.chosen for c in priced]),
        ("Best trade-offs", "best", [c.efficient for c in priced]),
        ("Other policies", "limit", [c in others and c.unserved <= unserved for c in priced]),
        (f"Served fewer {units.period}s", "average", [c in others and c.unserved > unserved for c in priced]),
        (sentences.NO_CONTRACTS, "spot", [c.no_contracts for c in priced]),
    )
    series = [
        Series(
            role,
            floats(c.dearest if has else None for c, has in zip(priced, own, strict=True)),
            tone,
            joined=tone == "best",
        )
        for role, tone, own in roles
        if any(own)
    ]
    xs, title = [float(c.mean or 0) for c in priced], f"Policies, on unseen {units.period}s"
    axes = f"Average cost{units.in_currency}", f"Most expensive {units.period}{units.in_currency}"
    yield Chart("points", title, [c.name for c in priced], series, xs, *axes)


def _baselines(found: Assessment, time_order: Sequence[int] | None, units: Units) -> Iterator[Section]:
    ours, count = found.yardsticks[0].costs, len(found.scenarios)
    time_order = time_order if count <= MOST_IN_TIME_ORDER else None
    order = time_order or sorted(range(count), key=lambda i: ours[i] or Decimal(0))
    tones: tuple[Tone, ...] = "plan", "spot", "average", "best"
    series = [
        Series(y.name, floats(y.costs[i] for i in order), tone)
        for y, tone in zip(found.yardsticks, tones, strict=False)
        if y.unserved < count and (tone != "average" or count <= 6)
    ]
    title = (
        f"Cost in each {units.scenario}{units.in_currency}"
        + ", from this plan's cheapest to its most expensive" * (not time_order)
    )
    chart = over(title, [found.scenarios[i] for i in order], series)
    title, notes = "Against three baselines", []
    if not found.has_all_yardsticks:
        title = "Against signing nothing"
        notes = [Message("fewer_baselines", "explain")]
    yield Section("yardsticks", title, found.findings, [chart], tables.baselines_page(found, units), notes)
    text = [f"The highest cost is set by {some(found.dearest_scenarios)}."]
    if found.limiting_scenarios:
        text.append(f"Volumes are limited by what sites can take or need in {some(found.limiting_scenarios)}.")
    yield Section("scenarios", f"Every {units.scenario}", text, page=tables.scenarios_page(found, units), first_rows=6)
