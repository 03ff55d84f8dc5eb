# Zhao and Marcus 2012, Figures 3 to 6: accuracy by sweep.
#   distmorph run configs/zhao-marcus-2012/figures.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
data.inputs: ${data}/verbs/eng-verbs.txt
gold: ${data}/verbs/eng-verbs.gold
metric: accuracy
model: multinomial
sweeps: 200
tracking.score_every: 4
grid:
  - figure: {3: {}}
    data.weighting: [types, tokens]
  - figure: {4: {}}
    model.classes: [1, 2, 4, 6, 10]
  - figure: {5: {}}
    model.suffixes: [all, bootstrap]
  - figure: {6: {model.classes: 1, model.suffixes: bootstrap}}
    model: [multinomial, lognormal]
    data.weighting: [types, tokens]
figures:
  - {file: figure-3-type.png, kind: trace, y: type_accuracy, where: {figure: 3}, lines: [data.weighting]}
  - {file: figure-3-token.png, kind: trace, y: token_accuracy, where: {figure: 3}, lines: [data.weighting]}
  - {file: figure-4-type.png, kind: trace, y: type_accuracy, where: {figure: 4}, lines: [model.classes]}
  - {file: figure-4-token.png, kind: trace, y: token_accuracy, where: {figure: 4}, lines: [model.classes]}
  - {file: figure-5-type.png, kind: trace, y: type_accuracy, where: {figure: 5}, lines: [model.suffixes]}
  - {file: figure-5-token.png, kind: trace, y: token_accuracy, where: {figure: 5}, lines: [model.suffixes]}
  - {file: figure-6-type.png, kind: trace, y: type_accuracy, where: {figure: 6}, lines: [model, data.weighting]}
  - {file: figure-6-token.png, kind: trace, y: token_accuracy, where: {figure: 6}, lines: [model, data.weighting]}
