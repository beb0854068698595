"""How the scenarios' costs become one number."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self


@dataclass(frozen=True)
class Objective:
    """The dearest mix of scenarios in which `steps` parts are shared out, and none gets more than its cap.

    Its *value* is that mix's total, so it is whole, and `steps` of it are one unit of cost. The worst case,
    the mean and the tail differ only in their caps. A scenario with a cap of 0 must be served, and does not count.
    """

    caps: tuple[int, ...]
    steps: int

    @classmethod
    def of(cls, weights: Sequence[Fraction], tail: Fraction) -> Self:
        """The weighted mean of the dearest `tail` of the weight: the worst case at 0, the mean at 1."""
        total = tail * sum(weights)
        shares = [min(Fraction(1), weight / total) if total else Fraction(weight > 0) for weight in weights]
        steps = math.lcm(*(share.denominator for share in shares))
        return cls(tuple(int(share * steps) for share in shares), steps)

    @cached_property
    def counted(self) -> list[int]:
        return [scenario for scenario, cap in enumerate(self.caps) if cap]

    @property
    def is_worst(self) -> bool:
        return self.steps == 1

    @cached_property
    def is_mean(self) -> bool:
        return not self.is_worst and sum(self.caps) == self.steps

    @property
    def is_the_papers(self) -> bool:
        """The worst of all scenarios."""
        return self.is_worst and len(self.counted) == len(self.caps)

    def mix(self, costs: Mapping[int, int] | Mapping[int, float]) -> dict[int, int]:
        """The parts that go to these scenarios, dearest first. They fall short if the caps do."""
        parts, left = {}, self.steps
        for scenario in sorted(costs, key=lambda s: -costs[s]):
            if part := min(left, self.caps[scenario]):
                parts[scenario], left = part, left - part
        return parts

    def value(self, costs: Mapping[int, int]) -> int:
        return sum(part * costs[scenario] for scenario, part in self.mix(costs).items())
