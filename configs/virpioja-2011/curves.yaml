# Virpioja, Kohonen and Lagus 2011, Figures 1 and 2: precision against recall as α or T varies.
# Its runs are among those of grids.yaml, so with the same --out they are made only once.
#   distmorph run configs/virpioja-2011/curves.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  english: wordlists/eng-full.txt.gz
  finnish: wordlists/fin-large.txt.gz
model: mdl
metric: pairs
grid:
  - list: &english
      english:
        data.inputs: ${data}/${english}
        gold: ${data}/gold/goldstd_combined.labels.eng
    data.weighting: [types]
    data.min_count: [1]
    model.alpha: [2, 1.5, 1.2, 1.1, 1, 0.9, 0.8, 0.7, 0.6]
  - {list: *english, data.weighting: [log], data.min_count: [1], model.alpha: [1, 0.5, 0.4, 0.3, 0.2, 0.1]}
  - {list: *english, data.weighting: [tokens], data.min_count: [1], model.alpha: [1, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001]}
  - {list: *english, data.weighting: [types, log], data.min_count: [2, 5, 10, 20, 50], model.alpha: [1]}
  - {list: *english, data.weighting: [tokens], data.min_count: [2, 5, 10, 20, 50, 100, 200, 500], model.alpha: [1]}
  - list: &finnish
      finnish:
        data.inputs: ${data}/${finnish}
        gold: ${data}/gold/goldstd_combined.labels.fin
    data.weighting: [types]
    data.min_count: [1]
    model.alpha: [1.2, 1.1, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005]
  - {list: *finnish, data.weighting: [log], data.min_count: [1], model.alpha: [1, 0.5, 0.2, 0.05, 0.02, 0.01, 0.005]}
  - {list: *finnish, data.weighting: [tokens], data.min_count: [1], model.alpha: [1, 0.1, 0.01, 0.005, 0.001, 0.0005]}
  - {list: *finnish, data.weighting: [log], data.min_count: [2, 5, 10, 20, 50], model.alpha: [1]}
  - {list: *finnish, data.weighting: [types, tokens], data.min_count: [2, 5, 10, 20, 50, 100, 200, 500], model.alpha: [1]}
figures:
  - {file: by-alpha.png, x: recall, y: precision, where: {data.min_count: 1}, lines: [data.weighting], panels: list}
  - {file: by-threshold.png, x: recall, y: precision, where: {model.alpha: 1}, lines: [data.weighting], panels: list}
