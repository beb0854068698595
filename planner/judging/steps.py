"""Progress and stops for work that is not one search."""

from dataclasses import replace

from planner.planning.effort import Effort
from planner.results import Progress
from planner_domain.errors import StoppedError
from planner_solvers.routing.passes import Report


def step(effort: Effort, stage: str, done: int = 0, total: int = 0) -> None:
    """Tells what comes next, unless a stop was asked for."""
    require_going(effort)
    if effort.progress is not None:
        counted = f"{stage}, {done + 1:,} of {total:,}" if total else stage
        effort.progress(Progress(counted, None, None, (done + 1) / total if total else None))


def reporting(effort: Effort, stage: str, total: int) -> Report:
    """For a pass over `total` scenarios."""
    return lambda done: step(effort, stage) if done is None else step(effort, stage, done, total)


def require_going(effort: Effort) -> None:
    if effort.stop.is_set():
        raise StoppedError("Stopped. The rules and bids that were priced so far are kept.")


def one_of(effort: Effort, stage: str, done: int, total: int) -> Effort:
    """For the searches of one step among many, whose own progress would mean little."""
    step(effort, stage, done, total)
    return replace(effort, progress=None)
