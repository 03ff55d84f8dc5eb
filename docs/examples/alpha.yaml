model: mdl
data.inputs: wordfreq:en:10000
gold: docs/examples/english-gold.tsv
grid:
  model.alpha: [0.5, 1, 2]
figures:
  - {file: alpha.png, x: model.alpha, y: f1}
