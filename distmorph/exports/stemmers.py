"""Dictionaries of stems, for search engines that cannot call Python.

Both formats feed Lucene's `StemmerOverrideFilter`, which gives a token one stem. It comes after the
standard tokenizer, which cuts at hyphens, and after a filter that lowers each letter on its own.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

import regex

from distmorph.base import log
from distmorph.exports.likely_forms import likely_forms
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.terms import LETTER, WordTerms, dotted
from distmorph.words.letters import APOSTROPHES

TOKEN = regex.compile(f"(?!\\p{{M}}){LETTER}+(?:[{APOSTROPHES}\u200c\u200d]{LETTER}+)*")
AROUND_APOSTROPHE = regex.compile(f"(.+?)[{APOSTROPHES}](.+)")
# At least. Where an apostrophe is a letter, about one start goes with each end.
STARTS_A_SUFFIX = 2
GUESSES_A_WORD, MOST_GUESSES = 10, 300_000


def stem_table(
    model: Analyser, words: Iterable[str], protected: Iterable[str] = ()
) -> dict[str, str]:
    """The family of each token of the words, and of their likely other forms.

    The keys have every spelling that an engine may give a token.
    """
    known = WordTerms(model)
    fold = cache(known.fold)
    whole = sorted(map(fold, protected))
    if with_signs := [word for word in whole if not TOKEN.fullmatch(word)]:
        log.warning(
            "An engine may cut these protected words at their signs, whatever its dictionary: %s.",
            ", ".join(with_signs),
        )
    tokens = dict.fromkeys(TOKEN.findall(" ".join([*words, *whole])))
    names = _before_suffixes(list(map(fold, tokens)))
    tokens |= dict.fromkeys(names.values())
    families = _families_of(known, (x for x in map(fold, tokens) if x not in names))
    guesses = likely_forms(families, min(GUESSES_A_WORD * len(families), MOST_GUESSES))
    guesses = list(filter(TOKEN.fullmatch, map(fold, guesses)))
    families |= _families_of(known, guesses) | {word: word for word in whole}
    families |= {word: families[name] for word, name in names.items() if word not in whole}
    table: dict[str, str] = {}
    has_sharp_s = ord("ß") in model.trained.alphabet
    for token in [*tokens, *(guess for guess in guesses if families[guess] != guess)]:
        word = fold(token)
        for spelling in _spellings(token, word, has_sharp_s):
            table.setdefault(spelling, families[word])
    return table


def _before_suffixes(words: list[str]) -> dict[str, str]:
    """`nfl` for `nfl'de`, if what follows an apostrophe in this list is mostly a suffix."""
    matches = list(filter(None, map(AROUND_APOSTROPHE.fullmatch, words)))
    starts, ends = ({match[side] for match in matches} for side in (1, 2))
    if len(starts) < STARTS_A_SUFFIX * len(ends):
        return {}
    return {match[0]: match[1] for match in matches if len(match[1]) > 1}


def _families_of(known: WordTerms, words: Iterable[str]) -> dict[str, str]:
    hosts = {word: _without_clitic(known.model, word) for word in words}
    known.add(set(hosts.values()))
    families = (known[host][0].replace("’", "'").strip("'") or host for host in hosts.values())
    return dict(zip(hosts, families, strict=True))


def _without_clitic(model: Analyser, word: str) -> str:
    elisions = model.boundaries.elisions
    return word[elisions.clitic_length(word) :] if elisions else word


def _spellings(token: str, folded: str, has_sharp_s: bool) -> list[str]:
    """An engine may keep `ß`, a final `ς` and either apostrophe, and lower any `I` to `i`."""
    spellings = (
        "".join(letter.lower()[0] for letter in token),
        folded,
        folded.replace("ss", "ß") if has_sharp_s else folded,
        folded[:-1] + folded[-1].replace("σ", "ς"),
        dotted(folded[0]) + folded[1:],
    )
    return [*(x.replace("’", "'") for x in spellings), *(x.replace("'", "’") for x in spellings)]


def elasticsearch_rules(table: dict[str, str]) -> bytes:
    """`word, word => stem`, for `stemmer_override`."""
    by_stem = defaultdict(list)
    for word in sorted(table):
        by_stem[table[word]].append(word)
    return "".join(f"{', '.join(by_stem[stem])} => {stem}\n" for stem in sorted(by_stem)).encode()


def solr_dictionary(table: dict[str, str]) -> bytes:
    """`word<TAB>stem`, for `StemmerOverrideFilterFactory`."""
    return "".join(f"{word}\t{table[word]}\n" for word in sorted(table)).encode()


STEMMER_FILES: dict[str, Callable[[dict[str, str]], bytes]] = {
    "elasticsearch": elasticsearch_rules,
    "opensearch": elasticsearch_rules,
    "solr": solr_dictionary,
    "lucene": solr_dictionary,
}
