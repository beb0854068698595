"""A plan's tables as data frames."""

from typing import Any, Literal

from planner_domain.errors import UsageError
from planner_domain.plans import Plan

Library = Literal["pandas", "polars"]


def plan_frames(plan: Plan, library: Library = "pandas") -> dict[str, Any]:
    """The frames `contracts`, `loads`, `scenarios`, `flows` and `unmet`. The last two need a plan with `flows`.

    An award by share has `shares` too, and one with seasons `season_loads`.
    Money is in floats, as frames have it. The exact amounts are in the plan.
    """
    import narwhals as nw

    if library not in ("pandas", "polars"):
        raise UsageError(f"{library!r} is no library for frames. Pass 'pandas' or 'polars'.")
    text, whole, money, results = nw.String(), nw.Int64(), nw.Float64(), plan.scenarios.items()

    def frame(schema: dict[str, Any], rows: list[tuple[object, ...]]) -> Any:
        columns = {column: [row[i] for row in rows] for i, column in enumerate(schema)}
        return nw.from_dict(columns, schema, backend=library).to_native()

    extra = {}
    if plan.options.is_by_share:
        awards = [(a.lane, float(a.share or 0), float(a.hauled or 0)) for a in plan.lane_awards()]
        extra["shares"] = frame({"lane": text, "share": money, "hauled": money}, list(awards))
    if plan.season_loads:
        loads = [(a.season, a.lane, a.load) for a in plan.awards_by_season()]
        extra["season_loads"] = frame({"season": text, "lane": text, "load": whole}, list(loads))
    return extra | {
        "contracts": frame(
            {"lane": text, "from": text, "to": text, "carrier": text, "load": whole, "rate": money, "spend": money},
            [
                (c.lane, c.origin, c.destination, c.carrier, c.load, float(c.rate), float(c.spend))
                for c in plan.contracts
            ],
        ),
        "loads": frame({"lane": text, "load": whole}, list(plan.loads.items())),
        "scenarios": frame(
            {"scenario": text, "cost": money},
            [(name, None if s.cost is None else float(s.cost)) for name, s in results],
        ),
        "flows": frame(
            {"scenario": text, "lane": text, "units": money if plan.options.is_by_share else whole},
            [(name, *flow) for name, s in results for flow in (s.flows or {}).items()],
        ),
        "unmet": frame(
            {"scenario": text, "site": text, "units": whole},
            [(name, *unmet) for name, s in results for unmet in (s.unmet or {}).items()],
        ),
    }
