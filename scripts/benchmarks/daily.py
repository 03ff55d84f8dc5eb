"""Start-up, running text, and the exported tokenizer."""

import pickle
from itertools import pairwise
from statistics import median

import numpy as np
import sentencepiece
import Stemmer
from languages import CHALLENGE
from measure import DISTMORPH, UNTRACKED, measure
from search import FOLD, Collection, seconds_for, tokens
from tokenizers import Tokenizer

import distmorph
from distmorph.exports.formats import export
from distmorph.formats.analyses import read_segmentations
from distmorph.formats.reading import read_word_lists
from distmorph.formats.settings import DataSettings

PIECES = 8000


def _counts(source):
    word_list = read_word_lists([source], DataSettings())
    return np.array(word_list.words.to_pylist(), object), word_list.counts


def _write_text(file, source, size):
    """Words drawn by their counts, in sentences with a capital, a comma and a full stop."""
    (words, counts), rng = _counts(source), np.random.default_rng(0)
    with file.open("w", encoding="utf-8") as out:
        while out.tell() < size:
            for row in rng.choice(words, (50_000, 2, 9), p=counts / counts.sum()).tolist():
                out.write(", ".join(map(" ".join, row)).capitalize() + ".\n")


def text(bench):
    bench.warm()
    corpus, word = bench.scratch / "corpus.txt", bench.scratch / "word.txt"
    _write_text(corpus, bench.words("eng-full"), 10**8)
    word.write_text("overthinkers\n")
    run = bench.train(bench.words("eng-50k"), *UNTRACKED).run
    commands = {
        "--help": (["--help"], 5),
        "segment one unseen word": (["segment", run, word], 5),
        "count the text (stats)": (["stats", corpus], 1),
        "segment --text": (["segment", run, corpus, "--text"], 1),
    }
    for name, (arguments, repeats) in commands.items():
        runs = [measure([*DISTMORPH, *arguments]) for _ in range(repeats)]
        peak = measure([*DISTMORPH, *arguments], watch_memory=True)[1] if repeats == 1 else ""
        yield {
            "command": name,
            "s": f"{median(s for s, _ in runs):.2f}",
            "peak MB": peak,
        }


def long_text_terms(bench):
    """Microseconds a word, for a model of the text itself that has not been used yet."""
    for name, words in {
        "english": "eng-full",
        "finnish": "fin-large",
        "german": "ger-large",
    }.items():
        _write_text(corpus := bench.scratch / "corpus.txt", bench.words(words), 5 * 10**7)
        lines = corpus.read_text("utf-8").splitlines()
        model, peer = distmorph.fit(lines, settings=FOLD), Stemmer.Stemmer(name)
        other = pickle.loads(pickle.dumps(model))
        documents = [" ".join(lines[first : first + 7]) for first in range(0, len(lines), 7)]
        seconds, count = np.zeros(3), 0
        for first in range(0, len(documents), 1000):  # the tools take turns
            batch = documents[first : first + 1000]
            split = list(map(tokens, batch))
            seconds += (
                seconds_for(model.terms, batch),
                seconds_for(other.terms_all, [batch]),
                seconds_for(peer.stemWords, split),
            )
            count += sum(map(len, split))
        each, together, theirs = 1e6 * seconds / count
        yield {
            "text": name,
            "words": f"{count:,}",
            "terms": f"{each:.2f}",
            "terms_all": f"{together:.2f}",
            "PyStemmer, given tokens": f"{theirs:.2f}",
        }


def tokenizers(bench):
    """SentencePiece's unigram trainer gets the same words, as types and with their counts."""
    for name, language in CHALLENGE.items():
        prose = Collection(bench.data / "search" / name).documents()
        source, gold = bench.words(f"{language}-50k"), read_segmentations(bench.gold(language))
        words, counts = _counts(source)
        file = str(bench.scratch / f"{language}.json")
        export(str(bench.train(source, *UNTRACKED).run), "tokenizers", file, PIECES)
        ours = Tokenizer.from_file(file)
        tools = {"distmorph": (ours.encode, lambda encoding: encoding.ids, ours.decode)}
        for kind, weights in (("types", np.ones_like(counts)), ("tokens", counts)):
            peer = _sentencepiece(bench, words, weights)
            tools[f"SentencePiece, {kind}"] = peer.encode, list, peer.decode
        for tool, (encode, ids_of, decode) in tools.items():
            found = {word: _morphs(ids_of(encode(word)), decode) for word in gold}
            tokens = np.average([len(ids_of(encode(word))) for word in words], weights=counts)
            in_prose = [
                sum(len(ids_of(encode(case(text)))) for text in prose)
                / len(" ".join(prose).split())
                for case in (str, str.lower)
            ]
            f_score = 100 * distmorph.evaluate(gold, found)["f1"]
            yield {
                "list": language,
                "tool": tool,
                "BPR F": f"{f_score:.1f}",
                "tokens a word": f"{tokens:.2f}",
                "in prose; in small letters": "{:.2f}; {:.2f}".format(*in_prose),
            }


def _morphs(ids, decode):
    word = decode(ids)
    starts = (decode(ids[:count]) for count in range(len(ids) + 1))
    ends = sorted({len(start) for start in starts if word.startswith(start)})
    return [word[a:b] for a, b in pairwise(ends)]


def _sentencepiece(bench, words, weights):
    rows = bench.scratch / "words.tsv"
    rows.write_text("".join(f"{w}\t{n}\n" for w, n in zip(words, weights, strict=True)), "utf-8")
    sentencepiece.SentencePieceTrainer.train(
        input=str(rows),
        input_format="tsv",
        model_prefix=str(bench.scratch / "pieces"),
        vocab_size=PIECES,
        byte_fallback=True,
        character_coverage=1.0,
        normalization_rule_name="identity",
        minloglevel=2,
    )
    return sentencepiece.SentencePieceProcessor(str(bench.scratch / "pieces.model"))
