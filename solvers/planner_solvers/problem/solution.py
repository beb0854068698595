from dataclasses import dataclass
from enum import StrEnum

from planner_solvers.problem.instance import Ints


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class PricedLoads:
    """Loads with the verified cheapest cost of every scenario under them."""

    loads: Ints
    costs: tuple[int, ...]

    @property
    def cost(self) -> int:
        return max(self.costs)


@dataclass(frozen=True, eq=False)
class Solution:
    """What a method found and what it proved.

    `deciding` lists scenarios that shaped the answer. For an infeasible instance they are enough to
    make it infeasible.
    """

    best: PricedLoads | None = None
    bound: int | None = None
    infeasible: bool = False
    deciding: tuple[int, ...] = ()

    @property
    def status(self) -> Status:
        if self.best is None:
            return Status.INFEASIBLE if self.infeasible else Status.UNKNOWN
        return Status.OPTIMAL if self.bound == self.best.cost else Status.FEASIBLE
