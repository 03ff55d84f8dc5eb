"""The forms that one known cell suggests for an empty one, and the examples' votes for them.

Each example votes for the form that all its edits give together. It also votes for each of its
three options apart, and the best of those are put together in new ways.
"""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.jit import inline, kernel
from distmorph.models.paradigms.analogy import edits
from distmorph.models.paradigms.analogy.edits import END, FRONT, INSIDE, NONE, Options
from distmorph.models.paradigms.analogy.likeness import (
    ALL,
    BEGINNING,
    ENDING,
    VIEWS,
    kinship,
    shared_edge,
    weigh,
)
from distmorph.models.paradigms.analogy.pairs import Pairs
from distmorph.models.paradigms.analogy.tables import Tables, extend_key, form_at

# After a form's share of the votes in each view:
MEASURES = (
    *VIEWS,
    "literal",  # its share without reduplication
    "ablaut",  # its share if a stem's last vowels may be any
    "voters",
    "shared end",  # these three are of its best voter
    "shared front",
    "best kin",
    "fit inside",
    "front",  # these three are its options' shares of their places
    "inside",
    "end",
    "applicable",  # from here on, the same for all forms: the share of examples that gave one
    "examples",
    "any shared end",
    "any shared front",
)
LITERAL, ABLAUT, VOTERS, SHARED_END, SHARED_FRONT, BEST_KIN, FIT, PLACES = range(
    len(VIEWS), len(VIEWS) + 8
)
APPLICABLE, EXAMPLES, ANY_END, ANY_FRONT = range(PLACES + 3, len(MEASURES))
MAX_FORMS = 160
# Later examples vote only if they share so many letters with the form, at one of its edges.
ALWAYS_HEARD, NEAR = 100, 4
WITHOUT_INNER = 0.5  # the vote for no inner edit, if the form has no place for the example's
LOOSE = 0.01  # the vote of an edit whose ending the form does not have
LEAST_PRODUCT = 2e-3  # of the shares of options that are put together


class Ballot(NamedTuple):
    """Scratch. The form after the last is the one that is being drafted."""

    size: np.ndarray  # int64 (1,)
    keys: np.ndarray  # uint64 (form,)
    texts: np.ndarray  # int32 (form, letter), padded with 0
    measures: np.ndarray  # (form, measure)
    totals: np.ndarray  # (measure,)
    option_votes: np.ndarray  # (place, option)
    weights: np.ndarray  # (view,): of the present example


class Suggestions(NamedTuple):
    """Each ask has the same number of rows. Those that are not used have the key 0."""

    keys: np.ndarray  # uint64 (ask, rank)
    texts: np.ndarray  # int32 (ask, rank, letter)
    measures: np.ndarray  # float32 (ask, rank, measure)


def new_ballot(longest: int) -> Ballot:
    return Ballot(
        np.zeros(1, np.int64),
        np.zeros(MAX_FORMS + 1, np.uint64),
        np.zeros((MAX_FORMS + 1, longest), np.int32),
        np.zeros((MAX_FORMS + 1, len(MEASURES))),
        np.zeros(len(MEASURES)),
        np.zeros((3, edits.MAX_OPTIONS)),
        np.zeros(len(VIEWS)),
    )


@inline
def _nominate(
    ballot: Ballot, options: Options, form: np.ndarray, front: int, inside: int, end: int
) -> int:
    """The number of the form that these options give."""
    count = ballot.size[0]
    text, key = ballot.texts[count], np.uint64(0)
    length = edits.spell(options, form, front, inside, end, text)
    for index in range(length):
        key = extend_key(key, text[index])
    for number in range(count):
        if ballot.keys[number] == key:
            return number
    if length == 0 or count == MAX_FORMS:
        return NONE
    text[length:] = 0
    ballot.keys[count] = key
    ballot.measures[count] = 0.0
    ballot.measures[count, BEST_KIN] = -1.0
    ballot.size[0] += 1
    return count


@inline
def _support(
    ballot: Ballot, number: int, ending: float, beginning: float, kin: float, fit: float
) -> None:
    own = ballot.measures[number]
    for view in range(len(VIEWS)):
        own[view] += ballot.weights[view]
    own[VOTERS] += ballot.weights[0]
    own[SHARED_END] = max(own[SHARED_END], ending)
    own[SHARED_FRONT] = max(own[SHARED_FRONT], beginning)
    own[BEST_KIN] = max(own[BEST_KIN], kin)
    own[FIT] = max(own[FIT], fit)


@inline
def _vote_for_options(ballot: Ballot, place: int, literal: int, echo: int, weight: float) -> None:
    if literal != NONE:
        ballot.option_votes[place, literal] += weight
        ballot.totals[PLACES + place] += weight
    if echo != NONE and echo != literal:
        ballot.option_votes[place, echo] += weight


