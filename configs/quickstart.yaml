# A few seconds of work on a generated graph. Each problem gets a prover. The proof of pscp takes longest, so the
# other workers join it with searches, which share the best solution and stop when the proof ends.
instances:
  - {rndkreg: {n: 400, degree: 16, seed: 1}, p: 10}
variants: [pcp, pncp, pscp, pscp/fast]
seeds: 2
time_limit: 10
proof: exact
proof_time_limit: 60
