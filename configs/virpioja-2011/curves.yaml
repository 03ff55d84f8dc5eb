# Virpioja, Kohonen and Lagus 2011, Figures 1 and 2: precision against recall as α or T varies.
#   distmorph run configs/virpioja-2011/curves.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  english: wordlists/eng-full.txt.gz
  finnish: wordlists/fin-large.txt.gz
model: mdl
metric: pairs
grid:
  - list: &lists
      english:
        data.inputs: ${data}/${english}
        gold: ${data}/gold/goldstd_combined.labels.eng
      finnish:
        data.inputs: ${data}/${finnish}
        gold: ${data}/gold/goldstd_combined.labels.fin
    data.weighting: [types, log, tokens]
    varied: {alpha: {}}
    model.alpha: [2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001]
  - list: *lists
    data.weighting: [types, log, tokens]
    varied: {threshold: {}}
    data.min_count: [1, 2, 5, 10, 20, 50, 100, 200, 500]
figures:
  - {file: curves.png, x: recall, y: precision, lines: [data.weighting, varied], panels: list}
