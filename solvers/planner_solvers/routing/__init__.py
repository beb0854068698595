"""Given the loads: each scenario's cheapest flow, its check, or the cut that blocks it."""
