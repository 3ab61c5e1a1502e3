"""Distances between points, computed with the same bits on every machine."""
