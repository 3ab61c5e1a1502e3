# The campaign that this folder holds, with proofs in pieces. Never regenerate these files.
instances: [{rndkreg: {n: 40, degree: 6, seed: 1}, p: 4}]
variants: [pcp, pncp, pscp]
seeds: 2
max_iterations: 50
sharing: none
proof: exact
