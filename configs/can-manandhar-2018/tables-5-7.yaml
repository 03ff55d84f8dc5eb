# Can and Manandhar 2018, Tables 5 to 7: the forest beside the single tree, on 22,000 words.
#   distmorph run configs/can-manandhar-2018/tables-5-7.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
model: forest
metric: pairs
data.sample: 22000
chains: 1  # as in the paper
grid:
  list:
    english:
      data.inputs: ${data}/wordlists/eng-50k.txt
      gold: ${data}/gold/goldstd_combined.labels.eng
    german:
      data.inputs: ${data}/wordlists/ger-50k.txt
      gold: ${data}/gold/goldstd_combined.labels.ger
    turkish:
      data.inputs: ${data}/wordlists/tur-50k.txt
      gold: ${data}/gold/goldstd_combined.labels.tur
  settings:
    normalised: {}
    paper: {model.score: paper}
    paper-single-tree: {model.single_tree: true}
    as-printed: &printed
      model.score: paper
      model.global_stem_concentration: 0.01
      model.stem_roots: null
      model.suffix_roots: null
      model.evidence: false
    as-printed-single-tree: {<<: *printed, model.single_tree: true}
