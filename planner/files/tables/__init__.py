"""What the sheets mean: one module for each table or shape."""
