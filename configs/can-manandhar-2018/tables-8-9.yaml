# Can and Manandhar 2018, Tables 8 and 9: boundaries pooled over the words.
#   distmorph run configs/can-manandhar-2018/tables-8-9.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
  english: 600000  # words, as in the paper
model: forest
metric: boundary
chains: 1  # as in the paper
grid:
  list:
    english:
      data.inputs: ${data}/wordlists/eng-full.txt.gz
      data.sample: ${english}
      gold: ${data}/gold/goldstd_combined.segmentation.eng
    turkish:  # the paper has 200,000 words
      data.inputs: ${data}/wordlists/tur-50k.txt
      gold: ${data}/gold/goldstd_combined.segmentation.tur
