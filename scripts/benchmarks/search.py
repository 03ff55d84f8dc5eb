"""Search with BM25 on the collections in `search/`, beside other stemmers."""

import time
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
import regex
import simplemma
import Stemmer
from breadth import with_means
from languages import SEEDS, family_of
from scipy.sparse import csr_array

import distmorph
from distmorph.exports.stemmers import stem_table

K1, B, CUTOFF = 1.2, 0.75, 10
TOKEN = regex.compile(r"[\p{L}\p{M}\p{N}]+")
LEMMATISED = {"arabic": "ar", "english": "en", "finnish": "fi", "german": "de", "turkish": "tr"}
FOLD = {"data.case": "fold"}
PASSES = 20


class Collection(NamedTuple):
    folder: Path

    @property
    def name(self):
        return self.folder.name

    @property
    def family(self):
        return family_of(self.name)

    def documents(self):
        return _lines(self.folder / "documents.txt")

    def queries(self):
        """Their texts, and the index of each one's document."""
        rows = [line.split("\t") for line in _lines(self.folder / "queries.tsv")]
        return [text for _, text in rows], np.array([int(number) - 1 for number, _ in rows])

    def mrr(self, terms_of):
        """MRR@10 in percent. Tied documents share their mean rank."""
        documents, (queries, wanted) = self.documents(), self.queries()
        counts = _count_terms(map(terms_of, documents + queries))
        scores = (counts[len(documents) :] @ _bm25(counts[: len(documents)]).T).toarray()
        margins = scores - scores[np.arange(len(queries)), wanted][:, None]
        ranks = (margins > 1e-9).sum(axis=1) + ((abs(margins) <= 1e-9).sum(axis=1) + 1) / 2
        return 100 * np.mean((ranks <= CUTOFF) / ranks)


def _lines(file):
    return file.read_bytes().decode().removesuffix("\n").split("\n")


def _count_terms(texts):
    numbers, columns, offsets = {}, [], [0]
    for terms in texts:
        columns += [numbers.setdefault(term, len(numbers)) for term in terms]
        offsets.append(len(columns))
    counts = csr_array((np.ones(len(columns)), columns, offsets))
    counts.sum_duplicates()
    return counts


def _bm25(counts):
    lengths = counts.sum(axis=1)
    holders = np.bincount(counts.indices, minlength=counts.shape[1])
    idf = np.log(1 + (len(lengths) - holders + 0.5) / (holders + 0.5))
    damping = K1 * (1 - B + B * lengths / lengths.mean()).repeat(np.diff(counts.indptr))
    weights = idf[counts.indices] * counts.data * (K1 + 1) / (counts.data + damping)
    return csr_array((weights, counts.indices, counts.indptr), counts.shape)


def find_collections(data):
    return [Collection(file.parent) for file in sorted(data.glob("search/*/queries.tsv"))]


def tokens(text):
    return TOKEN.findall(text.replace("İ", "i").lower())


def four_grams(text):
    padded = (f"<{token}>" for token in tokens(text))
    return [word[start : start + 4] for word in padded for start in range(max(len(word) - 3, 1))]


def _word_by_word(stem):
    stem = cache(stem)
    return lambda text: list(map(stem, tokens(text)))


def _peers(name):
    """A language that a peer lacks keeps its words."""
    snowball = Stemmer.Stemmer(name).stemWord if name in Stemmer.algorithms() else str

    def lemma(word):
        return simplemma.lemmatize(word, LEMMATISED[name]).lower() if name in LEMMATISED else word

    return {
        "words": tokens,
        "Snowball": _word_by_word(snowball),
        "simplemma": _word_by_word(lemma),
        "4-grams": four_grams,
    }


def _beside_peers(collection):
    documents = collection.documents()
    models = [distmorph.fit(documents, settings=FOLD, seed=seed) for seed in SEEDS]
    scores, text = [collection.mrr(model.terms) for model in models], " ".join(documents)
    table = stem_table(models[0].analyser, tokens(text))
    return {
        "collection": collection.name,
        **{name: collection.mrr(terms) for name, terms in _peers(collection.name).items()},
        "terms": fmean(scores),
        "worst seed": min(scores),
        "case kept": collection.mrr(distmorph.fit(documents).terms),
        "exported dictionary": collection.mrr(_word_by_word(lambda word: table.get(word, word))),
        "terms a word": len(models[0].terms(text)) / len(tokens(text)),
    }


def accuracy(bench):
    return with_means(map(_beside_peers, find_collections(bench.data)))


def seconds_for(function, items):
    began = time.perf_counter()
    for item in items:
        function(item)
    return time.perf_counter() - began


def speed(bench):
    """Microseconds a word, with a call for each text. The tools take turns."""
    for collection in find_collections(bench.data):
        if collection.name not in Stemmer.algorithms():
            continue
        documents, (queries, _) = collection.documents(), collection.queries()
        model, peer = distmorph.fit(documents, settings=FOLD), Stemmer.Stemmer(collection.name)
        split = list(map(tokens, documents))
        words = sum(map(len, split))
        first = seconds_for(model.terms, documents), seconds_for(peer.stemWords, split)
        passes = [
            (
                seconds_for(model.terms, documents),
                seconds_for(peer.stemWords, split),
                seconds_for(tokens, documents),
            )
            for _ in range(PASSES)
        ]
        ours, stemming, tokenising = 1e6 * np.median(passes, axis=0) / words
        yield {
            "collection": collection.name,
            "terms": f"{ours:.2f}",
            "PyStemmer, given tokens": f"{stemming:.2f}",
            "with tokenising": f"{stemming + tokenising:.2f}",
            "terms, first pass": f"{1e6 * first[0] / words:.1f}",
            "PyStemmer, first pass": f"{1e6 * first[1] / words:.2f}",
            "a new query, ms": f"{1000 * seconds_for(model.terms, queries) / len(queries):.2f}",
        }
