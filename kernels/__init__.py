"""Mathematics on arrays: objectives, bounds, searches, proofs. Internal: the public API is `pcenter`."""
