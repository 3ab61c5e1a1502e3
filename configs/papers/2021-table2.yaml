# Ristic et al. 2021, Table 2: filtered VNS on the 24 larger first-n cases.
output: outputs/papers/2021-table2
instances:
  - {orlib: 6-8, first: 150, p: [20, 30, 50, 80]}
  - {orlib: 6-8, first: 200, p: [20, 30, 50, 80]}
variants: [pncp/filtered]
seeds: 20
time_limit: 2n
k_max: p
sharing: none
proof: none
