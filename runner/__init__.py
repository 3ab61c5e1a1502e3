"""Solve p-center, p-next center and p-second center problems."""

__version__ = "0.1.0"
