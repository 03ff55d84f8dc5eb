# One tempered chain on a list of 3,000 words, with as many rungs as it needs.
#   distmorph run configs/tempering.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
data.inputs: ${data}/languages/lezgi.txt
gold: ${data}/languages/lezgi.gold
tracking.score_every: 1000
chains: 1
sweeps: 3000
schedule.kind: constant
tempering:
  rungs: auto
  max_temperature: 1.5
  warm_up: 0.2  # round trips are counted from its end
consensus.burn_in: 0.5
