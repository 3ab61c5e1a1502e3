"""The Python API, which the `solve` command shares: from arguments to a plan, and from its end to results."""
