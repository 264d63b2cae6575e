"""Benchmarks of the planners: ``python -m benchmarks.planning``."""
