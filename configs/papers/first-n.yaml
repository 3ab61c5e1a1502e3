# All 132 first-n cases of the p-next center literature, at the budget of Ristic et al. 2021.
output: outputs/papers/first-n
instances:
  - {orlib: 1-4, first: 10, p: 5}
  - {orlib: 1-4, first: 20, p: [5, 10]}
  - {orlib: 1-4, first: 30, p: [5, 10]}
  - {orlib: 1-4, first: 40, p: [5, 10, 20]}
  - {orlib: 1-4, first: 50, p: [10, 20]}
  - {orlib: 1-4, first: 60, p: [10, 20, 30]}
  - {orlib: 1-4, first: 70, p: [10, 20, 30]}
  - {orlib: 1-4, first: 80, p: [10, 20, 30]}
  - {orlib: 1-4, first: 90, p: [10, 20, 30, 50]}
  - {orlib: 1-4, first: 100, p: [10, 20, 30, 50]}
  - {orlib: 6-8, first: 150, p: [20, 30, 50, 80]}
  - {orlib: 6-8, first: 200, p: [20, 30, 50, 80]}
variants: [pncp/weighted, pncp/fast, pncp/filtered]
seeds: 20
time_limit: 2n
k_max: p
sharing: none
proof: property2
