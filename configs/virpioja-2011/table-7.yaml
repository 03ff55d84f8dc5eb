# Virpioja, Kohonen and Lagus 2011, Table 7: each count function, untuned and tuned.
#   distmorph run configs/virpioja-2011/table-7.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  english: wordlists/eng-full.txt.gz
  finnish: wordlists/fin-large.txt.gz
model: mdl
metric: pairs
tuning.held_out: 0.5  # untuned runs are scored on the same other half
grid:
  list:
    english:
      data.inputs: ${data}/${english}
      gold: ${data}/gold/goldstd_combined.labels.eng
    finnish:
      data.inputs: ${data}/${finnish}
      gold: ${data}/gold/goldstd_combined.labels.fin
  tuned:
    "no": {tuning.search: []}
    "yes": {tuning.search: [alpha, min_count]}
  data.weighting: [types, log, tokens]
