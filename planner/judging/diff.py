"""What changed between two plans."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice

import msgspec
import numpy as np

from planner.judging.common_basis import mismatch
from planner.judging.compare import comparison
from planner.results import Change, Difference
from planner.wording.comparing import diff_findings
from planner_domain import properties as p
from planner_domain.amounts import TICKS, UNLIMITED, UNSET, weighted_mean
from planner_domain.network import Network
from planner_domain.plans import Plan
from planner_domain.tables import Route

MOST_CHANGES_A_TABLE = 1_000


def difference(before: Plan, after: Plan, input_of: Callable[[Plan], Network], workers: int) -> Difference:
    old, new = input_of(before), input_of(after)
    inputs: list[Change] = []
    counts = {}
    tables = {} if old == new else input_changes(old, new)
    for table, changes in tables.items():
        listed = list(islice(changes, MOST_CHANGES_A_TABLE))
        inputs += listed
        if listed:
            counts[table] = len(listed) + sum(1 for _ in changes)
    loads = _changed("loads", "load", before.loads_in(after.unit), after.loads, absent=0)
    for season in {**before.season_loads, **after.season_loads} if _have_like_seasons(before, after) else ():
        earlier, later = (plan.in_season(season).loads_in(after.unit) for plan in (before, after))
        loads = chain(loads, _changed("loads", f"load in {season}", earlier, later, absent=0))
    loads = chain(loads, _changed("loads", "share", before.shares, after.shares, absent=0))
    shared = [] if mismatch(before, after) else [name for name in after.scenarios if name in before.scenarios]
    was, now = ({name: plan.scenarios[name].cost or Decimal(0) for name in shared} for plan in (before, after))
    weights = dict(zip(new.scenarios, new.weights, strict=True))
    found = Difference(
        before=before.summary,
        after=after.summary,
        cost_change=max(now.values()) - max(was.values()) if shared else None,
        same_input=old == new,
        inputs=tuple(inputs),
        input_counts=counts,
        loads=tuple(loads),
        scenario_costs=tuple(_changed("scenarios", "cost", was, now)),
        options=tuple(_changed("options", "value", *(x.options.declared for x in (before, after)))),
        mean_change=weighted_mean([now[name] - was[name] for name in shared], [weights[name] for name in shared]),
        compared=len(shared),
        comparison=comparison([before, after], lambda plan: old if plan is before else new, workers),
    )
    return msgspec.structs.replace(found, findings=tuple(diff_findings(found)))


def _have_like_seasons(one: Plan, other: Plan) -> bool:
    return len({one.options.seasons, other.options.seasons} - {None}) == 1


def input_changes(old: Network, new: Network) -> dict[str, Iterator[Change]]:
    def changed_terms(network: Network) -> list[p.Row]:
        return [
            (f"{network.lanes[a].name} in {network.scenarios[s]}", *terms) for s, a, *terms in p.change_rows(network)
        ]

    both = old, new
    return {
        "network": _changed("network", "lot", {"unit": old.unit}, {"unit": new.unit}),
        "lanes": _records("lanes", p.LANE_COLUMNS, *([*p.rows_of(n.lanes)] for n in both)),
        "sites": _records("sites", p.SITE_COLUMNS, *([*p.rows_of(n.sites)] for n in both)),
        "scenarios": _records("scenarios", p.SCENARIO_COLUMNS, *([*p.scenario_rows(n)] for n in both)),
        "demand": chain(_cells(old, new), _pairs(old, new)),
        "changes": _records("changes", ("name", "cost", "capacity"), *map(changed_terms, both)),
        "carriers": _records("carriers", p.CARRIER_COLUMNS, *([*p.rows_of(n.carriers)] for n in both)),
        "shipments": _shipments(old, new),
        "spot_rates": _records("spot_rates", ("name", "cost"), *map(_spot_rates, both)),
        "market_index": _records("market_index", p.INDEX_COLUMNS, *([*p.rows_of(n.market.index)] for n in both)),
        "rules": _records("rules", p.RULE_COLUMNS, *([*p.rows_of(n.rules)] for n in both)),
    }


def _changed(
    table: str, field: str, old: Mapping[str, object], new: Mapping[str, object], absent: object = None
) -> Iterator[Change]:
    for name in {**old, **new}:
        if old.get(name, absent) != new.get(name, absent):
            yield Change(table, name, field, old.get(name, absent), new.get(name, absent))


def _records(table: str, columns: Sequence[str], old: Sequence[p.Row], new: Sequence[p.Row]) -> Iterator[Change]:
    before, after = ({str(row[0]): row for row in rows} for rows in (old, new))
    for name in {**before, **after}:
        if name not in before or name not in after:
            yield Change(table, name, "added" if name in after else "removed", None, None)
        elif before[name] != after[name]:
            for column, was, now in zip(columns, before[name], after[name], strict=True):
                if was != now:
                    yield Change(table, name, column, was, now)


def _cells(old: Network, new: Network) -> Iterator[Change]:
    """Only for the scenarios and sites that both have; the others are listed as added or removed."""

    def shared(ours: Sequence[str], theirs: Sequence[str]) -> tuple[list[str], list[int], list[int]]:
        position = {name: i for i, name in enumerate(theirs)}
        kept = [i for i, name in enumerate(ours) if name in position]
        return [ours[i] for i in kept], kept, [position[ours[i]] for i in kept]

    scenarios, old_rows, new_rows = shared(old.scenarios, new.scenarios)
    sites, old_columns, new_columns = shared(*([site.name for site in n.sites] for n in (old, new)))
    words = {UNSET: None, UNLIMITED: "unlimited"}
    for field in ("supply",) if old.pairs and new.pairs else ("demand", "supply"):
        was, now = (getattr(old, field)[old_rows][:, old_columns], getattr(new, field)[new_rows][:, new_columns])
        for row, column in np.argwhere(was != now).tolist():
            values = (words.get(value := int(amounts[row, column]), value) for amounts in (was, now))
            yield Change("demand", f"{sites[column]} in {scenarios[row]}", field, *values)


def _pairs(old: Network, new: Network) -> Iterator[Change]:
    """Demand that names its origin or product, in the scenarios that both have."""

    def amounts(network: Network, scenario: int, column: int) -> dict[str, p.Value]:
        return {
            site + f" ({product})" * bool(product) + f" from {origin}" * bool(origin) + when: given[column]
            for origin, site, product, *given in p.pair_rows(network, scenario)
        }

    position = {name: i for i, name in enumerate(new.scenarios)}
    for i, scenario in enumerate(old.scenarios if old.pairs or new.pairs else ()):
        when = f" in {scenario}"
        for column, (field, absent) in enumerate((("demand", 0), ("supply", None)) if scenario in position else ()):
            yield from _changed(
                "demand", field, amounts(old, i, column), amounts(new, position[scenario], column), absent
            )


def _spot_rates(network: Network) -> list[p.Row]:
    """Several rates of one day are told apart by a number."""
    rows: list[p.Row] = []
    seen: Counter[str] = Counter()
    for rate in network.market.spot_rates:
        seen[name := f"{rate.route} from {rate.date or rate.scenario}"] += 1
        rows.append((name + f" ({seen[name]})" * (seen[name] > 1), rate.cost / TICKS))
    return rows


def _shipments(old: Network, new: Network) -> Iterator[Change]:
    if old.shipments.digest != new.shipments.digest:
        was, now = Counter(old.shipments.rows()), Counter(new.shipments.rows())
        for field, rows in (("removed", was - now), ("added", now - was)):
            yield from (
                Change("shipments", f"{Route(*row[1:4])} on {row[0]}", field, None, None) for row in rows.elements()
            )
