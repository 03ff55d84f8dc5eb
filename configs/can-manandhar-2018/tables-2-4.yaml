# Can and Manandhar 2018, Tables 2 to 4: pair F from random samples of the large lists.
#   distmorph run configs/can-manandhar-2018/tables-2-4.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  english: 600000  # words, as in the paper
  german: 200000
metric: pairs
chains: 1  # as in the paper
grid:
  list:
    english:
      data.inputs: ${data}/wordlists/eng-full.txt.gz
      data.sample: ${english}
      gold: ${data}/gold/goldstd_combined.labels.eng
    german:
      data.inputs: ${data}/wordlists/ger-large.txt.gz
      data.sample: ${german}
      gold: ${data}/gold/goldstd_combined.labels.ger
    turkish:  # the paper has 200,000 words
      data.inputs: ${data}/wordlists/tur-50k.txt
      gold: ${data}/gold/goldstd_combined.labels.tur
  system:
    normalised: {model: forest}
    paper: {model: forest, model.score: paper}
    morfessor: {model: mdl}
