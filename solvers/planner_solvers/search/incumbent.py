"""What every searching method keeps: the best plan so far and the best bound."""

import math
import threading
import time
from dataclasses import replace

from planner_solvers.problem.errors import SolverFaultError
from planner_solvers.problem.instance import Ints
from planner_solvers.problem.solution import PricedLoads, Solution
from planner_solvers.routing.pricer import Pricer
from planner_solvers.search.control import Control, Progress, StoppedError

SECONDS_AFTER_A_STOP = 5


class Search:
    def __init__(self, pricer: Pricer, control: Control) -> None:
        self.pricer, self.control, self.instance = pricer, control, pricer.instance
        self.best: PricedLoads | None = None
        self.bound = self.instance.plain_bound
        self.infeasible = False
        self.deciding: list[int] = []
        self._stage = "starting"
        self._starts: list[PricedLoads] = []
        self._reserve: PricedLoads | None = None
        self._reserve_loads = self.instance.least_loads

    @property
    def done(self) -> bool:
        return self.infeasible or (self.best is not None and self.control.close_enough(self.best.cost, self.bound))

    @property
    def ceiling(self) -> float:
        """The most that a plan may cost and still be worth finding."""
        return math.inf if self.best is None else self.best.cost - self.control.allowance(self.best.cost) - 1

    def begin(self) -> None:
        """Price the earlier plans and, under a time limit, the least loads, so that a plan exists early."""
        control, instance = self.control, self.instance
        for loads in control.start_loads:
            plan = self.try_loads(loads.clip(instance.least_loads, instance.upper[instance.fixed_arcs]))
            self._starts += [] if plan is None else [plan]
        self.keep_in_reserve(instance.least_loads)

    def keep_in_reserve(self, loads: Ints) -> None:
        """Name loads to fall back on if the search is cut short.

        They stay out of the search, so that a time limit that does not cut in cannot change the plan.
        """
        self._reserve_loads = loads
        if math.isfinite(self.control.deadline) and self.best is None:
            self._reserve = self.pricer.price(loads, self.control.check) or self._reserve

    def announce(self, stage: str) -> None:
        self._stage = stage
        self.control.report(Progress(stage, None if self.best is None else self.best.cost, self.bound))

    def offer(self, plan: PricedLoads | None) -> None:
        if plan is not None and (self.best is None or plan.cost < self.best.cost):
            self.best = plan
            self.announce(self._stage)

    def try_loads(self, loads: Ints) -> PricedLoads | None:
        plan = self.pricer.price(loads, self.control.check)
        self.offer(plan)
        return plan

    def accept(self, loads: Ints) -> PricedLoads:
        """Price loads that a method holds to be a plan. Finished work is kept even if time is up."""
        plan = self.pricer.price(loads)
        if plan is None:
            raise SolverFaultError("a method returned loads that cannot serve every scenario")
        self.offer(plan)
        return plan

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self.announce(self._stage)

    def prove_infeasible(self) -> None:
        self.infeasible = True

    def solution(self) -> Solution:
        if self.best is None and self._reserve is None and self.control.stop.is_set():
            self._price_reserve_briefly()
        if not self.done:
            self.offer(self._reserve)
        best = self.best
        if best is None:
            return Solution(None, None if self.infeasible else self.bound, self.infeasible, tuple(self.deciding))
        if self.infeasible or self.bound > best.cost:
            raise SolverFaultError("a verified plan contradicts the method's bound")
        best = next((plan for plan in self._starts if self.control.close_enough(plan.cost, self.bound)), best)
        return Solution(best, self.bound, deciding=tuple(self.deciding))

    def _price_reserve_briefly(self) -> None:
        deadline = min(self.control.deadline, time.monotonic() + SECONDS_AFTER_A_STOP)
        grace = replace(self.control, stop=threading.Event(), deadline=deadline)
        try:
            self._reserve = self.pricer.price(self._reserve_loads, grace.check)
        except StoppedError:
            return
