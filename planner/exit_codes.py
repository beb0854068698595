"""Exit codes of results. Errors carry their own."""

from collections.abc import Iterable

NO_PLAN = 3
STOPPED = 4
EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": NO_PLAN, "unknown": STOPPED}


def gravest(codes: Iterable[int]) -> int:
    """Of several networks' codes, the one that most needs a person. A store may be back by itself."""
    return min((code for code in codes if code), default=0)
