"""Where a lifted word might go. The kinds form one mixture, whose density is known exactly."""

from typing import NamedTuple

import numpy as np

from distmorph.kernels.generator import below, uniform
from distmorph.kernels.jit import inline
from distmorph.models.forest.options import SIDES
from distmorph.models.forest.state import State, size_of
from distmorph.models.forest.trees import NONE, is_leaf, root_of

# The first two are the sides: next to a word that has one of this word's stems, or suffixes.
KINDS = ("stem", "suffix", "split", "blind")
SPLIT, BLIND = 2, 3
NOTHING = -1  # as an option: there is nothing to propose


class Proposals(NamedTuple):
    weights: np.ndarray  # (kind,)
    shared: np.ndarray  # int64 (side,): how many of the word's options have a morph in use
    tried: np.ndarray  # int64 (kind,)
    accepted: np.ndarray  # int64 (kind,)


def proposals_for(name: str) -> Proposals:
    """Every mixture has blind moves, without which an informed one could seldom be undone."""
    weights = np.array([name in ("mixed", kind) or kind == "blind" for kind in KINDS], float)
    if name == "mixed":
        weights[BLIND] /= 3
    counters = np.zeros((2, len(KINDS)), np.int64)
    return Proposals(weights / weights.sum(), np.zeros(SIDES, np.int64), *counters)


@inline
def count_shared(state: State, proposals: Proposals, word: int) -> None:
    for side in range(SIDES):
        proposals.shared[side] = 0
        if proposals.weights[side]:
            for option in range(state.options.offsets[word], state.options.offsets[word + 1]):
                proposals.shared[side] += state.users.counts[state.options.morphs[option, side]] > 0


@inline
def draw_node(state: State, node: int, rng: np.ndarray) -> int:
    """Uniformly among the 2n - 1 nodes of a subtree."""
    rank = below(rng, 2 * size_of(state, node) - 1)
    while rank:
        left, right = state.trees.nodes[node].left, state.trees.nodes[node].right
        on_the_left = 2 * size_of(state, left) - 1
        node, rank = (left, rank - 1) if rank <= on_the_left else (right, rank - 1 - on_the_left)
    return node


@inline
def _blind_sibling(state: State, word: int, rng: np.ndarray) -> int:
    others = len(state.chosen) - 1
    other = int(uniform(rng) * (others + state.logs.tree_weight))
    if other >= others:
        return NONE
    return draw_node(state, root_of(state.trees, other + (other >= word)), rng)


@inline
def _neighbour(
    state: State, proposals: Proposals, word: int, side: int, rng: np.ndarray
) -> tuple[int, int]:
    rank, users = below(rng, proposals.shared[side]), state.users
    for option in range(state.options.offsets[word], state.options.offsets[word + 1]):
        morph = state.options.morphs[option, side]
        rank -= users.counts[morph] > 0
        if rank < 0:
            return users.words[users.starts[morph] + below(rng, users.counts[morph])], option
    return NONE, NOTHING


@inline
def propose(
    state: State, proposals: Proposals, word: int, sibling: int, rng: np.ndarray
) -> tuple[int, int, int]:
    """The kind of move, the new sibling and the new option."""
    kind, left = 0, uniform(rng) - proposals.weights[0]
    while left >= 0 and kind < BLIND:
        kind += 1
        left -= proposals.weights[kind]
    if kind < SIDES:
        sibling, option = _neighbour(state, proposals, word, kind, rng)
        return kind, sibling, option
    first, end = state.options.offsets[word], state.options.offsets[word + 1]
    option = first + below(rng, end - first)
    return kind, _blind_sibling(state, word, rng) if kind == BLIND else sibling, option


@inline
def density(
    state: State, proposals: Proposals, word: int, sibling: int, option: int, size: int, stays: bool
) -> float:
    """Of proposing this place, in a tree of this size. `stays` if the sibling is the same."""
    others, opening = len(state.chosen) - 1, state.logs.tree_weight
    blind = (size / (2 * size - 1) if size else opening) / (others + opening) if others else 1.0
    total = proposals.weights[BLIND] * blind + proposals.weights[SPLIT] * stays
    total /= state.options.offsets[word + 1] - state.options.offsets[word]
    if sibling != NONE and is_leaf(state.trees, sibling):
        for side in range(SIDES):
            morph = state.options.morphs[option, side]
            if proposals.weights[side] and state.morphs[sibling, side] == morph:
                choices = proposals.shared[side] * state.users.counts[morph]
                total += proposals.weights[side] / choices
    return total
