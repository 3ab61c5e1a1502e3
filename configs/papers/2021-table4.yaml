# Ristic et al. 2021, Table 4: filtered VNS on the OR-Library.
output: outputs/papers/2021-table4
instances:
  - orlib: 1-40
variants: [pncp/filtered]
seeds: 20
time_limit: 5n
k_max: p
sharing: none
proof: none
