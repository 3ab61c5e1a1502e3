# Ristic et al. 2023, Table 4: the 44 rndkreg cases.
# The paper gives neither its graphs nor its values of p, so these are look-alikes.
output: outputs/papers/2023-table4
instances:
  - {rndkreg: {n: 1000, degree: 100, seed: 1}, p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]}
  - {rndkreg: {n: 1500, degree: 150, seed: 1}, p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]}
  - {rndkreg: {n: 2000, degree: 200, seed: 1}, p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]}
  - {rndkreg: {n: 2500, degree: 250, seed: 1}, p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]}
variants: [pscp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: none
