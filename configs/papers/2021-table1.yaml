# Ristic et al. 2021, Table 1: filtered VNS on the 40 smaller first-n cases.
output: outputs/papers/2021-table1
instances:
  - {orlib: 1-4, first: 10, p: 5}
  - {orlib: 1-4, first: 20, p: [5, 10]}
  - {orlib: 1-4, first: 30, p: [5, 10]}
  - {orlib: 1-4, first: 40, p: [5, 10, 20]}
  - {orlib: 1-4, first: 50, p: [10, 20]}
variants: [pncp/filtered]
seeds: 20
time_limit: 2n
k_max: p
sharing: none
proof: none
