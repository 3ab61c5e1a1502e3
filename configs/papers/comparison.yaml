# Every method on pmed1-40 at a reduced budget. `python -m benchmarks.papers DIR` prints the table.
output: outputs/papers/comparison
instances:
  - orlib: 1-40
variants:
  - pcp/weighted
  - pcp/fast
  - pcp/simple
  - pncp/weighted
  - pncp/fast
  - pncp/filtered
  - pncp/simple
  - pscp/weighted
  - pscp/fast
  - pscp/simple
seeds: 5
time_limit: 1
k_max: p
sharing: none
proof: property2
target: published
