"""Scenario generation: the method for any network."""
