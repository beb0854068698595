"""Networks, plans and errors as plain values. Nothing here needs a database."""
