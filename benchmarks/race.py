"""Whole process against whole process, one after the other."""

import json
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cases import CASES, Case
from benchmarks.check import WrongAnswerError, check_plan
from planner.files.writing.export import write_network
from planner.model.compile import compile_network
from planner_domain.network import Network
from planner_solvers.routing.router import Router

HEADER = (
    "| Case | Objective | Seed | Lanes | Scenarios | Planner | Routings | Gap | Memory | One MIP | Ratio |\n"
    "|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
)
SECONDS_TO_BUILD = 60
"""What a baseline may take beyond its time limit, which does not cover reading and building."""


def race(name: str, seed: int, multiple: float) -> str:
    """One row of the table. The baseline is stopped once it has used `multiple` times the planner's time."""
    case = CASES[name]
    network = case.make(np.random.default_rng(seed))
    with tempfile.TemporaryDirectory() as folder:
        write_network(network, Path(folder))
        plan_file = Path(folder, "plan.json")
        command = [sys.executable, "-m", "planner", "solve", folder, "--dry-run", "--json", *case.flags]
        ours, kibibytes = measured(command, plan_file)
        plan = json.loads(plan_file.read_bytes(), parse_float=Decimal)
        check_plan(network, plan, case.tail)
        if case.seconds is None and plan["gap"] > plan["options"]["gap"]:
            raise WrongAnswerError(f"the gap is still open on {name}, seed {seed}")
        cells = [name, case.objective, str(seed), f"{len(network.lanes):,}", f"{len(network.scenarios):,}"]
        cells += [f"{ours:.1f} s", f"{ours / _one_routing(network, plan):,.0f}", f"{plan['gap']:.2%}"]
        rival = _baseline(case, folder, plan, ours, multiple) if multiple and case.has_baseline else ("not run", "")
    return f"| {' | '.join([*cells, f'{kibibytes >> 10} MiB', *rival])} |"


def _baseline(case: Case, folder: str, plan: dict[str, Any], ours: float, multiple: float) -> tuple[str, str]:
    arguments = folder, case.tail, plan["options"]["gap"], case.seconds or "inf"
    patience, began = case.seconds + SECONDS_TO_BUILD if case.seconds else ours * multiple, time.perf_counter()
    try:
        output = subprocess.check_output(
            [sys.executable, "-m", "benchmarks.baseline", *map(str, arguments)], timeout=patience
        )
    except subprocess.TimeoutExpired:
        return f"stopped at {patience:.0f} s", "" if case.seconds else f"over {multiple:g}"
    theirs, other = time.perf_counter() - began, json.loads(output)
    if not other:
        return f"no plan in {theirs:.0f} s", ""
    slack = 1e-7 * abs(other["value"])
    if float(plan["bound"]) > other["value"] + slack or other["bound"] > float(plan["value"]) + slack:
        raise WrongAnswerError("the two answers contradict each other")
    if (gap := 1 - other["bound"] / other["value"]) > float(plan["options"]["gap"]) + 1e-6:
        return f"gap {gap:.2%} after {theirs:.0f} s", ""
    return f"{theirs:.1f} s", f"{theirs / ours:.1f}"


def _one_routing(network: Network, plan: dict[str, Any]) -> float:
    """The seconds that one core needs to route every scenario under the plan's loads. No method can do with less."""
    model = compile_network(network)
    router, loads = Router(model.instance), np.array([plan["loads"][lane.name] for lane in model.contract_lanes])
    began = time.perf_counter()
    router.costs(range(len(network.scenarios)), loads)
    return time.perf_counter() - began


def measured(command: list[str], output: Path) -> tuple[float, int]:
    """Seconds, and the peak memory of the largest process in KiB."""
    seconds, kibibytes = subprocess.check_output([sys.executable, "-m", "benchmarks.measure", output, *command]).split()
    return float(seconds), int(kibibytes)
