"""The polynomial method for a series-parallel corridor."""
