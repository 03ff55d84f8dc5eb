"""Find the clitic in `l'eau` and `dell'acqua`, so that its host is analysed as a word.

Many lists are tokenised, and have `l` and `eau` but not the two together. The chains then have no
evidence for that cut. An apostrophe may also start a suffix, or be a letter: the list shows which.
"""

import re
from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.kernels.words import MAX_LENGTH, offsets_of, positions_of
from distmorph.words.letters import APOSTROPHES
from distmorph.words.strings import code_points, lengths_of, strings_of

LONGEST_CLITIC = 7  # letters
PARTS = re.compile(rf"([^\d{APOSTROPHES}-]{{1,{LONGEST_CLITIC}}})[{APOSTROPHES}]([^\W\d].*)")
FEWEST_HOSTS, LEAST_HOST_SHARE = 10, 1 / 3  # known words, among all that follow a clitic
SHORTEST_HOST = 4  # letters. A shorter one may be a word by chance.
FEWEST_BEFORE_A_SUFFIX = 20  # words, such as those that end in `'s`
# A list with more apostrophes than this was not cut at them, or only after so few letters.
RARE_APOSTROPHES, SHORT_START = 0.005, 2


class Split(NamedTuple):
    parts: pa.Array  # the same letters, with each clitic as a word of its own
    in_clitic: np.ndarray  # for each letter
    in_host: np.ndarray

    def hosts(self) -> pa.Array:
        return self.parts.filter(self.in_host[offsets_of(lengths_of(self.parts))[:-1]])


class Elisions:
    def __init__(self, known: pa.Array) -> None:
        self.known = known

    def split(self, words: pa.Array) -> Split | None:
        """None if no word has a clitic."""
        clitics = np.zeros(len(words), np.int64)
        if len(rows := _with_apostrophes(words)):
            clitics[rows] = list(map(self.clitic_length, words.take(rows).to_pylist()))
        if not clitics.any():
            return None
        lengths, points = lengths_of(words), code_points(words)
        in_clitic = np.zeros(len(points), bool)
        in_clitic[positions_of(offsets_of(lengths)[:-1], clitics)] = True
        of_parts = np.column_stack([clitics, lengths - clitics]).ravel()
        parts = strings_of(points, of_parts[of_parts > 0])
        return Split(parts, in_clitic, in_host=(clitics > 0).repeat(lengths) & ~in_clitic)

    def clitic_length(self, word: str) -> int:
        """With its apostrophe, or 0 if the word has none."""
        match = PARTS.fullmatch(word)
        if (
            match
            and len(word) <= MAX_LENGTH
            and self._is_elided(match[1].lower(), match[2].lower())
        ):
            return match.start(2)
        return 0

    def _is_elided(self, start: str, rest: str) -> bool:
        if start in self._clitics:
            return True
        if start not in self._words or len(start) > len(rest) or rest in self._suffixes:
            return False
        if len(start) > SHORT_START and not self._has_few_apostrophes:
            return False
        # The list may have cut it off, as a word of its own.
        rests = self._rests_by_start.get(start, [])
        return rest not in rests and 2 * len(self._hosts_among(rests)) >= len(rests)

    def _hosts_among(self, rests: list[str]) -> list[str]:
        return [rest for rest in rests if rest in self._words and rest not in self._suffixes]

    @cached_property
    def _clitics(self) -> set[str]:
        """Those that the list shows before many of its words."""
        return {
            start
            for start, rests in self._rests_by_start.items()
            if sum(len(host) >= SHORTEST_HOST for host in self._hosts_among(rests))
            >= max(FEWEST_HOSTS, LEAST_HOST_SHARE * len(rests))
        }

    @cached_property
    def _has_few_apostrophes(self) -> bool:
        return len(_with_apostrophes(self.known)) < RARE_APOSTROPHES * len(self.known)

    @cached_property
    def _words(self) -> set[str]:
        return set(pc.utf8_lower(self.known).to_pylist())

    @cached_property
    def _rests_by_start(self) -> dict[str, list[str]]:
        """What follows an apostrophe in the known words, by what precedes it."""
        rests = defaultdict(list)
        for word in self.known.take(_with_apostrophes(self.known)).to_pylist():
            if match := PARTS.fullmatch(word.lower()):
                rests[match[1]].append(match[2])
        return rests

    @cached_property
    def _suffixes(self) -> set[str]:
        counts = Counter(rest for rests in self._rests_by_start.values() for rest in rests)
        return {rest for rest, count in counts.items() if count >= FEWEST_BEFORE_A_SUFFIX}


def _with_apostrophes(words: pa.Array) -> np.ndarray:
    """Their indices."""
    straight, curly = (pc.match_substring(words, sign) for sign in APOSTROPHES)
    return np.flatnonzero(pc.or_(straight, curly).to_numpy(zero_copy_only=False))
