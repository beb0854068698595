"""Reads and writes networks as files. docs/input.md is the reference."""
