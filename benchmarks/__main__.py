from itertools import product
from typing import Annotated

import typer
from numpy.random import default_rng

from benchmarks import buyer
from benchmarks.cases import CASES
from benchmarks.race import HEADER, race
from benchmarks.storage import storage_lines


def main(
    cases: Annotated[
        list[str] | None, typer.Argument(help=f"Of {', '.join([*CASES, *buyer.WORK])}, and storage.")
    ] = None,
    seed: Annotated[list[int] | None, typer.Option(help="Repeatable. By default 0.")] = None,
    multiple: Annotated[
        float, typer.Option(help="Stop the baseline at this many times the planner's time; 0 skips it.")
    ] = 50,
) -> None:
    """Print Markdown tables of timings. A wrong answer ends the run."""
    chosen = cases or [*CASES, *buyer.WORK, "storage"]
    if unknown := set(chosen) - {*CASES, *buyer.WORK, "storage"}:
        raise typer.BadParameter(f"there is no benchmark {unknown.pop()!r}")
    print(HEADER)
    for name in (name for name in chosen if name in CASES):
        for number in seed or [0]:
            print(race(name, number, multiple), flush=True)
    if work := [name for name in chosen if name in buyer.WORK]:
        print(f"\n{buyer.HEADER}")
        for name, number in product(work, seed or [0]):
            print(buyer.row(name, number, default_rng(number)), flush=True)
    if "storage" in chosen:
        print()
        for line in storage_lines():
            print(line, flush=True)


typer.run(main)
