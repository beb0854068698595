"""The linear programs that methods are built from, and the search for whole loads in them."""
