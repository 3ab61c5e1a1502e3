# The campaign that this folder holds, as the first release stored it. Never regenerate these files.
instances: [{rndkreg: {n: 24, degree: 4, seed: 1}, p: 3}]
variants: [pcp, pncp, pscp]
seeds: 2
max_iterations: 50
sharing: none
proof: exact
