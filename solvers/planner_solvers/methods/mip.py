"""All scenarios in one mixed-integer program, in OR-Tools with SCIP: the independent cross-check."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.problem.instance import Instance, as_floats
from planner_solvers.search.control import Control, cost_scale, proven_bound
from planner_solvers.search.incumbent import Search

_Solver = pywraplp.Solver
SCIP_INFINITY = 1e19


def run(search: Search) -> None:
    instance, control, scale = search.instance, search.control, cost_scale(search.instance)
    solver = _Solver.CreateSolver("SCIP")
    if refusal := solver.LoadModelFromProto(_model(instance, scale, control)):
        raise SolverFaultError(f"OR-Tools refused the model: {refusal}")
    control.check()
    search.announce("one program over all scenarios")
    status = _solve(solver, control, scale)
    if status == _Solver.INFEASIBLE:
        search.prove_infeasible()
    elif status in (_Solver.OPTIMAL, _Solver.FEASIBLE):
        loads = [solver.variable(i).solution_value() for i in range(len(instance.fixed_arcs))]
        search.accept(np.rint(loads).astype(np.int64))
        if abs(bound := solver.Objective().BestBound()) < SCIP_INFINITY:
            search.raise_bound(proven_bound(bound, scale))
    elif control.seconds_left > 0.1 and not control.expired:
        raise SolverFaultError(f"SCIP ended with status {status}")


def _solve(solver: Any, control: Control, scale: float) -> int:
    solver.SetSolverSpecificParametersAsString(f"limits/absgap = {0.9 / scale}\nmisc/catchctrlc = FALSE\n")
    if control.seconds_left < 1e9:
        solver.SetTimeLimit(max(1, int(control.seconds_left * 1000)))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, control.gap)
    parameters.SetDoubleParam(parameters.PRIMAL_TOLERANCE, 1e-8)
    # In a thread, so that this one stays free to hear Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.Solve, parameters)
        while not wait([solving], 0.05).done:
            if control.expired:
                solver.InterruptSolve()
        return int(solving.result())


def _model(instance: Instance, scale: float, control: Control) -> Any:
    """Variables: the loads, the dearest spot cost, then each scenario's flows. Only loads are whole."""
    fixed, free = instance.fixed_arcs, instance.free_arcs
    model = linear_solver_pb2.MPModelProto()
    for arc, upper in zip(fixed.tolist(), as_floats(instance.upper[fixed]).tolist(), strict=True):
        cost = instance.cost[arc] / scale
        model.variable.add(
            lower_bound=instance.lower[arc], upper_bound=upper, objective_coefficient=cost, is_integer=True
        )
    model.variable.add(lower_bound=-math.inf, upper_bound=math.inf, objective_coefficient=1)

    touching: list[list[int]] = [[] for _ in range(instance.node_count)]
    signs: list[list[int]] = [[] for _ in range(instance.node_count)]
    for arc in np.flatnonzero(instance.tails != instance.heads).tolist():
        for node, sign in ((instance.tails[arc], 1), (instance.heads[arc], -1)):
            touching[node].append(arc)
            signs[node].append(sign)

    variable = np.zeros(instance.arc_count, dtype=np.int64)
    variable[fixed] = np.arange(len(fixed))
    for scenario in range(instance.scenario_count):
        control.check()
        variable[free] = len(model.variable) + np.arange(len(free))
        uppers = as_floats(instance.upper_in(scenario)[free]).tolist()
        for lower, upper in zip(instance.lower[free].tolist(), uppers, strict=True):
            model.variable.add(lower_bound=lower, upper_bound=upper)
        for arcs, row, balance in zip(touching, signs, instance.balances[scenario].tolist(), strict=True):
            model.constraint.add(
                var_index=variable[arcs].tolist(), coefficient=row, lower_bound=balance, upper_bound=balance
            )
        model.constraint.add(
            var_index=[*variable[free].tolist(), len(fixed)],
            coefficient=[*(instance.cost_in(scenario)[free] / scale).tolist(), -1],
            upper_bound=0,
        )
    return model
