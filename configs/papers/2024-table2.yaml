# Ristic et al. 2024, Table 2: Table 1 again, from the best known solutions.
# Run configs/orlib_all.yaml first: it finds them. The paper makes one run a case (--set seeds=1).
output: outputs/papers/2024-table2
instances:
  - orlib: 1-40
variants: [pncp/fast]
seeds: 20
time_limit: 1n
k_max: p
sharing: none
proof: property2
start: outputs/orlib_all
