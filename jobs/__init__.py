"""What to run: instances, configs, variants and tasks. Internal: the public API is in `pcenter`."""
