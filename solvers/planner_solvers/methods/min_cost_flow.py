"""One min-cost flow for each scenario, where nothing ties the scenarios together."""

from dataclasses import replace

import numpy as np

from planner_solvers.problem.instance import Instance
from planner_solvers.routing.router import Router, Routing
from planner_solvers.search.incumbent import Search


def objection(instance: Instance) -> str | None:
    open_loads = int((instance.least_loads < instance.upper[instance.fixed_arcs]).sum())
    if open_loads and instance.scenario_count > 1:
        return (
            f"it needs one scenario or no load left to decide, and there are {instance.scenario_count} "
            f"scenarios and {open_loads} open contract lane{'s' * (open_loads > 1)}"
        )
    return None


def without_fixed_arcs(instance: Instance) -> Instance:
    """As if the loads could be chosen for each scenario alone."""
    return replace(instance, fixed=np.zeros(instance.arc_count, dtype=bool))


def route_alone(instance: Instance, scenario: int) -> Routing | None:
    free = without_fixed_arcs(instance)
    return Router(free).route(scenario, free.least_loads)


def run(search: Search) -> None:
    instance, loads = search.instance, search.instance.least_loads
    if instance.scenario_count == 1 and len(loads):
        routing = route_alone(instance, 0)
        if routing is not None:
            loads = routing.flows[instance.fixed_arcs]
    plan = search.try_loads(loads)
    if plan is None:
        search.prove_infeasible()
    else:
        search.raise_bound(plan.cost)
