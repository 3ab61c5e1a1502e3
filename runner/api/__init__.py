"""Solving one case in this process, for the Python API and the `solve` command. No MPI, and no outputs."""
