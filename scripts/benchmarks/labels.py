"""Learning from labels, beside Morfessor's semi-supervised mode with its default weights."""

import random
from concurrent.futures import ProcessPoolExecutor

import morfessor
from measure import UNTRACKED
from nested import LANGUAGES

import distmorph
from distmorph.formats.analyses import read_segmentations

SIZES = (100, 300, 1000)


def _labels(bench, language, size):
    every = read_segmentations(bench.gold(language, "trainset"))
    return {word: every[word] for word in random.Random(0).sample(sorted(every), size)}


def _f_score(bench, language, predicted):
    return f"{100 * distmorph.evaluate(bench.rest_of_gold(language), predicted)['f1']:.1f}"


def ours(bench):
    bench.warm()
    file = bench.scratch / "labels.tsv"
    for language in LANGUAGES:
        row = {"list": language}
        for size in SIZES:
            rows = _labels(bench, language, size).items()
            file.write_text(
                "".join(f"{w}\t{' '.join(x)}\n" for w, own in rows for x in own), "utf-8"
            )
            options = ("--set", f"data.annotations={file}", *UNTRACKED)
            result = bench.train(bench.words(f"{language}-50k"), *options)
            row[f"{size} labels"] = (
                f"{_f_score(bench, language, result.run)} ({result.seconds:.0f} s)"
            )
        yield row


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
        jobs = {
            language: {size: pool.submit(_morfessor, bench, language, size) for size in SIZES[:2]}
            for language in LANGUAGES
        }
        for language, own in jobs.items():
            yield {"list": language} | {f"{size} labels": job.result() for size, job in own.items()}
