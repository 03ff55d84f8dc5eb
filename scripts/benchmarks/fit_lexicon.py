"""Fit the weights of roles, families, search terms and the learner to a folder of golds.

Each language is also scored with the weights that were fitted without its family. The parts are
fitted in turn, each with those before it as they were fitted to all. Runs are kept in --runs.
"""

import argparse
import json
import random
from functools import cache
from pathlib import Path
from statistics import fmean

import roles
from breadth import f_score, with_means
from constants_fit import fit_constants
from family_golds import family_golds
from languages import find_languages
from learning import MOST_WORDS, learn_and_split
from measure import print_rows
from role_golds import role_golds
from search import FOLD, find_collections
from threadpoolctl import threadpool_limits

import distmorph
from distmorph.evaluation.families import best_match_scores
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.columns import family_column, fill_column
from distmorph.segmentation.labels import learner
from distmorph.segmentation.lexicon.weights import WEIGHTS_FILE, shipped_weights

FAMILY_CHOICES = {
    "least_at_start": (0.15, 0.05, 0.3, 0.5),
    "least_at_end": (0.05, 0.02, 0.15),
    "shortest_bits": (11, 7, 15),
    "prior_stems": (30, 10, 100),
    "cut_support": (0.02, 0.005, 0.08),
    "length_power": (0.7, 0.0, 1.5, 2.5),
    "late_start": (1.0, 0.3, 0.1, 0.01),
    "early_end": (1.0, 0.3, 0.1),
}
TERM_CHOICES = {"start_bits": (22, 0, 18, 27, 1000)}
LEARNER_CHOICES = {
    "context_sd": (0.8, 0.5, 1.3),
    "rounded_sd": (0.3, 0.15, 0.6),
    "numeric_sd": (0.2, 0.1, 0.4),
    "log_odds_sd": (0.3, 0.15, 0.6),
    "constant_sd": (0.5, 0.25, 1.0),
    "cut_bias": (0.25, 0.0, 0.5),
}
LABELS = (30, 100)  # words that the learner gets


class Fitting:
    def __init__(self, data, runs):
        self.data, self.weights = data, shipped_weights()
        self.model_of = cache(lambda language: distmorph.load(language.run(runs, 0)).analyser)

    def with_weights(self, model, **changed):
        return Analyser(model.trained._replace(lexicon_weights=self.weights | changed))

    def roles(self):
        """The percent of the morphs with the right role, if their edges are right."""
        golds, rows = role_golds(self.data), {}
        sets = {x: roles.training_set(self.model_of(x), gold) for x, gold in golds.items()}
        fitted = roles.fit_weights(sets)
        for language, gold in golds.items():
            others = {x: one for x, one in sets.items() if x.family != language.family}
            cases = {"no weights": {}, "family left out": roles.fit_weights(others)}
            rows[language] = {
                name: roles.share_right(self.with_weights(self.model_of(language), roles=x), gold)
                for name, x in (cases | {"fitted to all": fitted}).items()
            }
        return fitted, rows

    def families(self):
        """Best-match F."""
        golds = family_golds(self.data)

        def score(language, constants):
            words = sorted({x for forms in golds[language] for x in forms if " " not in x})
            model = self.with_weights(self.model_of(language), families=constants)
            labels = ([label] for label in fill_column(family_column, model, words))
            found = dict(zip(words, labels, strict=True))
            return 100 * best_match_scores(golds[language], found)["f1"]

        return fit_constants(FAMILY_CHOICES, list(golds), score)

    def terms(self):
        """MRR@10."""
        collections = find_collections(self.data)
        models = {x: distmorph.fit(x.documents(), settings=FOLD).analyser for x in collections}

        def score(collection, constants):
            model = distmorph.Segmenter(self.with_weights(models[collection], terms=constants))
            return collection.mrr(model.terms)

        return fit_constants(TERM_CHOICES, collections, score)

    def learner(self):
        """BPR F on a gold's other words, as a mean over the numbers of labels."""
        golds = {language: language.gold(MOST_WORDS) for language in find_languages(self.data)}

        def score(language, constants):
            model, gold, scores = self.model_of(language), golds[language], []
            model.boundaries.learner.priors = learner.Priors(**constants)
            for size in LABELS:
                chosen = random.Random(size).sample(list(gold), size)
                learned, rest = learn_and_split(distmorph.Segmenter(model), gold, chosen)
                scores.append(f_score(rest, learned))
            return fmean(scores)

        return fit_constants(LEARNER_CHOICES, list(golds), score)


PARTS = ("roles", "families", "terms", "learner")


def main():
    parser = argparse.ArgumentParser(prog="scripts/fit-lexicon", description=__doc__)
    parser.add_argument("data", type=Path, help="see docs/performance.md")
    parser.add_argument("--only", choices=PARTS, action="append", help="by default, all")
    parser.add_argument("--runs", type=Path, default=Path("runs/benchmarks"))
    parser.add_argument("--write", action="store_true", help="replace the two weights.json")
    arguments = parser.parse_args()
    if not (arguments.data / "wordlists").is_dir():
        parser.error(f"{arguments.data} has no wordlists folder")
    fitting = Fitting(arguments.data, arguments.runs)
    for part in arguments.only or PARTS:
        fitted, rows = getattr(fitting, part)()
        print(f"\n{part}: {fitted}\n")
        print_rows(with_means({"language": x.name, **row} for x, row in rows.items()))
        if part == "learner":
            file, weights = learner.WEIGHTS_FILE, fitted
        else:
            fitting.weights[part] = fitted
            file, weights = WEIGHTS_FILE, fitting.weights
        if arguments.write:
            file.write_text(json.dumps(weights, indent=2) + "\n")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
