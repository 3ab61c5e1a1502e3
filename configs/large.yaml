# A random 250-regular graph on 2,500 nodes. At worst 440 minutes of search: half an hour on 16 cores.
instances:
  - rndkreg: {n: 2500, degree: 250, seed: 1}
    p: [5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200]
variants: [pscp, pncp]
seeds: 20
time_limit: 60
