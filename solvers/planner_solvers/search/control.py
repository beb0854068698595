"""How long and how well to search, and where to report."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from planner_solvers.problem.instance import Instance, Ints


class Progress(NamedTuple):
    stage: str
    cost: int | None
    bound: int | None


class StoppedError(Exception):
    """Time is up or a stop was asked for. Methods catch it and return what they have."""


@dataclass(frozen=True, eq=False)
class Control:
    """`deadline` is on the clock of `time.monotonic`. `start_*` come from earlier plans.

    If any `start_loads` are as good as was asked for, the first such is the answer.
    """

    gap: float = 1e-4
    deadline: float = math.inf
    stop: threading.Event = field(default_factory=threading.Event)
    report: Callable[[Progress], None] = lambda _: None
    workers: int = 1
    start_loads: tuple[Ints, ...] = ()
    start_scenarios: tuple[int, ...] = ()

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.stop.is_set() or time.monotonic() >= self.deadline

    def check(self) -> None:
        if self.expired:
            raise StoppedError

    def allowance(self, cost: int) -> int:
        """How far below `cost` a bound may lie for the search to end."""
        return math.floor(Fraction(self.gap) * abs(cost))

    def close_enough(self, cost: int, bound: int | None) -> bool:
        return bound is not None and cost - bound <= self.allowance(cost)


def cost_scale(instance: Instance) -> float:
    """The power of two that costs are divided by in a floating-point program, whose tolerances are absolute."""
    dearest = max(np.abs(costs).max(initial=1) for costs in (instance.cost, instance.cost_overrides.values))
    return float(2 ** max(0, int(dearest).bit_length() - 20))


def proven_bound(engine_bound: float, scale: float = 1) -> int:
    """The whole bound that follows from a floating-point one, given that costs are whole.

    The margin is for the engine's rounding. From about 1e12 it passes one unit, so a bound of that
    size no longer proves an optimum.
    """
    return math.ceil((engine_bound - 1e-6 - 1e-12 * abs(engine_bound)) * scale - 0.01)
