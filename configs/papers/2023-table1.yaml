# Ristic et al. 2023, Tables 1 and 6: fast-interchange VNS on the OR-Library.
output: outputs/papers/2023-table1
instances:
  - orlib: 1-40
variants: [pscp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: none
