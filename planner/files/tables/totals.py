"""Totals that no label gives away for certain, found by adding up."""

from collections.abc import Callable, Iterator

import numpy as np

from planner.files.context import Context, shown
from planner.files.values.cells import Cells
from planner.files.vocabulary import hints_at_totals
from planner_domain.errors import Choice
from planner_domain.network import Ints

SURE_ODDS = 1_000


def without_hidden_totals(
    names: list[str], numbers: Ints, read: Callable[[], Ints], cells: Cells, grid: bool, context: Context
) -> list[int]:
    """The scenarios to keep. `numbers` gives each of `cells` its scenario, and `read` their demand.

    A total is the worst case by far, so reading one as a scenario would ruin the plan.
    """
    hinted = {i for i, name in enumerate(names) if hints_at_totals(name)}
    if context.options.keep_totals or context.options.period is not None or not (grid or hinted):
        return list(range(len(names)))
    demand = read()
    in_file_order = np.argsort(np.unique(numbers[numbers >= 0], return_index=True)[1])
    sums = {int(in_file_order[i]) for i in _sums_of_neighbours(demand[in_file_order])}
    label = cells.sheet.label
    for i in sorted(hinted):
        verdict = "is the sum of others, and was left out" if i in sums else "is no sum of others, and is a scenario"
        context.notices.append(f"{label}: {shown(names[i])} {verdict}.")
    for i in sorted(sums - hinted) if grid else ():
        problem = f"{shown(names[i])} is the sum of the periods beside it"
        # Small numbers add up by chance.
        if np.log1p(demand[i]).sum() > np.log(SURE_ODDS * len(names)):
            remedy = "Call it Total or leave it out with --ignore, or pass --keep-totals if it is a scenario"
            choices = Choice("if it is a total", "ignore", f"demand.{names[i]}"), Choice("if not", "keep-totals", "yes")
            context.fault(cells.place(int(np.argmax(numbers == i))), problem, remedy, choices)
        else:
            context.notices.append(f"{label}: {problem}, and is a scenario. If it is a total, call it Total.")
    return [i for i in range(len(names)) if i not in sums & hinted]


def _sums_of_neighbours(rows: Ints) -> Iterator[int]:
    """Rows that equal the sum of two or more rows, not all but one zero, just before or after them."""
    weights = np.random.default_rng(0).integers(1, 2**62, rows.shape[1])
    # Equal sums have equal hashes, even where the 64 bits wrap round.
    hashes = rows @ weights
    running = np.concatenate([[0], np.cumsum(hashes)])
    position = {value: i for i, value in enumerate(running.tolist())}
    for i, ends in enumerate(zip((running[:-1] - hashes).tolist(), (running[1:] + hashes).tolist(), strict=True)):
        runs = rows[position.get(ends[0], i) : i], rows[i + 1 : position.get(ends[1], i)]
        if any(run.any(axis=1).sum() > 1 and np.array_equal(run.sum(axis=0), rows[i]) for run in runs):
            yield i
