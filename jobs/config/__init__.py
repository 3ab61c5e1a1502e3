"""Campaign configs: from a YAML file and `--set` overrides to a validated `Config`."""
