"""Speed beside Morfessor 2.0.6 and SentencePiece's unigram trainer."""

import random
import sys
import time
from pathlib import Path
from timeit import timeit

import morfessor
import sentencepiece
from measure import UNTRACKED, measure

import distmorph
from distmorph.evaluation.metrics import Metric
from distmorph.formats.analyses import read_segmentations

PIECES = 8000
MDL = ("--model", "mdl")


def _seconds_a_word(segment_all, words):
    segment_all(words[:200])
    # `timeit` holds off Python's collector, which would hit one tool or another by chance.
    return timeit(lambda: segment_all(words), number=1) / len(words)


def side_by_side(bench, language="eng"):
    source, gold = bench.words(f"{language}-50k"), read_segmentations(bench.gold(language))
    words = source.read_text().split()[1::2]
    unseen = [word + "s" for word in words[::2] if "-" not in word]
    unseen = sorted(set(unseen) - set(words))

    def row(name, command, segment_all, segment, segment_seen=None):
        segment_seen = segment_seen or segment
        one_unseen = _seconds_a_word(lambda some: list(map(segment, some)), unseen)
        one_seen = _seconds_a_word(lambda some: list(map(segment_seen, some)), words)
        predicted = {word: segment_seen(word) for word in gold}
        return {
            "tool": name,
            "whole command, s": command,
            "unseen words/s": f"{1 / _seconds_a_word(segment_all, unseen):,.0f}",
            "one unseen word, µs": f"{1e6 * one_unseen:.1f}",
            "one seen word, µs": f"{1e6 * one_seen:.1f}",
            "BPR F": f"{100 * distmorph.evaluate(gold, predicted)['f1']:.1f}",
        }

    bench.warm()
    small = bench.data / "small-languages" / "nahuatl.txt"
    trials = [(*_morfessor(bench, source), *map(bench.train, (source, small))) for _ in range(3)]
    peer_seconds, (peer, *_), large_runs, small_runs = zip(*trials, strict=True)

    def beside_morfessor(runs):
        pairs = zip(runs, peer_seconds, strict=True)
        return ", ".join(f"{run.seconds:.1f} ({peer / run.seconds:.1f}×)" for run, peer in pairs)

    model, plain = distmorph.load(large_runs[0].run), bench.train(source, *UNTRACKED).seconds
    commands = f"{beside_morfessor(large_runs)}; {plain:.1f} without MLflow"
    yield (nested := row("nested", commands, model.segment_all, model.segment))
    cells = {"tool": "nested, 1,096 words", "whole command, s": beside_morfessor(small_runs)}
    yield dict.fromkeys(nested, "") | cells

    bench.warm(*MDL)
    tracked, plain = (bench.train(source, *MDL, *options) for options in ((), UNTRACKED))
    model = distmorph.load(plain.run)
    commands = f"{tracked.seconds:.1f}; {plain.seconds:.1f} without MLflow"
    yield row("mdl", commands, model.segment_all, model.segment)

    seconds, pieces = train_sentencepiece(bench, words, PIECES)
    yield row("SentencePiece", f"{seconds:.1f}", pieces.encode_as_pieces, pieces.encode_as_pieces)

    yield row(
        "Morfessor",
        ", ".join(f"{seconds:.1f}" for seconds in peer_seconds),
        lambda some: list(map(peer.viterbi_segment, some)),
        peer.viterbi_segment,
        peer.segment,
    )


def train_sentencepiece(bench, words, size):
    began = time.perf_counter()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(words),
        model_prefix=str(bench.scratch / "pieces"),
        vocab_size=size,
        num_threads=1,
        character_coverage=1.0,
        add_dummy_prefix=False,
        normalization_rule_name="identity",
        minloglevel=2,
    )
    seconds = time.perf_counter() - began
    return seconds, sentencepiece.SentencePieceProcessor(str(bench.scratch / "pieces.model"))


def _morfessor(bench, source):
    log, saved = bench.scratch / "morfessor.log", bench.scratch / "morfessor.bin"
    program = Path(sys.executable).with_name("morfessor")
    options = ("--traindata-list", "-d", "ones", "-e", "utf-8", "-r", 1, "--logfile", log)
    command, _ = measure([program, "-t", source, "-s", saved, *options])
    return command, morfessor.MorfessorIO().read_binary_model_file(str(saved))


def costs(bench):
    bench.warm(*MDL)
    for language in ("eng", "fin", "tur", "ger"):
        summary = bench.train(bench.words(f"{language}-50k"), *MDL, *UNTRACKED).summary
        yield {
            "list": language,
            "cost": f"{-summary['chains'][0]['log_joint']:,.0f}",
            "sweeps": summary["sweeps"],
            "training, s": f"{summary['sampling_seconds']:.2f}",
        }


def large(bench):
    bench.warm(*MDL)
    result = bench.train(bench.words("eng-full"), *MDL, *UNTRACKED, watch_memory=True)
    yield {
        "training, s": f"{result.summary['sampling_seconds']:.1f}",
        "whole command, s": f"{result.seconds:.1f}",
        "peak MB": result.megabytes,
    }


def gold_sizes(bench):
    """The pair F of one `mdl` run, on random parts of the gold and on all of it."""
    for language, words in (("eng", "eng-full"), ("fin", "fin-large")):
        run = bench.train(bench.words(words), "--model", "mdl", *UNTRACKED).run
        gold = read_segmentations(bench.gold(language, kind="labels"), labels=True)
        model, row = distmorph.load(run), {"list": words}
        found = {word: [model.segment(word)] for word in gold}
        shuffled, metric = random.Random(0).sample(list(gold), len(gold)), Metric("pairs")
        for parts in (8, 4, 2, 1):
            golds = ({word: gold[word] for word in shuffled[i::parts]} for i in range(parts))
            scores = [metric.scores(metric.marks(gold, found))["f1"] for gold in golds]
            row[f"1/{parts} of the gold"] = f"{100 * sum(scores) / parts:.1f}"
        yield row
