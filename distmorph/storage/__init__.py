"""The run directory, its checkpoints and its model file. Nothing that is stored is pickled."""
