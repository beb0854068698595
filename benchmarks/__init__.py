"""Times the planner against one big MIP. `make bench` runs it; docs/performance.md has the figures."""