@kernel
def _hear_example(
    ballot: Ballot,
    options: Options,
    form: np.ndarray,
    source: np.ndarray,
    target: np.ndarray,
    stretches: np.ndarray,
    trust: float,
    kin: float,
) -> None:
    weights, totals = ballot.weights, ballot.totals
    ending, beginning = weigh(form, source, trust, kin, weights)
    totals[EXAMPLES] += trust
    totals[APPLICABLE] += weights[ALL]
    totals[ANY_END] = max(totals[ANY_END], ending)
    totals[ANY_FRONT] = max(totals[ANY_FRONT], beginning)

    front, front_echo = edits.outer_options(options, FRONT, form, source, target, stretches)
    end, end_echo = edits.outer_options(options, END, form, source, target, stretches)
    inside, fit = edits.inner_option(options, form, source, target, stretches)
    misfit = np.exp(min(fit - 1.0, 0.0))
    if inside == NONE:
        unchanged = edits.no_edit(options, INSIDE)
        _vote_for_options(ballot, INSIDE, unchanged, NONE, weights[ENDING] * WITHOUT_INNER)
    _vote_for_options(ballot, FRONT, front, front_echo, weights[BEGINNING])
    _vote_for_options(ballot, INSIDE, inside, inside, weights[ENDING] * misfit)
    _vote_for_options(ballot, END, end, end_echo, weights[ALL])
    if end == NONE:
        loose = edits.loose_end_option(options, form, source, target, stretches)
        _vote_for_options(ballot, END, loose, loose, weights[ALL] * LOOSE)

    if end != NONE and len(stretches) > 1:
        stem = form[: options.spans[END, end, 0]]
        ablaut = edits.ablaut_option(options, stem, source, target, stretches)
        number = _nominate(ballot, options, form, front, ablaut, end)
        if number != NONE:
            ballot.measures[number, ABLAUT] += weights[ALL]

    literal = NONE
    for is_echo in range(1 + (front_echo != front or end_echo != end)):
        own_front, own_end = (front_echo, end_echo) if is_echo else (front, end)
        number = _nominate(ballot, options, form, own_front, inside, own_end)
        if number == NONE or number == literal:  # noqa: SIM109
            return
        if not is_echo:
            literal = number
            for view in range(len(VIEWS)):
                weights[view] *= misfit
                totals[view] += weights[view]
            ballot.measures[number, LITERAL] += weights[ALL]
        _support(ballot, number, ending, beginning, kin, fit)


@inline
def _share(ballot: Ballot, place: int, option: int) -> float:
    return ballot.option_votes[place, option] / max(ballot.totals[PLACES + place], 1e-30)


@inline
def _product(measures: np.ndarray) -> float:
    return measures[PLACES + FRONT] * measures[PLACES + INSIDE] * measures[PLACES + END]


@kernel
def _combine_options(ballot: Ballot, options: Options, form: np.ndarray) -> None:
    for front in range(options.counts[FRONT]):
        for inside in range(options.counts[INSIDE]):
            shares = _share(ballot, FRONT, front), _share(ballot, INSIDE, inside)
            for end in range(options.counts[END]):
                product = shares[0] * shares[1] * _share(ballot, END, end)
                if product < LEAST_PRODUCT:
                    continue
                number = _nominate(ballot, options, form, front, inside, end)
                if number != NONE and product > _product(ballot.measures[number]):
                    own = ballot.measures[number]
                    own[PLACES + FRONT], own[PLACES + INSIDE] = shares
                    own[PLACES + END] = _share(ballot, END, end)


@inline
def _finish_measures(ballot: Ballot) -> None:
    totals = ballot.totals
    for own in ballot.measures[: ballot.size[0]]:
        for view in range(len(VIEWS)):
            own[view] /= max(totals[view], 1e-30)
        own[LITERAL] /= max(totals[ALL], 1e-30)
        own[ABLAUT] /= totals[APPLICABLE]
        own[APPLICABLE] = totals[ALL] / totals[APPLICABLE]
        for measure in range(EXAMPLES, len(MEASURES)):
            own[measure] = totals[measure]


@inline
def _hand_in(ballot: Ballot, found: Suggestions, ask: int) -> None:
    """The forms with most support in any view."""
    for rank in range(min(found.keys.shape[1], ballot.size[0])):
        best, most = 0, -1.0
        for number in range(ballot.size[0]):
            own = ballot.measures[number]
            support = _product(own) + own[ABLAUT] / 2
            for view in range(len(VIEWS)):
                support += own[view] / 2
            if ballot.keys[number] != 0 and support > most:
                best, most = number, support
        found.keys[ask, rank], ballot.keys[best] = ballot.keys[best], 0
        edits.append(found.texts[ask, rank], 0, ballot.texts[best])
        for measure in range(len(MEASURES)):
            found.measures[ask, rank, measure] = ballot.measures[best, measure]


@kernel
def suggest_forms(
    examples: Tables,
    pairs: Pairs,
    asked: Tables,
    asks: np.ndarray,
    known: np.ndarray,
    ballot: Ballot,
    options: Options,
    found: Suggestions,
) -> None:
    """An ask is a table of `asked`, a pair of slots, and the table's own number among the examples.

    `known` is (table, some): the slots by which kinship is judged.
    """
    for ask in range(len(asks)):
        query, pair, own_table = asks[ask, 0], asks[ask, 1], asks[ask, 2]
        slot, first = pairs.sources[pair], pairs.offsets[pair]
        form = form_at(asked, query, slot)
        ballot.size[:], ballot.totals[:], ballot.option_votes[:], options.counts[:] = 0, 0, 0, 0
        for row in range(first, pairs.offsets[pair + 1]):
            table, source_slot, target_slot = (
                pairs.cells[row, 0],
                pairs.cells[row, 1],
                pairs.cells[row, 2],
            )
            source = form_at(examples, table, source_slot)
            if table == own_table and source_slot == slot:
                continue
            if row - first >= ALWAYS_HEARD and (
                max(shared_edge(form, source, True), shared_edge(form, source, False)) < NEAR
            ):
                continue
            kin = (
                kinship(asked, query, examples, table, source_slot, known[query])
                if source_slot == slot
                else 0.0
            )
            target = form_at(examples, table, target_slot)
            stretches = pairs.stretches[row, : pairs.stretch_counts[row]]
            _hear_example(ballot, options, form, source, target, stretches, pairs.trust[row], kin)
        for place in (FRONT, INSIDE):
            _vote_for_options(ballot, place, edits.no_edit(options, place), NONE, LOOSE)
        _combine_options(ballot, options, form)
        _finish_measures(ballot)
        _hand_in(ballot, found, ask)
