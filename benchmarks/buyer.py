"""What buyers press beside `solve`: each row is whole processes on made-up data, with the answer checked."""

import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from numpy.random import Generator

from benchmarks import thin
from benchmarks.check import WrongAnswerError, check_plan, check_seasons, check_shares
from benchmarks.families import distribution
from benchmarks.race import measured
from planner.files.writing.export import write_network
from planner_domain.network import Network

HEADER = "| Work | Seed | Time | Memory | Result |\n|---|--:|--:|--:|---|"
MEAN = "--objective", "mean"


class Timed(NamedTuple):
    seconds: float
    kibibytes: int
    answer: Any


def _run(*arguments: object) -> Timed:
    output = Path(os.environ["PLANNER_HOME"], "answer.json")
    seconds, kibibytes = measured([sys.executable, "-m", "planner", *map(str, arguments)], output)
    return Timed(
        seconds, kibibytes, json.loads(output.read_bytes(), parse_float=Decimal) if "--json" in arguments else None
    )


@contextmanager
def _folder_of(network: Network | None) -> Iterator[Path]:
    """With its files, and empty stores of its own."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        patch.dict(os.environ, PLANNER_HOME=scratch, NEO4J_URI="", PLANNER_SQL_URL=""),
    ):
        (folder := Path(scratch, "network")).mkdir()
        if network is not None:
            write_network(network, folder)
        yield folder


def _weekly(rng: Generator, terms: bool) -> Network:
    network = distribution(rng, shops=1500, periods=200, terms=terms)
    return replace(network, scenarios=tuple(str(thin.FIRST_MONDAY + timedelta(weeks=i)) for i in range(200)))


def _recommend(rng: Generator, terms: bool) -> tuple[Timed, str]:
    with _folder_of(network := _weekly(rng, terms)) as folder:
        solved = _run("solve", folder, "--dry-run", "--json", *MEAN)
        found = _run("recommend", folder, "--dry-run", "--json", "--horizon", 26)
    plan, options = found.answer, found.answer["options"]
    planned = network.keeping(i for i, name in enumerate(network.scenarios) if name in plan["scenarios"])
    check_plan(planned, plan, {"mean": 1, "worst": 0}.get(options["objective"], options["tail"]))
    return found, f"{found.seconds / solved.seconds:.1f} times one solve for the mean"


def _by_quarter(rng: Generator) -> tuple[Timed, str]:
    with _folder_of(network := _weekly(rng, terms=True)) as folder:
        flat, found = (
            _run("solve", folder, "--dry-run", "--json", *MEAN, *more) for more in ((), ("--seasons", "quarter"))
        )
    check_seasons(network, found.answer)
    return found, f"{found.seconds / flat.seconds:.1f} times the flat solve"


def _shares(rng: Generator, routes: int, carriers: int, weeks: int, tail: float, seconds: int) -> tuple[Timed, str]:
    with _folder_of(network := thin.event(rng, routes, carriers, weeks)) as folder:
        aim = MEAN if tail == 1 else ("--tail", tail)
        found = _run("solve", folder, "--dry-run", "--json", "--award", "share", "--time-limit", seconds, *aim)
    check_shares(network, found.answer, tail)
    return found, f"gap {found.answer['gap']:.2%}"


def _thin_worst(rng: Generator) -> tuple[Timed, str]:
    with _folder_of(network := thin.thin(rng, 5000, 20, 104)) as folder:
        found = _run("solve", folder, "--dry-run", "--json", "--gap", 0.001, "--time-limit", 60)
    check_plan(network, found.answer, 0)
    return found, f"gap {found.answer['gap']:.2%}"


def _thin_report(rng: Generator) -> tuple[Timed, str]:
    with _folder_of(network := thin.thin(rng, 5000, 20, 104)) as folder:
        solved = _run("solve", folder, "--json", *MEAN)
        found = _run("report", "latest", "-o", page := folder.parent / "report.html")
        check_plan(network, solved.answer, 1)
        if solved.answer["worst_scenario"] not in page.read_text("utf-8"):
            raise WrongAnswerError("the report does not name the most expensive week")
    return found, f"{found.seconds / solved.seconds:.1f} times the solve"


def _scattered_import(rng: Generator) -> tuple[Timed, str]:
    with _folder_of(network := thin.scattered(rng, 100_000, 20_000, 2_500)) as folder:
        found = _run("import", folder, "--json")
    if found.answer["fingerprint"] != network.fingerprint:
        raise WrongAnswerError("the import is not the network that was written")
    return found, "100,000 rows on 20,000 routes and 2,500 days"


def _large_log(rng: Generator) -> tuple[Timed, str]:
    def read(rows: int) -> Timed:
        with _folder_of(None) as folder:
            paid = thin.write_log(rng, rows, folder / "shipments.csv")
            stored, spend = _run("import", folder), _run("inspect", "network", "--stored", "--json")
        if spend.answer["spend"]["total"]["paid"] != paid:
            raise WrongAnswerError("the spend is not what was paid")
        return Timed(stored.seconds + spend.seconds, max(stored.kibibytes, spend.kibibytes), None)

    tenth, whole = read(100_000), read(1_000_000)
    time, memory = whole.seconds / tenth.seconds, whole.kibibytes / tenth.kibibytes
    return whole, f"{time:.1f} times the time and {memory:.1f} times the memory of a tenth"


WORK: dict[str, Callable[[Generator], tuple[Timed, str]]] = {
    "recommend": partial(_recommend, terms=False),
    "recommend-terms": partial(_recommend, terms=True),
    "by-quarter": _by_quarter,
    "shares": partial(_shares, routes=1500, carriers=20, weeks=52, tail=1, seconds=60),
    "shares-tail": partial(_shares, routes=1500, carriers=20, weeks=52, tail=0.2, seconds=60),
    "shares-large": partial(_shares, routes=10_000, carriers=60, weeks=104, tail=1, seconds=120),
    "thin": _thin_worst,
    "thin-report": _thin_report,
    "scattered": _scattered_import,
    "million": _large_log,
}


def row(name: str, seed: int, rng: Generator) -> str:
    found, result = WORK[name](rng)
    return f"| {name} | {seed} | {found.seconds:.1f} s | {found.kibibytes >> 10} MiB | {result} |"
