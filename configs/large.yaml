# A random 250-regular graph on 2,500 nodes. Every rank searches or proves open cases for ten minutes.
instances:
  - rndkreg: {n: 2500, degree: 250, seed: 1}
    p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]
variants: [pscp, pncp]
seeds: 20
time_limit: 60
proof: exact
proof_time_limit: 2h
budget: 10m
