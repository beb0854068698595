"""The way in: choose a method, run it, and the jobs that take several runs."""
