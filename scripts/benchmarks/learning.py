"""`learn` and the review page."""

import json
import random
import subprocess
import time
import urllib.request
from statistics import fmean, median

from breadth import f_score, with_means
from languages import SEEDS, find_languages
from measure import DISTMORPH, measure

import distmorph
from distmorph.evaluation.calibration import reliability
from distmorph.runs.reporting import LEAST_VOTE
from distmorph.segmentation.labels.suggestions import choose_words_to_label
from distmorph.words.strings import as_words

SIZES = (10, 30, 100, 300)
MOST_WORDS = 2000


def write_labels(file, analyses):
    lines = (f"{word}\t{' '.join(x)}\n" for word, options in analyses.items() for x in options)
    file.write_text("".join(lines), "utf-8")
    return file


def learn_and_split(model, gold, chosen):
    labels = {word: gold[word] for word in chosen}
    return model.learn(labels), {
        word: options for word, options in gold.items() if word not in labels
    }


def _curve(bench, language):
    model, gold = distmorph.load(language.run(bench.kept, 0)), language.gold(MOST_WORDS)
    row, errors = {"language": language.name, "0": f_score(gold, model)}, []
    for size in SIZES:
        scores = []
        for draw in SEEDS:
            chosen = random.Random(draw).sample(list(gold), size)
            learned, rest = learn_and_split(model, gold, chosen)
            scores.append(f_score(rest, learned))
            if size == 100:
                words = as_words(rest)
                is_voted = model.analyser.votes(words) > LEAST_VOTE
                errors.append(reliability(rest, learned.analyser.probabilities(words), is_voted))
        row[str(size)] = fmean(scores)
    words = as_words(gold)
    for size in SIZES[1:3]:
        chosen = words.take(choose_words_to_label(words, model.analyser.probabilities(words), size))
        learned, rest = learn_and_split(model, gold, chosen.to_pylist())
        row[f"{size} suggested"] = f_score(rest, learned)
    return row | {"calibration error at 100": fmean(curve.error for curve in errors)}


def curves(bench):
    return with_means(_curve(bench, language) for language in find_languages(bench.data))


def speed(bench):
    """The page's times are those of its requests, with 300 answers given already."""
    english = find_languages(bench.data)[0]
    run, labels = english.run(bench.kept, 0), write_labels(bench.scratch / "l", english.gold(300))
    learn = [*DISTMORPH, "learn", run, labels, "--out"]
    seconds = [measure([*learn, bench.scratch / str(n)])[0] for n in range(4)][1:]
    began, command = time.perf_counter(), [*DISTMORPH, "review", run, "--labels", labels]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            home, token = server.stdout.readline().decode().strip().split("?")
            started = time.perf_counter() - began
            saved, learned = zip(*_answer_some(home, token), strict=True)
        finally:
            server.terminate()
    yield {
        "learn, s": f"{median(seconds):.1f}",
        "review starts, s": f"{started:.1f}",
        "answer saved, ms": f"{1000 * median(saved):.0f} (at most {1000 * max(saved):.0f})",
        "learned, ms": f"{1000 * median(learned):.0f} (at most {1000 * max(learned):.0f})",
    }


def _answer_some(home, token):
    def request(path, body=None):
        data = body and json.dumps(body).encode()
        with urllib.request.urlopen(f"{home}{path}?{token}", data) as response:
            return json.load(response)

    listed = request("words")
    for version, index in enumerate(listed["offered"][:20], 1):
        began = time.perf_counter()
        request("answer", {"index": index, "analyses": [[listed["words"][index]]]})
        saved = time.perf_counter() - began
        request(f"changes/{version}")
        yield saved, time.perf_counter() - began
