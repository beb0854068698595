"""What reading, storing and reporting cost, on throwaway stores."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from benchmarks.cases import CASES
from benchmarks.check import WrongAnswerError
from devtools.neo4j_server import LocalNeo4j, UnavailableError
from planner import Planner, ReadOptions, Settings
from planner.files.reading import read_network
from planner.files.writing.export import write_network

T = TypeVar("T")
EXAMPLE = Path(__file__).parent.parent / "examples" / "central-europe"


def storage_lines() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for stores in ("new", "existing"):
            seconds = _command(scratch / "example", "solve", EXAMPLE)
            yield f"The example, whole process, into {stores} stores: {seconds:.2f} s"
        yield from _report_lines(scratch)

        long = CASES["distribution-long"].make(np.random.default_rng(0))
        write_network(long, scratch / "long")
        seconds, parsed = _timed(lambda: read_network(scratch / "long", ReadOptions()))
        if parsed.network != long:
            raise WrongAnswerError("the network was not read back as it was written")
        yield f"Reading {np.count_nonzero(long.demand):,} demand rows: {seconds:.1f} s\n"

        write_network(CASES["distribution"].make(np.random.default_rng(0)), scratch / "network")
        yield "| Store | Import | Load | Write the plan |\n|---|--:|--:|--:|"
        yield _store_row("Embedded", Settings(home=scratch / "embedded"), scratch / "network")
        server = LocalNeo4j(scratch / "neo4j")
        try:
            server.start()
            settings = Settings(home=scratch / "servers", neo4j_uri=server.uri, neo4j_password=server.password)
            yield _store_row("Neo4j", settings, scratch / "network")
        except UnavailableError as error:
            yield f"Neo4j was not measured: {error}"
        finally:
            server.kill()


def _report_lines(scratch: Path) -> Iterator[str]:
    run = partial(_command, scratch / "reports")
    write_network(CASES["terms"].make(np.random.default_rng(0)), scratch / "terms")
    run("import", scratch / "terms")
    solving = run("solve", "terms", "--stored")
    yield f"Solving terms from the embedded store: {solving:.1f} s"
    for which, name in (("The first report", "first.html"), ("A later page", "later.html"), ("A workbook", "a.xlsx")):
        yield f"{which}: {run('report', 'latest', '-o', scratch / name) / solving:.2f} of that"


def _command(home: Path, *arguments: object) -> float:
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("NEO4J_", "PLANNER_"))}
    command = [sys.executable, "-m", "planner", *map(str, arguments)]
    return _timed(lambda: subprocess.check_output(command, env=environment | {"PLANNER_HOME": str(home)}))[0]


def _store_row(name: str, settings: Settings, path: Path) -> str:
    with Planner(settings) as planner:
        planner.upgrade()
        seconds, imported = _timed(lambda: planner.import_network(path))
        if planner.solve(imported.name, stored=True).fingerprint != imported.fingerprint:
            raise WrongAnswerError(f"{name} did not give back the network")
        timings = planner.runs()[0].timings
    return f"| {name} | {seconds:.1f} s | {timings['load']:.1f} s | {timings['store']:.2f} s |"


def _timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result
