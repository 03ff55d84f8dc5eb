# Zhao and Marcus 2012, Table 1: the suffixes that bootstrapping finds.
#   distmorph run configs/zhao-marcus-2012/table-1.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
data.inputs: ${data}/wordlists/eng-50k.txt
model: bootstrap
grid:
  - model.suffix_count: [1, 5, 10, 20]
    model.degenerate: [false]
  - model.suffix_count: [20]
    model.degenerate: [true]
