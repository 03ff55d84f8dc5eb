"""Write the seed tables, the lemmas and a corpus of a million tokens, from the German verbs."""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np


def prepare(data, out):
    def rows(name, separator="\t"):
        lines = (data / "paradigms" / name).read_text("utf-8").splitlines()
        return [line.split(separator) for line in lines]

    def write(name, lines):
        (out / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")

    out.mkdir(parents=True, exist_ok=True)
    verbs, sets = rows("ger-verbs.tsv"), defaultdict(set)
    for size, draw, lemma in rows("ger-seed-lemmas.tsv"):
        sets[size, draw].add(lemma)
    for (size, draw), lemmas in sets.items():
        write(f"seeds-{size}-{draw}.tsv", ("\t".join(row) for row in verbs if row[0] in lemmas))
    write("lemmas.txt", dict.fromkeys(row[0] for row in verbs))
    words, counts = zip(*rows("ger-subtitles-50k.txt", " "), strict=True)
    shares = np.array(counts, float) / sum(map(int, counts))
    drawn = np.random.default_rng(0).multinomial(10**6, shares)
    write("million.txt", (f"{word} {n}" for word, n in zip(words, drawn, strict=True) if n))
    write("tenfold.txt", (f"{word} {10 * int(n)}" for word, n in zip(words, counts, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/prepare-paradigms", description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    prepare(**vars(parser.parse_args()))
