"""Decide how much volume to commit to subcontractors before demand is known."""
