"""What the names of scenarios say about time."""
