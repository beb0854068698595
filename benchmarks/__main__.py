from typing import Annotated

import typer

from benchmarks.families import FAMILIES
from benchmarks.race import HEADER, race
from benchmarks.storage import storage_lines

NO_BASELINE = "distribution-long"
"""As one MIP it has over twenty million columns."""


def main(
    families: Annotated[list[str] | None, typer.Argument(help=f"Of {', '.join(FAMILIES)}, and storage.")] = None,
    seed: Annotated[list[int] | None, typer.Option(help="Repeatable. By default 0.")] = None,
    multiple: Annotated[float, typer.Option(help="Stop the baseline at this many times the planner's time.")] = 50,
) -> None:
    """Print Markdown tables of timings. A wrong answer ends the run."""
    chosen = families or [*FAMILIES, "storage"]
    if unknown := set(chosen) - {*FAMILIES, "storage"}:
        raise typer.BadParameter(f"there is no benchmark {unknown.pop()!r}")
    print(HEADER)
    for family in (family for family in chosen if family in FAMILIES):
        for number in seed or [0]:
            print(race(family, number, 0 if family == NO_BASELINE else multiple), flush=True)
    if "storage" in chosen:
        print()
        for line in storage_lines():
            print(line, flush=True)


typer.run(main)
