from typing import Annotated

from typer import Argument, Option

import distmorph
from distmorph.cli import options
from distmorph.cli.startup import start_quickly


def learn(
    model: options.ModelArgument,
    labels: Annotated[
        str, Argument(metavar="LABELS", help="Analysed words, in any format that holds them.")
    ],
    out: Annotated[str, Option(metavar="DIR", help="A new folder, which then serves as a MODEL.")],
    assignments: options.DataAssignments = None,
    encoding: options.Encoding = None,
) -> None:
    """Improve a model with words that you have analysed. It takes seconds, and one is enough."""
    start_quickly()
    from distmorph.evaluation.estimate import FEWEST_LABELS
    from distmorph.storage.model_folder import require_empty
    from distmorph.storage.run_directory import RunDirectory

    require_empty(folder := RunDirectory(out))
    learned = distmorph.load(model).learn(labels, options.data_assignments(assignments, encoding))
    learned.save(out)
    given, scores = learned.analyser.boundaries.given, learned.estimate()
    assert given is not None
    print(f"Labels      {len(given.words):,}")
    if scores:
        print(f"Estimate    BPR F {scores['f1']:.3f} on other words like them, by cross-validation")
    else:
        print(f"Estimate    none, with under {FEWEST_LABELS} labels")
    print(f"New words   distmorph segment {folder} FILE")
