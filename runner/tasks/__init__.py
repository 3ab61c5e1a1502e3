"""Workers and their tasks: a search or a proof, run in slices."""
