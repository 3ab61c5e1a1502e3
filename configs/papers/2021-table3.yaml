# Ristic et al. 2021, Table 3: the cases of Table 2 with a longer limit.
output: outputs/papers/2021-table3
instances:
  - {orlib: 6-8, first: 150, p: [20, 30, 50, 80]}
  - {orlib: 6-8, first: 200, p: [20, 30, 50, 80]}
variants: [pncp/filtered]
seeds: 20
time_limit: 5n
k_max: p
sharing: none
proof: none
