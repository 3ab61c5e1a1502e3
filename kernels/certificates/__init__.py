"""The stored form of a proof. It is all that the prover and the checker have in common."""
