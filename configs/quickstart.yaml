# A few seconds of work on generated graphs: three problems, searched and proved optimal.
instances:
  - {rndkreg: {n: 100, degree: 10, seed: 1}, p: [5, 10]}
  - {rndkreg: {n: 200, degree: 20, seed: 1}, p: 5}
variants: [pcp, pncp, pscp]
seeds: 3
time_limit: 1
proof: exact
proof_time_limit: 5
