"""Choose the forest's defaults from grids, and score each language without its family.

The concentrations are chosen by the paradigms' best-match F, and then the roots by pair F.
"""

import argparse
from itertools import product
from pathlib import Path
from statistics import fmean

from forest import BIBLES, family_score, trained_chains
from languages import family_of

from distmorph.analysis.analyser import Analyser
from distmorph.runs.configure import resolve
from distmorph.runs.finishing.results import pool_chains

CONCENTRATIONS = {
    "model.tree_concentration": (1000, 10_000),
    "model.suffix_concentration": (100, 10_000),
    "model.global_suffix_concentration": (100, 1000),
}
ROOTS = {"model.stem_roots": (100, 200, 400, 800), "model.suffix_roots": (8, 12, 16, 22, 32)}
CODES = {"english": "eng", "german": "ger", "turkish": "tur"}
NORMALISED = {"model.score": "normalised"}


def points_of(grid):
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def paradigm_scores(data, name, points):
    words = data / "families" / f"{name}.txt"
    for point in points:
        settings = NORMALISED | point | {"chains": 1, "model.evidence": False}  # cuts are unused
        inputs, chains = trained_chains(words, settings)
        model = Analyser(pool_chains(inputs, chains.present_tallies(), chains.exports()))
        yield family_score(words, model)


def pair_scores(data, code, concentrations, points):
    """The roots only change how the final states are cut, so one training serves all points."""
    gold = {"gold": str(data / "gold" / f"goldstd_combined.labels.{code}"), "metric": "pairs"}
    words = data / "wordlists" / f"{code}-50k.txt"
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
    points = points_of(ROOTS)
    scores = {name: list(pair_scores(data, code, best, points)) for name, code in CODES.items()}
    choose(points, scores)


if __name__ == "__main__":
    main()
