"""The built-in word lists, `wordfreq:LANG[:N]`."""

from itertools import islice

from distmorph.base import DistmorphError

PREFIX = "wordfreq:"
DEFAULT_SIZE = 50_000
TOKENS = 10**8  # wordfreq stops at one in 10^8, so that the rarest word counts once


def builtin_counts(source: str) -> dict[str, int]:
    import wordfreq

    language, colon, size = source.removeprefix(PREFIX).partition(":")
    languages = sorted(wordfreq.available_languages())
    if language not in languages:
        raise DistmorphError(f"{source}: no such language. There are: {' '.join(languages)}.")
    if colon and not (size.isdecimal() and int(size) > 0):
        raise DistmorphError(f"{source}: the number of words must be a positive whole number.")
    # wordfreq's entries with digits stand for all numbers of one shape, and are not words.
    counts = (
        (word, max(1, round(wordfreq.cB_to_freq(-band) * TOKENS)))
        for band, words in enumerate(wordfreq.get_frequency_list(language))
        for word in words
        if word.split() == [word] and not any(map(str.isdigit, word))
    )
    return dict(islice(counts, min(int(size), TOKENS) if colon else DEFAULT_SIZE))
