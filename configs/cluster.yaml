# Four chains of four shards: 16 replicas, which use up to 16 CPUs.
#   distmorph submit configs/cluster.yaml --address http://HEAD:8265 --out s3://BUCKET/runs/finnish
data:
  inputs: ["wordfreq:fi:700000"]  # or local files, which `submit` ships, or URIs
  most_words: null  # sample them all
chains: 4
shards: 4
checkpoint:
  every_seconds: 120
execution:
  ray_address: auto
  max_restarts: 10
