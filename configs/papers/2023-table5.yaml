# Ristic et al. 2023, Table 5: the 48 rddnskreg cases, of density 50, 60 and 80%.
# The paper gives neither its graphs nor its values of p, so these are look-alikes.
output: outputs/papers/2023-table5
instances:
  - {rndkreg: {n: 500, degree: 250, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 500, degree: 300, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 500, degree: 400, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 600, degree: 300, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 600, degree: 360, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 600, degree: 480, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 800, degree: 400, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 800, degree: 480, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 800, degree: 640, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 1000, degree: 500, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 1000, degree: 600, seed: 1}, p: [5, 50, 100, 200]}
  - {rndkreg: {n: 1000, degree: 800, seed: 1}, p: [5, 50, 100, 200]}
variants: [pscp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: none
