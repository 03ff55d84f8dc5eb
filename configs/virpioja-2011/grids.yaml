# Virpioja, Kohonen and Lagus 2011, Tables 1 to 6: α × T for each count function, every cell filled.
#   distmorph run configs/virpioja-2011/grids.yaml --param data=FOLDER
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
    data.min_count: [1, 2, 3, 4, 5, 10, 20, 50]
    model.alpha: [2, 1.5, 1.2, 1.1, 1, 0.9, 0.8, 0.7, 0.6]
  - list: *english
    data.weighting: [log]
    data.min_count: [1, 2, 3, 4, 5, 10, 20, 50]
    model.alpha: [1, 0.5, 0.4, 0.3, 0.2, 0.1]
  - list: *english
    data.weighting: [tokens]
    data.min_count: [1, 2, 5, 10, 20, 50, 100, 200, 500]
    model.alpha: [1, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001]
  - list: &finnish
      finnish:
        data.inputs: ${data}/${finnish}
        gold: ${data}/gold/goldstd_combined.labels.fin
    data.weighting: [types]
    data.min_count: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
    model.alpha: [1.2, 1.1, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005]
  - list: *finnish
    data.weighting: [log]
    data.min_count: [1, 2, 5, 10, 20, 50]
    model.alpha: [1, 0.5, 0.2, 0.05, 0.02, 0.01, 0.005]
  - list: *finnish
    data.weighting: [tokens]
    data.min_count: [1, 2, 5, 10, 20, 50, 100, 200, 500]
    model.alpha: [1, 0.1, 0.01, 0.005, 0.001, 0.0005]
figures:
  - file: english.png
    where: {list: english}
    x: model.alpha
    x_scale: log
    y: f1
    lines: [data.min_count]
    panels: data.weighting
  - file: finnish.png
    where: {list: finnish}
    x: model.alpha
    x_scale: log
    y: f1
    lines: [data.min_count]
    panels: data.weighting
