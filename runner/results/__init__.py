"""Results in the units and names of their inputs: merging, loading and verifying them."""
