"""Short chains that choose settings before the run itself begins."""
