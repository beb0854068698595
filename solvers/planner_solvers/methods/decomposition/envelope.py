"""The bound: the least that the loads can cost above all the tangents."""

import numpy as np

from planner_solvers.methods.decomposition.tangents import Tangent
from planner_solvers.problem.arrays import INFINITE
from planner_solvers.problem.load_rows import Row
from planner_solvers.programs.highs import WARM_SIMPLEX
from planner_solvers.programs.load_program import LoadProgram
from planner_solvers.programs.scale import Scale
from planner_solvers.proofs.certificate import Columns
from planner_solvers.search.incumbent import Search


class Envelope(LoadProgram):
    def __init__(self, search: Search, scale: Scale) -> None:
        super().__init__(search, scale, priced=True, centre=None, ceiling=search.ceiling, **WARM_SIMPLEX)
        none, steps = np.empty((1, 0), dtype=np.int64), np.array([self.instance.objective.steps], dtype=object)
        spot = self.add_columns(
            Columns(steps, np.array([self.instance.spot_floor]), np.array([INFINITE]), none, none), scale.total
        )
        self._columns, self._steps = np.append(np.arange(self.load_count), spot), steps

    def add(self, tangents: list[Tangent]) -> None:
        self.add_rows(
            [Row(self._columns, np.append(-t.slopes.astype(object), self._steps), low=t.height) for t in tangents]
        )

    def bound(self) -> int | None:
        self.take_cuts()
        certificate = self.certify(self.prices(), self.estimate) if self.solve() else None
        return None if certificate is None else certificate.bound
