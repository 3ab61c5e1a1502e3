"""Graphs: shortest paths, and random regular graphs."""
