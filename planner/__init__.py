"""Decide how much volume to commit to subcontractors before demand is known.

The names in `__all__` are the public API. Everything else, in any package, is internal.
"""

from planner.api import Planner
from planner.files.options import ReadOptions
from planner.results import (
    Assessment,
    Carried,
    CarrierTotal,
    Change,
    Difference,
    Evaluation,
    Imported,
    Inspection,
    Obstacle,
    Outcome,
    Progress,
    StoreStatus,
    Verdict,
    Waste,
    Yardstick,
)
from planner.settings import Settings
from planner.standalone import inspect_graph, solve_graph, write_template
from planner.version import __version__
from planner_db.records.errors import BusyError, Fault, InputError, NotFoundError, PlannerError, StoreError, UsageError
from planner_db.records.plans import (
    Contract,
    Explanation,
    NetworkSummary,
    Options,
    Plan,
    PlanSummary,
    Run,
    ScenarioResult,
    to_json,
)

__all__ = [
    "Assessment",
    "BusyError",
    "Carried",
    "CarrierTotal",
    "Change",
    "Contract",
    "Difference",
    "Evaluation",
    "Explanation",
    "Fault",
    "Imported",
    "InputError",
    "Inspection",
    "NetworkSummary",
    "NotFoundError",
    "Obstacle",
    "Options",
    "Outcome",
    "Plan",
    "PlanSummary",
    "Planner",
    "PlannerError",
    "Progress",
    "ReadOptions",
    "Run",
    "ScenarioResult",
    "Settings",
    "StoreError",
    "StoreStatus",
    "UsageError",
    "Verdict",
    "Waste",
    "Yardstick",
    "__version__",
    "inspect_graph",
    "solve_graph",
    "to_json",
    "write_template",
]
