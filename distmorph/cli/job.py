"""The entry point of a submitted job: `distmorph`, perhaps after `--keyring=KEY`."""

import sys

from distmorph.base import DistmorphError
from distmorph.cli import main

if __name__ == "__main__":
    if sys.argv[1].startswith("--keyring="):
        from distmorph.execution.jobs import receive_keyring

        try:
            receive_keyring(sys.argv.pop(1).removeprefix("--keyring="))
        except DistmorphError as error:
            sys.exit(f"Error: {error}")
    main()
