# The three problems on the OR-Library's pmed1-40, searched and proved. Needs `python -m runner fetch orlib`.
instances:
  - orlib: 1-40
variants: [pcp, pncp, pscp]
seeds: 2
time_limit: 30
proof: exact
proof_time_limit: 40m
