# Zhao and Marcus 2012, Table 3: three models on types and on tokens.
#   distmorph run configs/zhao-marcus-2012/table-3.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
data.inputs: ${data}/verbs/eng-verbs.txt
gold: ${data}/verbs/eng-verbs.gold
metric: accuracy
tracking.score_every: 1000
grid:
  - model: [bootstrap]
  - model: [multinomial, lognormal]
    data.weighting: [types, tokens]
