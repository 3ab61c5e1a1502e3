# Ristic et al. 2024, Table 1: the quasi-exact algorithm, which stops on Property 2.
output: outputs/papers/2024-table1
instances:
  - orlib: 1-40
variants: [pncp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: property2
