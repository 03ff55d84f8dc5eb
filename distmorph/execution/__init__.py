"""Where replicas live: in this process or on Ray actors."""
