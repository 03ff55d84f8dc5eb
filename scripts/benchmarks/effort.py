"""What more chains, sweeps and sampled words buy."""

import time
from statistics import fmean

from languages import Language, find_all_languages

import distmorph

SMALL = ((1, "auto"), (4, "auto"), (16, "auto"), (4, 400))  # chains, and sweeps
LARGE_KEYS = ("data.most_words", "chains", "sweeps", "shards")
LARGE = (
    (25_000, 4, 32, 1),
    (100_000, 1, 32, 1),
    (100_000, 4, 32, 1),  # the default
    (100_000, 16, 32, 1),
    (100_000, 4, 128, 1),
    (300_000, 4, 32, 1),
    (None, 4, 32, 1),
    (None, 4, 96, 4),  # as in configs/cluster.yaml
)


def _measure(bench, language, settings):
    """BPR F, and the CPU seconds of all threads."""
    began = time.process_time()
    run = language.run(bench.scratch / str(list(settings.values())), 0, settings=settings)
    seconds = time.process_time() - began
    return 100 * distmorph.evaluate(language.gold(), run)["f1"], seconds


def _row(settings, measured):
    scores, seconds = zip(*measured, strict=True)
    return settings | {"BPR F": f"{fmean(scores):.1f}", "CPU s": f"{fmean(seconds):.0f}"}


def small_lists(bench):
    """Means over the field lists."""
    bench.warm()
    languages = [each for each in find_all_languages(bench.data) if each.is_field_list]
    for chains, sweeps in SMALL:
        settings = {"chains": chains, "sweeps": sweeps}
        yield _row(settings, [_measure(bench, language, settings) for language in languages])


def large_list(bench):
    bench.warm()
    finnish = Language("finnish", bench.words("fin-large"), bench.gold("fin"))
    for values in LARGE:
        settings = dict(zip(LARGE_KEYS, values, strict=True))
        yield _row(settings, [_measure(bench, finnish, settings)])
