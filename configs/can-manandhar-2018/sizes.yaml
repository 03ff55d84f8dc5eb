# Can and Manandhar 2018, Figures 11 and 12: accuracy against the number of training words.
#   distmorph run configs/can-manandhar-2018/sizes.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
model: forest
metric: pairs
chains: 1
grid:
  - list:
      english:
        data.inputs: ${data}/wordlists/eng-full.txt.gz
        gold: ${data}/gold/goldstd_combined.labels.eng
    data.sample: [10000, 22000, 50000, 100000, 200000]
    model.score: [normalised, paper]
  - list:
      turkish:
        data.inputs: ${data}/wordlists/tur-50k.txt
        gold: ${data}/gold/goldstd_combined.labels.tur
    data.sample: [5000, 10000, 22000, 50000]
    model.score: [normalised, paper]
figures:
  - {file: f1.png, x: data.sample, x_scale: log, y: f1, lines: [model.score], panels: list}
  - {file: precision.png, x: data.sample, x_scale: log, y: precision, lines: [model.score], panels: list}
  - {file: recall.png, x: data.sample, x_scale: log, y: recall, lines: [model.score], panels: list}
