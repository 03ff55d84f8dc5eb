import json
from itertools import islice
from typing import Annotated

from typer import Option

import distmorph
from distmorph.cli import options


def paradigms(
    model: options.ModelArgument,
    limit: Annotated[
        int, Option(min=1, metavar="N", help="Stems and suffixes to show. --json has them all.")
    ] = 20,
    as_json: options.Json = False,
) -> None:
    """List each class with its commonest stems and suffixes."""
    classes = distmorph.load(model).paradigms()
    if as_json:
        print(json.dumps(classes, ensure_ascii=False))
        return
    for own in classes:
        print(f"Class {own['class']}, used {own['size']:,} times")
        for side in ("suffixes", "stems"):
            shown = [f"{unit or '∅'} {count}" for unit, count in islice(own[side].items(), limit)]
            more = f", and {len(own[side]) - limit:,} more" if len(own[side]) > limit else ""
            print(f"  {side:8}  {', '.join(shown)}{more}")
