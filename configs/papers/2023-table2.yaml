# Ristic et al. 2023, Tables 2 and 7: VNS with the simple local search.
output: outputs/papers/2023-table2
instances:
  - orlib: 1-40
variants: [pscp/simple]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: none
