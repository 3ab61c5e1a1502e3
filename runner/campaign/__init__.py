"""The engine: it runs a plan's tasks on workers. Its decisions are plain code, with no MPI in them."""
