"""Choose the forest's defaults from grids, and score each language without its family.

The concentrations are chosen by the paradigms' best-match F, and then the roots by pair F.
"""

import argparse
from itertools import product
from pathlib import Path
from statistics import fmean

from forest import BIBLES, family_score, trained_chains

from distmorph.analysis.analyser import Analyser
from distmorph.runs.configure import resolve
from distmorph.runs.finishing.results import pool_chains

CONCENTRATIONS = {
    "model.tree_concentration": (1000, 10_000),
    "model.suffix_concentration": (100, 10_000),
    "model.global_suffix_concentration": (100, 1000),
}
ROOTS = {"model.stem_roots": (100, 200, 400, 800), "model.suffix_roots": (8, 12, 16, 22, 32)}
INDO_EUROPEAN = {"english", "persian", "portuguese", "eng", "ger"}
NORMALISED = {"model.score": "normalised"}


def points_of(grid):
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def family_of(language):
    return "Indo-European" if language in INDO_EUROPEAN else language


def paradigm_scores(data, name, points):
    words = data / "families" / f"{name}.txt"
    for point in points:
        inputs, chains = trained_chains(words, NORMALISED | point | {"chains": 1})
        model = Analyser(pool_chains(inputs, chains.present_tallies(), chains.exports()))
        yield family_score(words, model)


def pair_scores(data, name, concentrations, points):
    """The roots only change how the final states are cut, so one training serves all points."""
    gold = {"gold": str(data / "gold" / f"goldstd_combined.labels.{name}"), "metric": "pairs"}
    words = data / "wordlists" / f"{name}-50k.txt"
    inputs, chains = trained_chains(words, NORMALISED | concentrations | gold)
    exports = chains.exports()
    for point in points:
        own = inputs._replace(settings=resolve(inputs.settings.model_dump(), point))
        cuts = [own.settings.model.decoder(export)(own.training.words) for (export,) in exports]
        tallies = [[(own_cuts.astype("uint32"), 1)] for own_cuts in cuts]
        yield 100 * own.gold.score_model(Analyser(pool_chains(own, tallies, exports)))["f1"]


def choose(points, scores):
    """The point with the best mean. `scores` has each language's score at each point."""

    def best_for(languages):
        return max(range(len(points)), key=lambda i: fmean(scores[own][i] for own in languages))

    best = best_for(scores)
    for index, point in enumerate(points):
        print(*point.values(), *(f"{own[index]:.1f}" for own in scores.values()), sep="\t")
    print(f"\nChosen: {points[best]}\n")
    print("| language | family left out | fitted to all |\n| --- | --- | --- |")
    for language, own in scores.items():
        others = [other for other in scores if family_of(other) != family_of(language)]
        print(f"| {language} | {own[best_for(others)]:.1f} | {own[best]:.1f} |", flush=True)
    return points[best]


def main():
    parser = argparse.ArgumentParser(prog="scripts/fit-forest", description=__doc__)
    parser.add_argument("data", type=Path, help="see docs/performance.md")
    data = parser.parse_args().data
    points = points_of(CONCENTRATIONS)
    best = choose(points, {name: list(paradigm_scores(data, name, points)) for name in BIBLES})
    points, names = points_of(ROOTS), ("eng", "ger", "tur")
    choose(points, {name: list(pair_scores(data, name, best, points)) for name in names})


if __name__ == "__main__":
    main()
