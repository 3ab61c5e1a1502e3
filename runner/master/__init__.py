"""The master's side of a campaign. Its decisions are plain code, with no MPI in them."""
