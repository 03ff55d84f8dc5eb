import json
from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options
from distmorph.cli.tables import print_table

File = str | None


def evaluate(
    gold: Annotated[
        str, Argument(metavar="GOLD", help="The right analyses; for perplexity, held-out words.")
    ],
    predicted: Annotated[
        list[str], Argument(metavar="PREDICTED...", help="Segmentation files, or models.")
    ],
    metric: Annotated[str, Option(metavar="bpr|boundary|pairs|accuracy|perplexity")] = "bpr",
    counts: Annotated[File, Option(metavar="FILE", help="A word list, for token accuracy.")] = None,
    gold_pairs: Annotated[File, Option(metavar="FILE", help="Given pairs, for recall.")] = None,
    predicted_pairs: Annotated[
        File, Option(metavar="FILE", help="The same, for precision.")
    ] = None,
    focus: Annotated[int, Option(metavar="N", help="Words to sample pairs for.")] = 1500,
    seed: Annotated[int, Option(metavar="N", help="For sampled pairs and tests.")] = 0,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
) -> None:
    """Score segmentations. Several get 95% intervals, and p-values against the first."""
    results = distmorph.evaluate(
        gold,
        list(predicted),
        metric,
        counts=counts,
        gold_pairs=gold_pairs,
        predicted_pairs=predicted_pairs,
        focus=focus,
        seed=seed,
        encoding=encoding,
    )
    rows = [{"predicted": name, **result} for name, result in zip(predicted, results, strict=True)]
    if as_json:
        print(*map(json.dumps, rows), sep="\n")
    else:
        print_table(rows)
