"""Small made-up languages. Each gives a stem's lemma and its forms by their features."""

import random

from distmorph.formats.settings import DataSettings
from distmorph.models.paradigms import Paradigms
from distmorph.words.cells import Row, SeedTables
from distmorph.words.packing import training_set
from distmorph.words.word_list import word_list_of


def prefixing(stem):
    negative = "m" if stem[0] in "bp" else "n"
    return "ku" + stem, {"1;SG": "ni" + stem, "3;PL": "wa" + stem, "NEG": f"a{negative}{stem}e"}


def harmonic(stem):
    low, high = ("e", "i") if stem[-2] in "ei" else ("a", "u")
    return stem, {"N;PL": f"{stem}l{low}r", "N;ACC": stem + high, "N;LOC": f"{stem}d{low}"}


def changing(stem):
    past = stem[:-2] + {"a": "o", "i": "e"}.get(stem[-2], stem[-2]) + stem[-1]
    return stem + "an", {"V;PRS": stem + "is", "V;PST": past + "u", "V;FUT": f"wil {stem}"}


def rows_of(language, count=120):
    rng, rows = random.Random(0), []
    for _ in range(count):
        shape = rng.choice(["CVC", "CVCVC", "CVCCVC"])
        lemma, forms = language(
            "".join(rng.choice("bpdtkgls" if kind == "C" else "aeiou") for kind in shape)
        )
        rows += [Row(lemma, form, features) for features, form in forms.items()]
    return list(dict.fromkeys(rows))


def write(path, rows):
    path.write_text("".join("\t".join(row) + "\n" for row in rows))
    return str(path)


def sampler_of(rows, counts, **settings):
    training = training_set(word_list_of(counts), DataSettings(weighting="tokens"), "letters")
    model = Paradigms(**settings)
    facts = model.facts(training.words, training.alphabet, 0)
    return model.sampler(training.words, facts._replace(seeds=SeedTables(rows, True, False)))
