"""Morpho Challenge's sampled pairs: `word<TAB>partner [shared,morphs] ...`."""

import re

from distmorph.base import DistmorphError
from distmorph.formats.files.streams import Source, name_of
from distmorph.formats.files.text_file import read_text

# For each focus word and each of its alternatives: the partners, with how many morphs they share.
Pairs = dict[str, list[list[tuple[str, int]]]]

PAIR = re.compile(r"(\S+) \[(\S+)\](, | |$)")
NO_PARTNER = "~"


def read_pairs(source: Source, encoding: str | None = None) -> Pairs:
    pairs: Pairs = {}
    for number, line in enumerate(read_text(source, encoding).split("\n"), 1):
        word, _, rest = line.strip().partition("\t")
        if not word:
            continue
        if not rest or PAIR.sub("", rest):
            raise DistmorphError(
                f"{name_of(source)}, line {number}: expected `word<TAB>partner [morphs] ...`."
            )
        pairs[word] = [[]]
        for partner, morphs, separator in PAIR.findall(rest):
            if partner != NO_PARTNER:
                pairs[word][-1].append((partner, len(re.findall(r"[^,]+", morphs)) or 1))
            if separator == ", ":
                pairs[word].append([])
    if not pairs:
        raise DistmorphError(f"{name_of(source)} is empty: it holds no pairs.")
    return pairs
