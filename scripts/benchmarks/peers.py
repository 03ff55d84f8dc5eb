"""mdl beside Morfessor 2.0.6 and SentencePiece's unigram trainer, each on one core."""

import re
import sys
import time
from pathlib import Path

import morfessor
import sentencepiece
from measure import UNTRACKED, measure

import distmorph
from distmorph.formats.analyses import read_segmentations

PIECES = 8000
MDL = ("--model", "mdl")


def side_by_side(bench, language="eng"):
    bench.warm(*MDL)
    source, gold = bench.words(f"{language}-50k"), read_segmentations(bench.gold(language))
    words = source.read_text().split()[1::2]
    unseen = [word + "s" for word in words[::2] if "-" not in word]
    unseen = sorted(set(unseen) - set(words))

    def row(name, training, command, segment_all, known=None):
        segment_all(unseen[:200])
        began = time.perf_counter()
        segment_all(unseen)
        speed = len(unseen) / (time.perf_counter() - began)
        predicted = dict(zip(gold, (known or segment_all)(list(gold)), strict=True))
        return {
            "tool": name,
            "training, s": f"{training:.2f}",
            "whole command, s": command,
            "unseen words/s": f"{speed:,.0f}",
            "BPR F": f"{100 * distmorph.evaluate(gold, predicted)['f1']:.1f}",
        }

    plain, tracked = bench.train(source, *MDL, *UNTRACKED), bench.train(source, *MDL)
    commands = f"{plain.seconds:.1f} ({tracked.seconds:.1f} with MLflow)"
    yield row(
        "mdl", plain.summary["sampling_seconds"], commands, distmorph.load(plain.run).segment_all
    )

    seconds, pieces = _sentencepiece(bench, words)
    yield row("SentencePiece", seconds, "", pieces.encode_as_pieces)

    training, command, model = _morfessor(bench, source)
    yield row(
        "Morfessor",
        training,
        f"{command:.1f}",
        lambda some: [model.viterbi_segment(word)[0] for word in some],
        lambda some: [model.segment(word) for word in some],
    )


def _sentencepiece(bench, words):
    began = time.perf_counter()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(words),
        model_prefix=str(bench.scratch / "pieces"),
        vocab_size=PIECES,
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
    training = float(re.search(r"Training time: ([\d.]+)s", log.read_text())[1])
    return training, command, morfessor.MorfessorIO().read_binary_model_file(str(saved))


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
