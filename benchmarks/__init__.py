"""Benchmarks: run each as `python -m benchmarks.NAME`. They are not installed with the package."""
