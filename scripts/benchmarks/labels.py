"""Learning from labels, beside Morfessor's semi-supervised mode with its default weights."""

import random
from concurrent.futures import ProcessPoolExecutor

import morfessor
import pycrfsuite
from learning import write_labels
from measure import UNTRACKED
from nested import LANGUAGES

import distmorph
from distmorph.formats.analyses import read_segmentations

LABELS = 1000


def _labels(bench, language, size):
    every = read_segmentations(bench.gold(language, "trainset"))
    return {word: every[word] for word in random.Random(0).sample(sorted(every), size)}


def _f_score(bench, language, predicted):
    return f"{100 * distmorph.evaluate(bench.rest_of_gold(language), predicted)['f1']:.1f}"


def ours(bench):
    """With all the labels of `trainset`."""
    bench.warm()
    for language in LANGUAGES:
        labels, source = _labels(bench, language, LABELS), bench.words(f"{language}-50k")
        given = f"data.annotations={write_labels(bench.scratch / 'labels.tsv', labels)}"
        row = {"list": language}
        for name, settings in {
            "no labels": [],
            "data.annotations": ["--set", given],
            "with weight 100": ["--set", given, "--set", "data.annotation_weight=100"],
        }.items():
            result = bench.train(source, *settings, *UNTRACKED)
            row[name] = f"{_f_score(bench, language, result.run)} ({result.seconds:.0f} s)"
        yield row | {"CRF": _f_score(bench, language, _crf(bench, language, labels))}


def _crf(bench, language, labels):
    """As in Ruokolainen and others 2013, and told which sides of a gap are words of the list."""
    known = set(bench.words(f"{language}-50k").read_text("utf-8").split()[1::2])

    def features(word):
        padded = f"<{word}>"
        return [
            [f"L{padded[max(at + 1 - n, 0) : at + 1]}" for n in range(1, 6)]
            + [f"R{padded[at + 1 : at + 1 + n]}" for n in range(1, 6)]
            + [f"W{word[:at] in known}{word[at:] in known}"]
            for at in range(len(word))
        ]

    trainer, file = pycrfsuite.Trainer("ap", verbose=False), str(bench.scratch / "crf")
    for word, (morphs, *_) in labels.items():
        tags = ("S" if len(x) == 1 else "B" + "M" * (len(x) - 2) + "E" for x in morphs)
        trainer.append(features(word), "".join(tags))
    trainer.train(file)
    tagger = pycrfsuite.Tagger()
    tagger.open(file)

    def segment(word):
        pairs = zip(word, tagger.tag(features(word)), strict=True)
        return "".join(" " * (tag in "BS") + letter for letter, tag in pairs).split()

    return {word: segment(word) for word in bench.rest_of_gold(language)}


def _morfessor(bench, language, size):
    random.seed(0)
    model = morfessor.BaselineModel(forcesplit_list=["-"])
    words = bench.words(f"{language}-50k").read_text("utf-8").split()[1::2]
    model.load_data([(1, word) for word in words])
    model.set_annotations(_labels(bench, language, size))
    model.train_batch()
    return _f_score(bench, language, {w: model.segment(w) for w in bench.rest_of_gold(language)})


def morfessors(bench):
    with ProcessPoolExecutor() as pool:
        jobs = {name: pool.submit(_morfessor, bench, name, LABELS) for name in LANGUAGES}
        for language, job in jobs.items():
            yield {"list": language, "Morfessor": job.result()}
