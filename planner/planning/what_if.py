"""The tender as a what-if changes it: without some rules or carriers, with more rules, or at other spot rates."""

import math
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import cast

import msgspec
import numpy as np

from planner.formats import some
from planner.model.market import at_market_rates
from planner.model.shares import require_fit_for_shares
from planner.periods.seasons import with_seasons
from planner.planning.rebidding import holding
from planner_domain import rounding
from planner_domain.amounts import UNSET, storable
from planner_domain.checks import rule_breaches
from planner_domain.errors import Fault, InputError
from planner_domain.messages import Message
from planner_domain.names import did_you_mean
from planner_domain.network import COST, Network
from planner_domain.plans import Options
from planner_domain.rules import in_force
from planner_domain.tables import MEASURES, Measure, Rule

GivenRule = str | Mapping[str, object]
COLUMNS = ("rule", "measure", "carrier", "group", "from", "to", "product", "min", "max")
_LIMIT = re.compile(r"-?(\d{1,15}(\.\d{0,15})?|\.\d{1,15})%?", re.ASCII)
_EXAMPLE = "Write a measure and then columns of the rules table, as in \"share carrier='Blue Line' max=30%\""


def rule_texts(given: GivenRule | Iterable[GivenRule]) -> tuple[str, ...]:
    """Each rule as text in one spelling."""
    rules = [cast(GivenRule, given)] if isinstance(given, str | Mapping) else given
    return tuple(dict.fromkeys(_text_of(rule_cells(rule)) for rule in rules))


def changed_tender(network: Network, options: Options) -> Network:
    """`network` at each period's spot rates, under the kind of award and the what-if, unless it is so already.

    Names that it lacks are passed over, as after an import. Its demand stays as it was: growth is for `as_planned`.
    """
    network = at_market_rates(network)
    if options.seasons and not (network.is_planned and network.seasons):
        network = with_seasons(network, options.seasons)
    if options.is_by_share and network.share_step is None:
        network = replace(network, share_step=Fraction(str(options.step)))
    network = network if options.kept is None or network.held is not None else holding(network, options.kept)
    if not options.is_what_if or network.is_what_if:
        return network
    lanes = [lane for lane in network.lanes if lane.carrier not in options.without_carriers]
    kept = {rule.name: rule for rule in network.rules if rule.name not in options.without_rules}
    added = {rule.name: rule for rule in (_rule(text, network.unit) for text in options.with_rules)}
    carriers, rules = in_force(network.carriers, (kept | added).values(), lanes, network.shipments)
    changed = replace(network.with_lanes(lanes), carriers=carriers, rules=rules, is_what_if=True)
    changed = changed if options.acceptance is None else with_acceptance_times(changed, options.acceptance)
    return with_spot_rates_times(changed, 1 + Fraction(str(options.market))) if options.market else changed


def with_acceptance_times(network: Network, factor: float) -> Network:
    parts = (min(Decimal(1), storable(part * Decimal(str(factor)))) for part in network.acceptance_of(network.lanes))
    pairs = zip(network.lanes, parts, strict=True)
    return replace(
        network, lanes=tuple(msgspec.structs.replace(a, acceptance=p) if a.contract else a for a, p in pairs)
    )


def with_spot_rates_times(network: Network, factor: Fraction) -> Network:
    rates = rounding.nearest(np.array([lane.cost for lane in network.lanes], dtype=np.int64), factor).tolist()
    pairs, changes = zip(network.lanes, rates, strict=True), network.changes.copy()
    lanes = tuple(lane if lane.contract else msgspec.structs.replace(lane, cost=rate) for lane, rate in pairs)
    given = changes[:, COST] != UNSET
    changes[given, COST] = rounding.nearest(changes[given, COST], factor)
    return replace(network, lanes=lanes, changes=changes)


