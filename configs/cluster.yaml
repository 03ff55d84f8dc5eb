# Sample all the words of a large list, which gains most: see docs/performance.md.
# Four chains of four shards are 16 replicas, which use up to 16 CPUs.
#   distmorph submit configs/cluster.yaml --address http://HEAD:8265 --out s3://BUCKET/runs/finnish
data:
  inputs: ["wordfreq:fi:700000"]  # or local files, which `submit` ships, or URIs
  most_words: null  # sample them all
chains: 4
shards: 4
sweeps: 96  # sharded chains settle more slowly
checkpoint:
  every_seconds: 120
execution:
  ray_address: auto
  max_restarts: 10
