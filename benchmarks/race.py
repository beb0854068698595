"""Whole process against whole process, one after the other."""

import json
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

import numpy as np

from benchmarks.check import WrongAnswerError, check_plan
from benchmarks.families import FAMILIES
from planner.files.writing.export import write_network

HEADER = (
    "| Network | Seed | Lanes | Scenarios | Planner | Memory | One MIP | Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|"
)


def race(family: str, seed: int, multiple: float) -> str:
    """One row of the table. The baseline is stopped once it has used `multiple` times the planner's time."""
    network = FAMILIES[family](np.random.default_rng(seed))
    with tempfile.TemporaryDirectory() as folder:
        write_network(network, Path(folder))
        plan_file = Path(folder, "plan.json")
        ours, kibibytes = _measured(
            [sys.executable, "-m", "planner", "solve", folder, "--dry-run", "--json"], plan_file
        )
        plan = json.loads(plan_file.read_bytes(), parse_float=Decimal)
        check_plan(network, plan)
        size = f"{len(network.lanes):,} | {len(network.scenarios):,}"
        row = f"| {family} | {seed} | {size} | {ours:.1f} s | {kibibytes >> 10} MiB "
        if not multiple:
            return row + "| not run | |"
        began = time.perf_counter()
        try:
            output = subprocess.check_output(
                [sys.executable, "-m", "benchmarks.baseline", folder], timeout=ours * multiple
            )
        except subprocess.TimeoutExpired:
            return row + f"| stopped at {ours * multiple:.0f} s | over {multiple:g} |"
        theirs, other = time.perf_counter() - began, json.loads(output)
    slack = 1e-7 * abs(other["cost"])
    if float(plan["bound"]) > other["cost"] + slack or other["bound"] > float(plan["cost"]) + slack:
        raise WrongAnswerError(f"the two answers contradict each other on {family}, seed {seed}")
    return row + f"| {theirs:.1f} s | {theirs / ours:.1f} |"


def _measured(command: list[str], output: Path) -> tuple[float, int]:
    """Seconds, and the peak memory of the largest process in KiB."""
    seconds, kibibytes = subprocess.check_output([sys.executable, "-m", "benchmarks.measure", output, *command]).split()
    return float(seconds), int(kibibytes)