def checked_tender(network: Network, options: Options) -> Network:
    """Like `changed_tender`, but a change that would do nothing, or a faulty rule, is an `InputError`."""
    changed, faults = changed_tender(network, options), []
    if options.is_by_share:
        require_fit_for_shares(changed)
    if not options.is_what_if:
        return changed
    for kind, asked, known in (
        ("rule", options.without_rules, [rule.name for rule in network.rules]),
        ("carrier", options.without_carriers, sorted({a.carrier for a in network.lanes if a.carrier is not None})),
    ):
        remedy = f"Choose from {some(known, 10)}" if known else f"It has no {kind}s, so leave the option out"
        for name in (name for name in asked if name not in known):
            problem = f"the network has no {kind} {name!r}{did_you_mean(name, known)}"
            faults.append(Fault(Message("option", option=f"without_{kind}s"), problem, remedy))
    if not changed.lanes:
        faults.append(
            Fault(Message("option", option="without_carriers"), "no lane is left", "Leave out fewer carriers")
        )
    sites, bids, names = {site.name for site in network.sites}, changed.bids, set[str]()
    for text in options.with_rules:
        rule, place = _rule(text, network.unit), _place(text)
        faults += [
            Fault(_place(f"{text}, at {b.column}"), b.problem, b.remedy) for b in rule_breaches(rule, sites, bids)
        ]
        if rule.name in names:
            faults.append(Fault(place, f"another added rule is called {rule.name!r} too", "Give it a name of its own"))
        names.add(rule.name)
    if faults:
        raise InputError(faults)
    return changed


def _place(rule: str) -> Message:
    return Message("option_with_value", option="with_rules", value=rule)


def rule_cells(given: GivenRule) -> dict[str, str]:
    def fault(problem: str, remedy: str = _EXAMPLE) -> InputError:
        return InputError([Fault(_place(str(given)), problem, remedy)])

    if isinstance(given, str):
        try:
            words = shlex.split(given)
        except ValueError:
            raise fault("a quotation is not closed") from None
        pairs = [word.split("=", 1) if "=" in word else ["measure", word] for word in words]
    else:
        pairs = [[str(column), _plain(value)] for column, value in given.items() if value is not None]
    cells: dict[str, str] = {}
    for column, value in pairs:
        if column not in COLUMNS:
            raise fault(f"{column!r} is not a column of a rule{did_you_mean(column, COLUMNS)}")
        if column in cells:
            raise fault(f"{value!r} is a second {column}")
        cells[column] = value.strip()
    if (measure := cells.get("measure", "")) not in MEASURES:
        problem = f"{measure!r} is not a measure{did_you_mean(measure, MEASURES)}" if measure else "it has no measure"
        raise fault(problem, "Begin with load, spend, share or carriers")
    for column in ("min", "max"):
        if (limit := cells.get(column)) and not (_LIMIT.fullmatch(limit) and (measure == "share" or limit[-1] != "%")):
            raise fault(f"{column}={limit} is not a {measure} limit", "Write a plain number, or for a share also 30%")
    return {column: cells[column] for column in COLUMNS if cells.get(column)}


def _plain(value: object) -> str:
    return f"{Decimal(str(value)):f}" if isinstance(value, float | Decimal) else str(value)


def _text_of(cells: Mapping[str, str]) -> str:
    terms = (f"{c}={v if v == '*' else shlex.quote(v)}" for c, v in cells.items() if c != "measure")
    return " ".join([cells["measure"], *terms])


def _rule(text: str, lot: Decimal) -> Rule:
    """As in the rules table, a load is given in units and rounded inwards to lots."""
    cells, limits = rule_cells(text), list[Decimal | None]()
    for column, rounded in (("min", math.ceil), ("max", math.floor)):
        given = cells.get(column)
        limit = None if given is None else Decimal(given.rstrip("%")) / (100 if given[-1] == "%" else 1)
        if limit is not None and cells["measure"] == "load" and lot != 1:
            limit = Decimal(rounded(Fraction(limit) / Fraction(lot)))
        limits.append(None if limit is None else storable(limit))
    measure, (minimum, maximum) = cast(Measure, cells["measure"]), limits
    carrier, origin, destination, product, group = map(cells.get, ("carrier", "from", "to", "product", "group"))
    return Rule(cells.get("rule", text), measure, carrier, origin, destination, minimum, maximum, product, group)
