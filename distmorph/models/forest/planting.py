"""Algorithm 1: add the words one by one, drawing tree and cut from the roots' predictive."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.generator import below, uniform
from distmorph.kernels.jit import inline, kernel
from distmorph.models.forest.options import SIDES, STEM, SUFFIX
from distmorph.models.forest.proposals import draw_node
from distmorph.models.forest.scores import global_probability
from distmorph.models.forest.state import State, count_in, has_room, insert, size_of
from distmorph.models.forest.trees import NONE, is_leaf, root_of


class Nursery(NamedTuple):
    roots: np.ndarray  # int64 (words,): of the trees so far
    trees: np.ndarray  # int64 (1,)
    is_blind: bool


def new_nursery(words: int, is_blind: bool) -> Nursery:
    return Nursery(np.zeros(words, np.int64), np.zeros(1, np.int64), is_blind)


@inline
def _odds(state: State, root: int, word: int, option: int, bases: tuple[float, float]) -> float:
    """Equation 38, for a tree that exists."""
    size = size_of(state, root)
    odds = float(size)
    for side in range(SIDES):
        morph, concentration = state.options.morphs[option, side], state.logs.concentrations[side]
        count = count_in(state, root, side, morph, word) if state.holders[morph] else 0
        odds *= (count if count else concentration * bases[side]) / (size + concentration)
    return odds


@inline
def _draw_tree(state: State, nursery: Nursery, word: int, rng: np.ndarray) -> tuple[int, int]:
    """The tree, which may be the next new one, and the option. One pass: each replaces the last."""
    trees, total = nursery.trees[0], 0.0
    drawn, due = (trees, state.options.offsets[word + 1] - 1), 0.0
    for option in range(state.options.offsets[word], state.options.offsets[word + 1]):
        bases = (
            global_probability(state, STEM, state.options.morphs[option, STEM]),
            global_probability(state, SUFFIX, state.options.morphs[option, SUFFIX]),
        )
        for tree in range(trees + 1):
            if tree < trees:
                total += _odds(state, nursery.roots[tree], word, option, bases)
            else:
                total += (state.logs.tree_weight if trees else 1.0) * bases[STEM] * bases[SUFFIX]
            if total > due:  # a draw survives until the total has grown by 1/uniform
                drawn, due = (tree, option), total / (1 - uniform(rng))
    return drawn


@inline
def _draw_leaf(state: State, node: int, word: int, option: int, rng: np.ndarray) -> int:
    """A word with the same stem if there is one, else with the same suffix, else any.

    Siblings drawn from all nodes, as in the paper, make a tree of n words about √n deep.
    """
    side = STEM
    while side < SIDES and not count_in(
        state, node, side, state.options.morphs[option, side], word
    ):
        side += 1
    while not is_leaf(state.trees, node):
        left, right = state.trees.nodes[node].left, state.trees.nodes[node].right
        here, on_the_left = size_of(state, node), size_of(state, left)
        if side < SIDES:
            morph = state.options.morphs[option, side]
            here = count_in(state, node, side, morph, word)
            on_the_left = count_in(state, left, side, morph, word)
        node = left if below(rng, here) < on_the_left else right
    return node


@kernel
def plant_words(
    state: State, nursery: Nursery, order: np.ndarray, rng: np.ndarray, done: int
) -> int:
    while done < len(order) and has_room(state):
        word = order[done]
        tree, option = _draw_tree(state, nursery, word, rng)
        if tree == nursery.trees[0]:
            sibling = NONE
            nursery.trees[0] += 1
        elif nursery.is_blind:
            sibling = draw_node(state, nursery.roots[tree], rng)
        else:
            sibling = _draw_leaf(state, nursery.roots[tree], word, option, rng)
        insert(state, word, sibling, option)
        nursery.roots[tree] = root_of(state.trees, word)
        done += 1
    return done


@kernel
def plant_by_stems(state: State, order: np.ndarray, rng: np.ndarray, done: int) -> int:
    """For the normalised score, whose trees are too many to try: a word joins one with its stem."""
    while done < len(order) and has_room(state):
        word, total, drawn = order[done], 0.0, 0
        for option in range(state.options.offsets[word], state.options.offsets[word + 1]):
            odds = global_probability(state, STEM, state.options.morphs[option, STEM])
            odds *= global_probability(state, SUFFIX, state.options.morphs[option, SUFFIX])
            total += odds
            drawn = option if uniform(rng) * total <= odds else drawn
        stem, users = state.options.morphs[drawn, STEM], state.users
        sibling = (
            users.words[users.starts[stem] + below(rng, users.counts[stem])]
            if users.counts[stem]
            else NONE
        )
        insert(state, word, sibling, drawn)
        done += 1
    return done
