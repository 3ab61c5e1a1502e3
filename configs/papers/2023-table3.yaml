# Ristic et al. 2023, Table 3: the quasi-exact algorithm, which stops on Property 2.
output: outputs/papers/2023-table3
instances:
  - orlib: 1-40
variants: [pscp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: property2
