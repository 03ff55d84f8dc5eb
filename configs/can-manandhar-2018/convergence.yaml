# Can and Manandhar 2018, Figure 10: the log joint in time, here for both kinds of proposal.
#   distmorph run configs/can-manandhar-2018/convergence.yaml --param data=FOLDER
parameters:
  data: null  # laid out as docs/performance.md describes
model: forest
model.score: paper
data.inputs: ${data}/wordlists/eng-50k.txt
chains: 1
sweeps: 100
execution.executor: local
grid:
  data.sample: [10000, 16000, 22000]
  model.proposal: [mixed, blind]
figures:
  - file: convergence.png
    kind: trace
    x: seconds
    y: log_joint
    lines: [model.proposal]
    panels: data.sample
