"""Choose a few constants, each from a few values, and score each language without its family."""

from functools import cache
from statistics import fmean

LEAST_GAIN = 0.1  # points; a smaller one is noise


def fit_constants(choices, languages, score):
    """Each constant is varied alone, from its first value. `score` takes a language and constants.

    Returns the constants for all the languages, and a row of scores for each.
    """
    start = {name: values[0] for name, values in choices.items()}

    @cache
    def score_once(language, values):
        return score(language, dict(zip(choices, values, strict=True)))

    def mean_score(among, constants):
        return fmean(score_once(language, tuple(constants.values())) for language in among)

    def best_value(name, among):
        scores = {value: mean_score(among, start | {name: value}) for value in choices[name]}
        scores[start[name]] += LEAST_GAIN
        return max(scores, key=scores.get)

    def choose(among):
        return {name: best_value(name, among) for name in choices}

    fitted, rows = choose(languages), {}
    for language in languages:
        others = [other for other in languages if other.family != language.family]
        rows[language] = {
            "first values": mean_score([language], start),
            "family left out": mean_score([language], choose(others)),
            "fitted to all": mean_score([language], fitted),
        }
    return fitted, rows
