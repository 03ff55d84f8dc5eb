import json
from typing import Annotated

from typer import Argument, Option

from distmorph.cli import options


def evaluate(
    gold: Annotated[str, Argument(metavar="GOLD", help="The right segmentations.")],
    predicted: Annotated[
        list[str], Argument(metavar="PREDICTED...", help="Segmentation files, or models.")
    ],
    metric: Annotated[str, Option(metavar="bpr", help="Boundary precision and recall.")] = "bpr",
    as_json: options.Json = False,
    encoding: options.Encoding = None,
) -> None:
    """Score segmentations against a gold standard."""
    from distmorph.runs.scoring import evaluate_all

    results = evaluate_all(gold, predicted, metric, encoding)
    if not as_json:
        print("metric  precision  recall      f1  missing  predicted")
    for name, result in zip(predicted, results, strict=True):
        row = "{metric:6}  {precision:9.4f}  {recall:6.4f}  {f1:6.4f}  {missing:7}  {0}"
        print(json.dumps({"predicted": name, **result}) if as_json else row.format(name, **result))
