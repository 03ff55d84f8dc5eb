"""The entry point of a submitted job. Its one argument is a file of the command's arguments."""

import json
import sys
from pathlib import Path

from distmorph.cli import main

if __name__ == "__main__":
    sys.argv[1:] = json.loads(Path(sys.argv[1]).read_text())
    main()
