# Dreyer and Eisner 2011, Tables 5 and 6: whole forms from 50 and 100 seed tables.
#   scripts/prepare-paradigms FOLDER PREPARED
#   distmorph run configs/dreyer-eisner-2011/tables-5-6.yaml --param data=FOLDER --param prepared=PREPARED
parameters:
  data: null  # laid out as docs/performance.md describes
  prepared: null
model: paradigms
model.lemmas: ${prepared}/lemmas.txt
model.lemma_slot: V;NFIN
gold: ${data}/paradigms/ger-verbs.tsv
tracking.score_every: 1000
grid:
  seeds:
    50-0: {model.seeds: "${prepared}/seeds-50-0.tsv"}
    50-1: {model.seeds: "${prepared}/seeds-50-1.tsv"}
    50-2: {model.seeds: "${prepared}/seeds-50-2.tsv"}
    50-3: {model.seeds: "${prepared}/seeds-50-3.tsv"}
    50-4: {model.seeds: "${prepared}/seeds-50-4.tsv"}
    100-0: {model.seeds: "${prepared}/seeds-100-0.tsv"}
    100-1: {model.seeds: "${prepared}/seeds-100-1.tsv"}
    100-2: {model.seeds: "${prepared}/seeds-100-2.tsv"}
    100-3: {model.seeds: "${prepared}/seeds-100-3.tsv"}
    100-4: {model.seeds: "${prepared}/seeds-100-4.tsv"}
  corpus:
    none: {sweeps: 1}
    small: {data.inputs: "${prepared}/million.txt"}
    large: {data.inputs: "${data}/paradigms/ger-subtitles-50k.txt"}
