"""Doing one task: a search or a proof, in slices. No files and no MPI, so `solve` and workers share it."""
