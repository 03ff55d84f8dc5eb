"""Reading and writing files. `registry.py` lists the formats, and `reading.py` is the way in."""
