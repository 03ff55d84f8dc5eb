model:
  name: nested
  discount:
  - 0.6
  - 0.5
  - 0.3
  - 0.8
  concentration:
  - 100.0
  - 1000.0
  - 100.0
  - 100.0
  morph_concentration:
  - 50.0
  - 300.0
  - 50.0
  - 30.0
  least_concentration:
  - 200.0
  - 200.0
  - 50.0
  - 20.0
  more:
  - 0.1
  most_roots:
  - 0.1
  - 0.9
  - 0.1
  - 0.9
  smoothing:
  - 300.0
  - 50.0
  - 200.0
  - 100.0
  refit_rate:
  - 0.5
  - 0.08
  - 0.4
  - 0.3
  refit_every: 1
  evidence: true
chains: 1
shards: 3
sweeps: 6
seed: 0
gold: null
metric: bpr
data:
  case: keep
  symbols: []
  phonemes: false
  cut_vowel_signs: false
  weighting: types
  min_count: 1
  most_words: 100000
  sample: null
  inputs: []
  layout: auto
  columns: []
  field: null
  morph_field: null
  language: null
  protect: []
  formula_guard: auto
  pos: []
  encoding: null
  annotations: null
  annotation_weight: null
schedule:
  kind:
  - linear
  start:
  - 1.3
  - 2.5
  - 2.0
  - 1.0
  - 1.6
  - 2.0
  - 2.5
  - 1.5
  end:
  - 1.0
  fraction:
  - 0.6
  points: []
  length: 6
tempering:
  rungs: 1
  max_temperature: null
  warm_up: 0.7
sharding:
  exchanges: 2
consensus:
  burn_in: 0.7
  settled: 0.0
tuning:
  gold: null
  held_out: 0.0
  search:
  - alpha
  - min_count
  min_counts:
  - 1
  - 2
  - 5
  - 10
  - 20
  - 50
  lexicon_size: null
checkpoint:
  every_seconds: 30.0
execution:
  executor: local
  workers: null
  ray_address: null
  max_restarts: 3
  wait_seconds: 3600.0
tracking:
  uri: none
  experiment: distmorph
  score_every: 10
