# Two large maps, the second with no matrix. Get them with `pcenter fetch tsplib usa13509 pla85900`.
instances:
  - {tsplib: usa13509, p: [10, 100]}
  - {tsplib: pla85900, p: [5, 10]}
variants: [pcp, pncp, pscp]
seeds: 2
time_limit: 30
proof: exact
proof_time_limit: 2m
