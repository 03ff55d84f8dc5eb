"""The paradigms model."""

from measure import UNTRACKED
from seed_sets import prepare


def cost(bench):
    prepare(bench.data, bench.scratch)
    given = {"seeds": bench.scratch / "seeds-100-0.tsv", "lemmas": bench.scratch / "lemmas.txt"}
    options = ["--model", "paradigms", *(f"--set=model.{k}={v}" for k, v in given.items())]
    bench.warm(*options)
    subtitles = bench.data / "paradigms" / "ger-subtitles-50k.txt"
    for corpus in (subtitles, bench.scratch / "tenfold.txt"):
        result = bench.train(corpus, *options, *UNTRACKED, watch_memory=True)
        yield {"corpus": corpus.name, "s": f"{result.seconds:.0f}", "peak MB": result.megabytes}
