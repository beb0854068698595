"""Explains infeasibility by a minimum cut (Hoffman's circulation theorem), or by scenarios that cannot share loads."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import cycle

import msgspec
import numpy as np

from planner.formats import counted, some
from planner.model.aim import aimed_network
from planner.model.awards import has_awards
from planner.model.compile import compile_network
from planner.planning.rules_in_conflict import rules_in_conflict, without_awards
from planner_domain.network import Ints, Network
from planner_domain.plans import Explanation, Options
from planner_solvers.problem.arrays import Mask
from planner_solvers.routing.cuts import Blockage, find_blockage
from planner_solvers.search.control import Control, SearchStoppedError
from planner_solvers.solving.narrow_conflict import find_conflict, is_infeasible


def why_no_plan(network: Network, options: Options, suspects: Sequence[int], control: Control) -> Explanation:
    """`suspects` are scenarios of the aimed network that are known to be enough to rule out every plan."""
    aimed = aimed_network(network, options)
    if network.share_step is not None:  # spot takes whatever is left, so only rules can be in the way
        return rules_in_conflict(aimed, control)
    if not has_awards(aimed):
        why = Explainer(aimed).no_plan(suspects, control, len(network.scenarios))
    elif _has_no_plan(bare := without_awards(aimed), control):
        why = Explainer(bare).no_plan((), control, len(network.scenarios))
    else:
        why = rules_in_conflict(aimed, control)
    stems_from = dict(zip(aimed.scenarios, cycle(network.scenarios), strict=False))
    if guards := [name for name in why.scenarios if stems_from[name] != name]:
        # The margin's guards follow the given scenarios, and the headroom's come last.
        of_margin = aimed.scenarios[len(network.scenarios) :][
            : len(network.scenarios) * bool(options.margin or options.site_buffer)
        ]
        kinds = {"buffer (margin)" if name in of_margin else "headroom" for name in guards}
        remedies = (f"Lower the {' or the '.join(sorted(kinds))}.", *why.remedies)
        return msgspec.structs.replace(
            why, scenarios=tuple(dict.fromkeys(map(stems_from.__getitem__, why.scenarios))), remedies=remedies
        )
    return why


def why_no_seasons(network: Network) -> Explanation:
    """For where each season has a plan alone, so that only the counts of carriers can be in the way."""
    names = tuple(rule.name for rule in network.rules if rule.measure == "carriers")
    rules = f"the rule{'s' * (len(names) > 1)} {some(names)}"
    return Explanation(
        message=f"Each season has a plan alone, but no choice of carriers for all seasons together keeps {rules}.",
        scenarios=(),
        remedies=("Loosen or drop a limit on the number of carriers.",),
        rules=names,
    )


def _has_no_plan(network: Network, control: Control) -> bool:
    """False if there is no time to tell. The rules are then named as they stand, without narrowing."""
    with suppress(SearchStoppedError):
        return is_infeasible(compile_network(network).instance, control)
    return False


class Explainer:
    def __init__(self, network: Network) -> None:
        self._network, self._model = network, compile_network(network, explicit_supply=True)
        self._instance = self._model.instance

    def no_plan(self, suspects: Sequence[int], control: Control, given: int = 0) -> Explanation:
        """A fault in one of the first `given` scenarios is named before one in the guards that follow them."""
        scenarios = range(given or self._instance.scenario_count)
        alone = [e for scenario in scenarios if (e := self.unservable(scenario, None)) is not None]
        if not alone:
            return (
                self.no_plan(suspects, control)
                if 0 < given < self._instance.scenario_count
                else self._conflict(suspects, control)
            )
        worst = max(alone, key=lambda explanation: explanation.shortfall or 0)
        others = [e.scenarios[0] for e in alone if e is not worst]
        more = f" {counted(len(others), 'other scenario')} cannot be served either: {some(others)}." if others else ""
        return msgspec.structs.replace(worst, message=worst.message + more)

    def unservable(self, scenario: int, loads: Ints | None) -> Explanation | None:
        """None if the scenario can be served: under `loads`, or with None under loads of its own."""
        instance, name = self._instance, self._network.scenarios[scenario]
        lacking = instance.lower - instance.upper_in(scenario)
        if (lacking > 0).any():
            lanes = self._lanes(lacking > 0)
            return Explanation(
                message=f"Scenario {name!r} cannot be served: it cuts the capacity of {some(lanes)} below the minimum.",
                scenarios=(name,),
                sites=(),
                lanes=lanes,
                shortfall=int(lacking[lacking > 0].sum()),
                remedies=(f"Lower min on {some(lanes)}, or raise the capacity in changes.",),
            )
        blockage = find_blockage(instance, scenario, loads)
        return self._bottleneck(scenario, blockage, loads) if blockage.shortfall else None

    def _bottleneck(self, scenario: int, blockage: Blockage, loads: Ints | None) -> Explanation:
        model, instance, network, short = self._model, self._instance, self._network, blockage.shortfall
        forced, room = instance.lower.copy(), instance.upper_in(scenario).copy()
        if loads is not None:
            forced[instance.fixed_arcs] = room[instance.fixed_arcs] = loads
        # The side of the cut without the node that all supply comes from is the one to name.
        starved = not blockage.starved[-1]
        side = blockage.starved if starved else blockage.overfull
        is_lane = self._model.lane_of_arc >= 0
        entering = is_lane & ~side[instance.tails] & side[instance.heads]
        leaving = is_lane & side[instance.tails] & ~side[instance.heads]
        full, obliged = (entering, leaving & (forced > 0)) if starved else (leaving, entering & (forced > 0))
        nodes = np.flatnonzero(side & (model.site_of_node >= 0))
        needs = -instance.balances[scenario, nodes]
        nodes = nodes[np.argsort(-needs, kind="stable")]
        sites, narrow, bound = self._sites(model.site_of_node[nodes].tolist()), self._lanes(full), self._lanes(obliged)
        demand, carried, owed = (int(a.sum()) for a in (needs, room[full], forced[obliged]))
        pairs = [str(model.route_of_node[node]) for node in nodes.tolist() if node in model.route_of_node]
        where = f"{'on' if network.has_origins else 'at'} {some(pairs or sites)}"
        outer, inner = (instance.tails, instance.heads) if starved else (instance.heads, instance.tails)
        gates = [arc for arc in model.gate_arcs if side[inner[arc]] and not side[outer[arc]]]
        gated = self._sites(model.gate_arcs[arc] for arc in gates)
        limits = [f"the throughput of {some(gated)} is {int(room[gates].sum()):,}"] if gates else []
        duties = f"{self._duties(obliged, loads is not None)} on {some(bound)}"

        unit = "unit" if network.unit == 1 else "lot"
        given = full & instance.fixed if loads is not None else np.zeros_like(full)
        remedies = [
            f"Add {short:,} to the {what} of {some(self._lanes(arcs))}."
            for what, arcs in (("capacity", full & ~given), ("committed volumes", given))
            if arcs.any()
        ]
        remedies += [f"Add {short:,} to the throughput of {some(gated)}."] if gates else []
        way = "in" if starved else "out"
        if narrow or not gates:
            limits.append(
                f"the lanes {way} ({some(narrow)}) carry at most {carried:,}" if narrow else f"no lane leads {way}"
            )
        if starved:
            local = int(room[(instance.tails == len(side) - 1) & side[instance.heads]].sum())
            facts = [f"demand there is {demand:,}"]
            facts += [f"{duties} must take {owed:,} away"] if bound else []
            facts += [f"supply and allowed unmet demand there cover {local:,}"] if local else []
            headline = f"{counted(short, unit)} short {where}"
            if network.has_origins:
                remedies.append(f"Add a lane {where}: these units may only go straight from their origin.")
            elif open_sites := [site for site in sites if site not in gated]:
                remedies.append(f"Add {short:,} to the supply at {some(open_sites)}, or a lane that leads there.")
            remedies += [f"Set unmet_cost at {some(sites)}, so that demand may go unmet at a price."] if demand else []
        else:
            facts = [f"{duties} must bring {owed:,} in", f"demand there is {demand:,}"]
            headline = f"{counted(short, unit)} too many {where}"
        facts += limits
        if bound:
            remedies.append(f"Lower the {duties} by {short:,}.")
        if rigid := self._lanes(obliged & instance.fixed):
            remedies.append(f"Agree a shortfall_cost on {some(rigid)}, so that less than the volume may be shipped.")
        if unit == "lot":
            remedies.append(f"These figures are lots of {network.unit:f}, after rounding. Smaller lots round less.")
        name, account = network.scenarios[scenario], "; ".join(facts)
        return Explanation(
            message=f"Scenario {name!r} cannot be served: {headline}. {account[0].upper()}{account[1:]}.",
            scenarios=(name,),
            sites=tuple(sorted(sites)),
            lanes=tuple(sorted({*narrow, *bound})),
            shortfall=short,
            remedies=tuple(remedies),
        )

    def _duties(self, arcs: Mask, loads_given: bool) -> str:
        lanes = [self._network.lanes[i] for i in self._model.lane_of_arc[arcs].tolist()]
        kinds = {
            "signed volume" if a.signed is not None else "committed volume" if loads_given and a.contract else "minimum"
            for a in lanes
        }
        return " and ".join(sorted(kind + "s" * (len(lanes) > 1) for kind in kinds))

    def _conflict(self, suspects: Sequence[int], control: Control) -> Explanation:
        conflict = find_conflict(self._instance, suspects, control)
        scenarios = tuple(self._network.scenarios[i] for i in conflict.scenarios)
        lanes = tuple(self._network.lanes[arc].name for arc in conflict.arcs)
        message = f"Each scenario can be served alone, but no one set of volumes serves {some(scenarios, 10)} together."
        message += f" They need different volumes on {some(lanes, 10)}." if lanes else ""
        message += "" if conflict.minimal else " The search was stopped before this set was narrowed down."
        instance = self._instance
        ends = np.concatenate([instance.tails[conflict.arcs], instance.heads[conflict.arcs]])
        forced = (instance.lower > 0) & (np.isin(instance.tails, ends) | np.isin(instance.heads, ends))
        if forced.any():
            duties = f"{self._duties(forced, False)} on {some(self._lanes(forced))}"
            message += f" The same sites must also carry the {duties}."
        where = f"on {some(lanes)}" if lanes else "on the contract lanes"
        return Explanation(
            message=message,
            scenarios=scenarios,
            lanes=lanes,
            remedies=(
                f"Agree a shortfall_cost {where}, so that a quiet scenario may ship less than the volume.",
                "Add spot capacity beside those lanes, so that a busy scenario needs less contracted.",
                "Set unmet_cost at the sites they serve, so that demand may go unmet at a price.",
            ),
        )

    def _sites(self, numbers: Iterable[int]) -> list[str]:
        return [self._network.sites[i].name for i in dict.fromkeys(numbers)]

    def _lanes(self, arcs: Mask) -> tuple[str, ...]:
        return tuple(self._network.lanes[i].name for i in np.unique(self._model.lane_of_arc[arcs]).tolist())
