"""The scheduled job, on this machine or on a cluster."""
