"""Carry the edits of an aligned example over to another form.

An option is one way to rewrite a span of that form: at its front, inside it, or at its end. An
option inside covers all of an example's inner edits, however many, with the letters between them.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, view
from distmorph.models.paradigms.analogy.alignment import LENGTH, SOURCE, TARGET
from distmorph.models.paradigms.analogy.tables import extend_key, is_vowel

FRONT, INSIDE, END = range(3)
NONE = -1
MAX_OPTIONS = 48
CONTEXT = 3  # letters on each side that place an inner edit
LEAST_FIT = -1.0  # below this, the form has no place for it
SHIFT_COST = 0.6  # for each letter by which it moves, against 1 for a letter of context


class Options(NamedTuple):
    """Scratch. After the options of each place comes the one that is being drafted."""

    counts: np.ndarray  # int64 (place,)
    keys: np.ndarray  # uint64 (place, option)
    spans: np.ndarray  # int64 (place, option, 3): its start, its end, and the length of its text
    texts: np.ndarray  # int32 (place, option, letter)


def new_options(longest: int) -> Options:
    shape = 3, MAX_OPTIONS + 1
    return Options(
        np.zeros(3, np.int64),
        np.zeros(shape, np.uint64),
        np.zeros((*shape, 3), np.int64),
        np.zeros((*shape, longest), np.int32),
    )


@inline
def append(text: np.ndarray, length: int, letters: np.ndarray) -> int:
    """Returns the new length, which may be more than `text` has room for."""
    for index in range(min(len(letters), len(text) - length)):
        text[length + index] = letters[index]
    return length + len(letters)


@view
def _draft(options: Options, place: int) -> np.ndarray:
    return options.texts[place, options.counts[place]]


@inline
def _file_draft(options: Options, place: int, start: int, end: int, length: int) -> int:
    """The number of the drafted option, which may be one that is there already."""
    count, text = options.counts[place], _draft(options, place)
    if length > len(text):
        return NONE
    key = extend_key(extend_key(np.uint64(0), start), end)
    for index in range(length):
        key = extend_key(key, text[index])
    for option in range(count):
        if options.keys[place, option] == key:
            return option
    if count == MAX_OPTIONS:
        return NONE
    options.keys[place, count] = key
    span = options.spans[place, count]
    span[0], span[1], span[2] = start, end, length
    options.counts[place] += 1
    return count


@inline
def _stands_at(form: np.ndarray, start: int, letters: np.ndarray) -> bool:
    if start < 0 or start + len(letters) > len(form):
        return False
    matched = 0
    while matched < len(letters) and form[start + matched] == letters[matched]:
        matched += 1
    return matched == len(letters)


@view
def _edge(stem: np.ndarray, place: int, length: int) -> np.ndarray:
    start = (len(stem) - length) * (place == END)
    return stem[start : start + length]


@inline
def _find_echo(new: np.ndarray, stem: np.ndarray, place: int) -> tuple[int, int]:
    """Where the new letters repeat the edge of the stem that they touch, and how much of it."""
    for length in range(min(len(new), len(stem)), 0, -1):
        # A single letter repeats by more than chance only right beside the stem.
        first = len(new) - 1 if length == 1 and place == FRONT else 0
        last = 0 if length == 1 and place == END else len(new) - length
        for start in range(first, last + 1):
            if _stands_at(new, start, _edge(stem, place, length)):
                return start, length
    return 0, 0


@inline
def outer_options(
    options: Options,
    place: int,
    form: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    stretches: np.ndarray,
) -> tuple[int, int]:
    """At the front or the end: the edit as it is, and as reduplication, if it can be read so."""
    if place == FRONT:
        cut = stretches[0, SOURCE]
        old, stem, new = source[:cut], source[cut:], target[: stretches[0, TARGET]]
        start, own_stem = 0, form[len(old) :]
    else:
        cut = stretches[-1, SOURCE] + stretches[-1, LENGTH]
        old, stem = source[cut:], source[:cut]
        new = target[stretches[-1, TARGET] + stretches[-1, LENGTH] :]
        start = len(form) - len(old)
        own_stem = form[:start]
    if not _stands_at(form, start, old):
        return NONE, NONE
    end = start + len(old)
    literal = _file_draft(options, place, start, end, append(_draft(options, place), 0, new))
    echo_start, echo_length = _find_echo(new, stem, place)
    if echo_length == 0:
        return literal, literal
    copied = len(own_stem) if echo_length == len(stem) else min(echo_length, len(own_stem))
    text = _draft(options, place)
    length = append(text, 0, new[:echo_start])
    length = append(text, length, _edge(own_stem, place, copied))
    length = append(text, length, new[echo_start + echo_length :])
    return literal, _file_draft(options, place, start, end, length)


@inline
def _context_fit(form: np.ndarray, at: int, source: np.ndarray, source_at: int, step: int) -> float:
    """How alike the two are from these letters outwards."""
    fit = 0.0
    for distance in range(CONTEXT):
        i, j = at + step * distance, source_at + step * distance
        own = form[i] if 0 <= i < len(form) else 0
        other = source[j] if 0 <= j < len(source) else 0
        if own == other:
            fit += 2.0 if own >> 1 == ord(" ") else 1.0 / (1 + distance / 2)
        elif own and other and is_vowel(own) == is_vowel(other):
            fit += 0.5 / (1 + distance)
        else:
            break
    return fit


@inline
def _best_site(
    form: np.ndarray, first: int, source: np.ndarray, start: int, end: int, expected: int
) -> tuple[int, float]:
    """Where in the form, from `first` on, the letters source[start:end] best stand."""
    best, best_fit = NONE, LEAST_FIT
    for site in range(first, len(form) - (end - start) + 1):
        if _stands_at(form, site, source[start:end]):
            fit = _context_fit(form, site - 1, source, start - 1, -1)
            fit += _context_fit(form, site + end - start, source, end, 1)
            fit -= SHIFT_COST * abs(site - expected)
            if fit > best_fit:
                best, best_fit = site, fit
    return best, best_fit


@inline
def inner_option(
    options: Options,
    form: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    stretches: np.ndarray,
) -> tuple[int, float]:
    """Also gives the worst fit of an edit to its site.

    Edits keep their distance from the front if they precede the longest stretch, or else from
    the end.
    """
    longest = 0
    for row in range(len(stretches)):
        longest = row if stretches[row, LENGTH] > stretches[longest, LENGTH] else longest
    text, length, first, done, worst = _draft(options, INSIDE), 0, 0, 0, float(CONTEXT)
    for row in range(1, len(stretches)):
        before, after = stretches[row - 1], stretches[row]
        start, end = before[SOURCE] + before[LENGTH], after[SOURCE]
        expected = start if row <= longest else start + len(form) - len(source)
        earliest = done + 1 if row > 1 else stretches[0, SOURCE] + 1
        site, fit = _best_site(form, earliest, source, start, end, expected)
        if site == NONE:
            return NONE, 0.0
        if row == 1:
            first = done = site
        length = append(text, length, form[done:site])
        length = append(text, length, target[before[TARGET] + before[LENGTH] : after[TARGET]])
        done, worst = site + end - start, min(worst, fit)
    return _file_draft(options, INSIDE, first, done, length), worst


@inline
def spell(
    options: Options, form: np.ndarray, front: int, inside: int, end: int, text: np.ndarray
) -> int:
    """Write the form after these three options. Returns its length, or 0 if they overlap."""
    if min(front, inside, end) == NONE:
        return 0
    length, done = 0, 0
    for place in range(3):
        option = front if place == FRONT else inside if place == INSIDE else end
        span = options.spans[place, option]
        if place == INSIDE and span[1] == 0:  # no edit
            continue
        if span[0] < done:
            return 0
        length = append(text, length, form[done : span[0]])
        length = append(text, length, options.texts[place, option, : span[2]])
        done = span[1]
    return length if length <= len(text) else 0


@inline
def loose_end_option(
    options: Options,
    form: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    stretches: np.ndarray,
) -> int:
    """For a form that lacks the ending that the edit replaces: it loses letters of like kinds."""
    old, cut = source[stretches[-1, SOURCE] + stretches[-1, LENGTH] :], 0
    while cut < min(len(old), len(form) - 1) and is_vowel(old[-1 - cut]) == is_vowel(
        form[-1 - cut]
    ):
        cut += 1
    length = append(
        _draft(options, END), 0, target[stretches[-1, TARGET] + stretches[-1, LENGTH] :]
    )
    return _file_draft(options, END, len(form) - cut, len(form), length)


@inline
def no_edit(options: Options, place: int) -> int:
    return _file_draft(options, place, 0, 0, 0)


@inline
def _last_vowels(stem: np.ndarray) -> tuple[int, int]:
    end = len(stem)
    while end and not is_vowel(stem[end - 1]):
        end -= 1
    start = end
    while start and is_vowel(stem[start - 1]):
        start -= 1
    return start, end


@inline
def ablaut_option(
    options: Options,
    stem: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    stretches: np.ndarray,
) -> int:
    """If the example's stem changes its last vowels: its new ones, for whichever this stem has."""
    last = stretches[-1]
    old_start, old_end = _last_vowels(source[: last[SOURCE] + last[LENGTH]])
    new_start, new_end = _last_vowels(target[: last[TARGET] + last[LENGTH]])
    old, new = source[old_start:old_end], target[new_start:new_end]
    start, end = _last_vowels(stem)
    if min(end, old_end, new_end) == 0 or (len(old) == len(new) and _stands_at(old, 0, new)):
        return NONE
    return _file_draft(options, INSIDE, start, end, append(_draft(options, INSIDE), 0, new))
