"""One min-cost flow for each scenario, where nothing ties the scenarios together."""

from dataclasses import replace

import numpy as np

from solvers.instance import Instance
from solvers.routing import Router, Routing
from solvers.search import Search


def objection(instance: Instance) -> str | None:
    open_loads = int((instance.least_loads < instance.upper[instance.fixed_arcs]).sum())
    if open_loads and instance.scenario_count > 1:
        return (
            f"it needs one scenario or no load left to decide, and there are {instance.scenario_count} "
            f"scenarios and {open_loads} open contract lane{'s' * (open_loads > 1)}"
        )
    return None


def foresight_router(instance: Instance) -> Router:
    """Routes each scenario as if its loads could be chosen for it alone. Pass it no loads."""
    return Router(replace(instance, fixed=np.zeros(instance.arc_count, dtype=bool)))


def route_alone(router: Router, scenario: int) -> Routing | None:
    return router.route(scenario, np.empty(0, dtype=np.int64))


def run(search: Search) -> None:
    instance, loads = search.instance, search.instance.least_loads
    if instance.scenario_count == 1:
        routing = route_alone(foresight_router(instance), 0)
        if routing is not None:
            loads = routing.flows[instance.fixed_arcs]
    plan = search.try_loads(loads)
    if plan is None:
        search.prove_infeasible()
    else:
        search.raise_bound(plan.cost)
