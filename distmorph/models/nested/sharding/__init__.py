"""A chain of the nested model in shards, with its lexicon partitioned by key."""
