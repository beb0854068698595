"""The words and tables for lost bids and for what the rules cost."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from planner.presenting.sentences import aim_of
from planner.presenting.units import Units
from planner.presenting.views import Cell, Page, Share
from planner.presenting.words import amount, cents, counted, percent, some
from planner.results import LostBid, LostReason, RuleCost
from planner_db.records.plans import PlanSummary

_REASONS: dict[LostReason, tuple[str, str]] = {
    "rate": ("Dearer than spot", "Its rate is no better than the spot rate."),
    "route": ("Cheaper another way", "At its rate, the units get to that site more cheaply another way."),
    "outbid": ("Outbid", "Cheaper bids take the steady volume, and the rest would not pay at its rate."),
    "unsteady": ("Demand too unsteady", "More load would go unused too often, or could not always be taken."),
    "no_demand": ("No demand left", "Contracts already cover the demand of the scenarios that count."),
    "fee": ("Fee", "Its rate is good enough, but a fee would eat the saving."),
    "min_award": (
        "Minimum award",
        "Its rate is good enough, but a minimum award (its own or a rival's) is in the way.",
    ),
    "rule": ("Rule", "Its rate is good enough, but more load would break a rule."),
    "tie": ("Close call", "It is as good as what won, within the plan's gap."),
}


def why_lost(reason: LostReason, rules: tuple[str, ...]) -> str:
    text = _REASONS[reason][1]
    return text.replace("a rule", f"the rule{'s' * (len(rules) > 1)} {some(rules)}") if rules else text


def lost_page(bids: Sequence[LostBid], units: Units) -> Page:
    rows: list[list[Cell]] = [
        [
            *(b.lane, b.origin, b.destination, b.carrier),
            b.load,
            b.capacity,
            b.rate,
            b.spot_rate,
            _REASONS[b.reason][0] + (f": {', '.join(b.rules)}" if b.rules else ""),
            b.break_even if b.winning_rate is None else b.winning_rate,
            None if b.cut is None else Share(b.cut),
            _basis(b),
        ]
        for b in bids
    ]
    header = (
        "Lane",
        "From",
        "To",
        "Carrier",
        "Load",
        "Capacity",
        "Rate",
        "Spot rate",
        "Why not more",
        "Wins at",
        "Cut",
        "Basis",
    )
    return Page(
        "Lost bids",
        header,
        rows,
        dict.fromkeys(("Rate", "Spot rate", "Wins at"), units.rate) | dict.fromkeys(("Load", "Capacity"), units.flow),
        spare=("Capacity", "Spot rate", "From", "To", "Cut", "Load", "Carrier"),
    )


def _basis(bid: LostBid) -> str:
    if bid.winning_rate is not None:
        return "estimate" if bid.estimate else "proven"
    return "no rate wins" if not bid.estimate else "none found" if bid.break_even is None else "rules aside"


def lost_lines(bids: Sequence[LostBid]) -> list[str]:
    nothing = sum(not bid.load for bid in bids)
    return [
        f"{counted(nothing, 'bid')} got nothing, and {len(bids) - nothing:,} got less than offered. "
        '"Wins at" is the highest rate at which a bid would get more, if no other bid changed.'
    ]


def lost_legend(bids: Sequence[LostBid]) -> list[str]:
    reasons = Counter(bid.reason for bid in bids).most_common()
    lines = [f"{_REASONS[reason][0]} ({count:,}): {_REASONS[reason][1]}" for reason, count in reasons]
    if any(bid.break_even is not None for bid in bids):
        lines.append('"Rules aside": an estimate that ignores a rule or minimum award which is in the way too.')
    if any(bid.estimate for bid in bids):
        lines.append("An estimate tries only small changes to this award. The option --price-bids proves a rate.")
    return lines


def rules_page(rules: Sequence[RuleCost], units: Units) -> Page:
    rows: list[list[Cell]] = [
        [
            r.rule,
            r.asks,
            " to ".join(dict.fromkeys(_reading(r.measure, value) for value in (r.lowest, r.highest))),
            "binds" if r.least else "at its limit" if r.at_limit else "has room",
            *(None if figure is None else round(figure, 2) for figure in (r.cost, r.least, r.most)),
        ]
        for r in rules
    ]
    header = "Rule", "Asks for", "In this plan", "Standing", "Costs", "At least", "At most"
    return Page("Rules", header, rows, dict.fromkeys(header[4:], units.outlay), spare=("Asks for", "In this plan"))


def rules_lines(rules: Sequence[RuleCost], plan: PlanSummary) -> list[str]:
    if all(rule.cost is None for rule in rules):
        return ["The option --price-rules works out what each rule costs, by solving without it."]
    lines = [f"A rule's cost is what the {aim_of(plan.options)} falls by without it, with all other rules in place."]
    if any(rule.cost is not None and rule.least != rule.most for rule in rules):
        lines.append(
            "The searches stopped within a gap, so the true cost is proven only to lie between the last two figures."
        )
    return lines


def _reading(measure: str, value: Decimal) -> str:
    return (
        percent(value)
        if measure == "share"
        else amount(value)
        if measure == "spend"
        else cents(value).removesuffix(".00")
    )
