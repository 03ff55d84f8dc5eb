# Every model on three languages, all trained on types.
#   distmorph run configs/compare-models.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  words: 60000  # of each list, at most
data.weighting: types
data.sample: ${words}
grid:
  list:
    english:
      data.inputs: ${data}/wordlists/eng-50k.txt
      gold: ${data}/gold/goldstd_combined.segmentation.eng
    finnish:
      data.inputs: ${data}/wordlists/fin-50k.txt
      gold: ${data}/gold/goldstd_combined.segmentation.fin
    turkish:
      data.inputs: ${data}/wordlists/tur-50k.txt
      gold: ${data}/gold/goldstd_combined.segmentation.tur
  model: [bootstrap, lognormal, multinomial, pitman-yor, mdl, forest, nested]
  seed: [0, 1, 2]
figures:
  - {file: models.png, x: model, y: f1, panels: list}
