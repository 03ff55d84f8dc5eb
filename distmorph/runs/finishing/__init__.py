"""After sampling: pool the chains into a model, and cut every word."""
