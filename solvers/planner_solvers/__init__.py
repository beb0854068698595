"""Robust min-cost flow in integers: an `Instance` in, a `Solution` out. Internal: use `planner`."""
