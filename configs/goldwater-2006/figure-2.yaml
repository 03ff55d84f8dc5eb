# Goldwater, Griffiths and Johnson 2006, Figure 2.
#   distmorph run configs/goldwater-2006/figure-2.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
data.inputs: ${data}/verbs/eng-verbs.txt
gold: ${data}/verbs/eng-verbs.gold
metric: accuracy
model: pitman-yor
tracking.score_every: 100
grid:
  model.discount: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
figures:
  - {file: shares.png, kind: suffixes, y: model.discount}
  - {file: confusion.png, kind: confusion, where: {model.discount: 0}}
