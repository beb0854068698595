"""Networks, plans and runs on their way into and out of the stores."""
