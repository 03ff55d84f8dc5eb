"""The stem and suffix models, on one core."""

from measure import UNTRACKED


def speed(bench):
    bench.warm("--model", "multinomial")
    for model, setting in (
        ("multinomial", "model.classes=1"),
        ("pitman-yor", "model.discount=0.1"),
        ("pitman-yor", "model.discount=0.5"),
        ("pitman-yor", "model.discount=0.9"),
    ):
        options = ("--model", model, "--set", setting, *UNTRACKED)
        result = bench.train(bench.data / "verbs/eng-verbs.txt", *options)
        yield {
            "model": f"{model}, {setting}",
            "1,000 sweeps, s": f"{1000 * result.seconds_a_sweep:.1f}",
            "types/s": f"{result.summary['words'] / result.seconds_a_sweep:,.0f}",
        }


def memory(bench):
    bench.warm("--model", "multinomial")
    options = ("--model", "pitman-yor", "--sweeps", 2, *UNTRACKED)
    result = bench.train(bench.words("eng-full"), *options, watch_memory=True)
    yield {"peak MB": result.megabytes, "sampling, s": f"{result.summary['sampling_seconds']:.0f}"}
