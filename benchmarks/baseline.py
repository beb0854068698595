"""What an analyst would write: all scenarios as one MIP in HiGHS, with only the loads whole.

`python -m benchmarks.baseline FOLDER` prints its cost and bound as JSON.
"""

import json
import sys
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from benchmarks.plain_model import PlainModel
from planner.files.options import ReadOptions
from planner.files.reading import read_network
from planner_db.records.amounts import TICKS, UNLIMITED
from planner_db.records.network import Ints, Network

GAP = 1e-4


def solve(network: Network) -> dict[str, float]:
    model, highs = PlainModel(network), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", GAP)
    contracts, base = model.contracts, model.arcs(0)
    flexible = model.flexible[contracts]
    rates = np.where(flexible, model.idle_cost[contracts], base.cost[contracts]) / TICKS
    loads = _columns(highs, rates, base.lower[contracts], base.upper[contracts])
    highs.changeColsIntegrality(len(loads), loads.astype(np.int32), np.ones(len(loads), dtype=np.uint8))
    worst = _columns(highs, [1], np.array([-UNLIMITED]), np.array([UNLIMITED]))
    own = np.setdiff1d(np.arange(len(base.tails)), contracts[~flexible])
    moving = np.flatnonzero(base.tails != base.heads)
    for scenario in range(len(network.scenarios)):
        arcs, column = model.arcs(scenario), np.zeros_like(base.tails)
        arcs.lower[contracts] = 0
        column[contracts] = loads
        column[own] = _columns(highs, np.zeros(len(own)), arcs.lower[own], arcs.upper[own])
        ends = np.concatenate([arcs.tails[moving], arcs.heads[moving]])
        _rows(highs, arcs.balances, arcs.balances, ends, np.tile(column[moving], 2), np.repeat([1, -1], len(moving)))
        spend = np.append(arcs.cost[own] / TICKS, -1)
        _rows(highs, [-np.inf], [0], np.zeros(len(spend), dtype=int), np.append(column[own], worst), spend)
        pairs, count = np.concatenate([column[contracts[flexible]], loads[flexible]]), int(flexible.sum())
        _rows(highs, [-np.inf] * count, [0] * count, np.tile(np.arange(count), 2), pairs, np.repeat([1, -1], count))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"the baseline ended with {highs.getModelStatus()}")
    return {"cost": highs.getInfo().objective_function_value, "bound": highs.getInfo().mip_dual_bound}


def _columns(highs: Any, cost: Any, lower: Ints, upper: Ints) -> Ints:
    first, none = highs.getNumCol(), np.empty(0, dtype=np.int32)
    bounds = (np.where(np.abs(b) == UNLIMITED, np.copysign(np.inf, b), b) for b in (lower, upper))
    highs.addCols(len(cost), np.asarray(cost, dtype=float), *bounds, 0, none, none, np.empty(0))
    return np.arange(first, first + len(cost))


def _rows(highs: Any, lower: Any, upper: Any, rows: Ints, columns: Ints, values: Any) -> None:
    order = np.argsort(rows, kind="stable")
    starts = np.searchsorted(rows[order], np.arange(len(lower))).astype(np.int32)
    bounds = (np.asarray(b, dtype=float) for b in (lower, upper))
    highs.addRows(len(lower), *bounds, len(rows), starts, columns[order].astype(np.int32), values[order].astype(float))


if __name__ == "__main__":
    print(json.dumps(solve(read_network(Path(sys.argv[1]), ReadOptions()).network)))
