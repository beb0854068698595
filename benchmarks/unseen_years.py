"""`python -m benchmarks.unseen_years FOLDER...` judges `recommend` on years that it has not seen.

A folder has a subfolder for each bid round, with the networks `past`, to plan on, and `next`, to price the plan on.
"""

import shutil
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Annotated, NamedTuple

import typer

from planner import Plan, Planner, ReadOptions, Settings
from planner_domain.options import SeasonKind

HEADER = (
    "| History | Rounds | Saving | Hindsight | Unserved | Error | Last year again | In range | Widest | Over budget |\n"
    "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
)
MARKET_TABLES = "spot_rates.*", "market_index.*"


class Round(NamedTuple):
    """Savings and errors are shares. A period that cannot take its volume pays for it in full."""

    saving: float
    hindsight: float
    error: float
    naive_error: float
    is_in_range: bool
    width: float
    periods: int
    unserved: int
    over_budget: int


def judged(planner: Planner, past: Path, following: Path, seasons: SeasonKind | None) -> Round:
    def costs(plan: Plan, source: Path, shortfall: int | None = None) -> list[float | None]:
        read = ReadOptions(shortfall=shortfall, forget_options=True)
        planner.import_network(source, name=plan.network, replace=True, read=read)
        return [None if s.cost is None else float(s.cost) for s in planner.evaluate(str(plan.id)).scenarios.values()]

    nothing = planner.solve(following, objective="mean", no_contracts=True, dry_run=True)
    best = planner.solve(following, objective="mean", seasons=seasons, dry_run=True)
    horizon, without = len(nothing.scenarios), float(nothing.mean or 0)
    plan = planner.recommend(
        past, horizon=horizon, seasons=seasons, name="round", replace=True, read=ReadOptions(forget_options=True)
    )
    served, paid = costs(plan, following), costs(plan, following, shortfall=1)
    charged = [(in_full if cost is None else cost) or 0 for cost, in_full in zip(served, paid, strict=True)]
    advice, total = plan.advice, sum(charged)
    assert advice is not None
    low, high = map(float, advice.total_range or (0, 0))
    return Round(
        saving=1 - total / (horizon * without),
        hindsight=1 - float(best.mean or 0) / without,
        error=abs(float(advice.expected_total) / total - 1),
        naive_error=abs(float(advice.last_total or 0) / total - 1),
        is_in_range=low <= total <= high,
        width=high / low,
        periods=horizon,
        unserved=served.count(None),
        over_budget=sum(cost > advice.budget for cost in charged),
    )


def row(name: str, rounds: list[Round]) -> str:
    saving, hindsight, error, naive, inside, *_ = (fmean(column) for column in zip(*rounds, strict=True))
    periods, unserved, over = (sum(column) for column in list(zip(*rounds, strict=True))[-3:])
    return (
        f"| {name} | {len(rounds)} | {saving:.1%} | {hindsight:.1%} | {unserved} of {periods} | {error:.1%} | "
        f"{naive:.1%} | {inside:.0%} | {max(own.width for own in rounds):.2f} | {over / periods:.1%} |"
    )


def main(
    folders: list[Path],
    seasons: Annotated[SeasonKind | None, typer.Option(help="Plan loads by season.")] = None,
    history: Annotated[bool, typer.Option(help="Plan with the past's spot rates, or with one rate a lane.")] = True,
) -> None:
    """Print a Markdown row for each folder."""
    print(HEADER)
    for folder in folders:
        rounds = []
        for own in sorted(filter(Path.is_dir, folder.iterdir())):
            with tempfile.TemporaryDirectory() as scratch:
                left_out = shutil.ignore_patterns(*() if history else MARKET_TABLES)
                past = shutil.copytree(own / "past", Path(scratch, "past"), ignore=left_out)
                with Planner(Settings.from_environment({"PLANNER_HOME": scratch}), notify=lambda _: None) as planner:
                    rounds.append(judged(planner, past, own / "next", seasons))
        print(row(folder.name, rounds), flush=True)


if __name__ == "__main__":
    typer.run(main)
