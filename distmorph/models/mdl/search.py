"""The recursive search. Candidates are compared without writing to the table."""

import math
from typing import Any, NamedTuple

import numpy as np

from distmorph.kernels.generator import uniform
from distmorph.kernels.jit import inline, kernel
from distmorph.kernels.morph_table import (
    ABSENT,
    EMPTY_KEY,
    extend_key,
    find,
    has_room,
    intern,
    spelling_of,
)
from distmorph.kernels.prefetch import prefetch
from distmorph.kernels.words import MAX_LENGTH
from distmorph.models.mdl.cost import Costs, cost_of_totals, x_log_x
from distmorph.models.mdl.trees import (
    LEFT,
    LETTERS,
    MORPH,
    RIGHT,
    TOKENS,
    TYPES,
    USES,
    Trees,
    count_node,
)


class Candidates(NamedTuple):
    """By where the string is cut. Cut 0 leaves it whole."""

    keys: np.ndarray  # uint64, of the right part
    lefts: np.ndarray  # int32 entries
    rights: np.ndarray
    spelled: np.ndarray  # the change in -Σ k ln k from adding the letters before the cut
    costs: np.ndarray
    pending: np.ndarray  # int32, the nodes that are still to be split


def new_candidates() -> Candidates:
    kinds = (np.uint64, np.int32, np.int32, np.float64, np.float64, np.int32)
    return Candidates(*(np.zeros(MAX_LENGTH + 1, kind) for kind in kinds))


@inline
def _look_up_parts(trees: Trees, costs: Costs, candidates: Candidates, string: np.ndarray) -> None:
    keys = candidates.keys
    for end in range(len(string)):
        symbol = string[end]
        if end > 0:
            candidates.lefts[end] = find(trees.table, keys[0])
        keys[end] = EMPTY_KEY
        for start in range(end + 1):
            keys[np.uint32(start)] = extend_key(keys[np.uint32(start)], symbol)
        seen = trees.letters[np.uint32(symbol)]
        candidates.spelled[end + 1] = (
            candidates.spelled[end] + x_log_x(costs, seen) - x_log_x(costs, seen + 1)
        )
    for cut in range(1, len(string)):
        candidates.rights[cut] = find(trees.table, keys[cut])


@inline
def _part(
    trees: Trees, costs: Costs, entry: int, uses: int, length: int, spelled: float
) -> tuple[float, int, int, int]:
    """What a part adds: to the terms in c and k, and to N, M and L."""
    nodes = trees.nodes
    if nodes[entry, LEFT] == ABSENT and nodes[entry, MORPH] == 0:
        return spelled - costs.alpha * x_log_x(costs, uses), uses, 1, length
    cost, tokens, depth = 0.0, 0, 1
    trees.stack[0] = entry
    while depth:
        depth -= 1
        node = trees.stack[depth]
        if nodes[node, LEFT] == ABSENT:
            cost += x_log_x(costs, nodes[node, MORPH]) - x_log_x(costs, nodes[node, MORPH] + uses)
            tokens += uses
        else:
            trees.stack[depth], trees.stack[depth + 1] = nodes[node, RIGHT], nodes[node, LEFT]
            depth += 2
    return costs.alpha * cost, tokens, 0, 0


@inline
def _fill_costs(trees: Trees, costs: Costs, candidates: Candidates, length: int, uses: int) -> None:
    spelled, totals = candidates.spelled, trees.totals
    for cut in range(length):
        rest = spelled[length] - spelled[cut]
        right = _part(trees, costs, candidates.rights[cut], uses, length - cut, rest)
        left = (0.0, 0, 0, 0)
        if cut > 0:
            left = _part(trees, costs, candidates.lefts[cut], uses, cut, spelled[cut])
        candidates.costs[cut] = (
            left[0]
            + right[0]
            + cost_of_totals(
                costs,
                totals[TOKENS] + left[1] + right[1],
                totals[TYPES] + left[2] + right[2],
                totals[LETTERS] + left[3] + right[3],
            )
        )


@inline
def _choose(costs: np.ndarray, length: int, beta: float, rng: np.ndarray) -> int:
    """The cheapest, or at a finite beta a draw in proportion to exp(-beta × cost)."""
    best = 0
    for cut in range(1, length):
        if costs[cut] <= costs[best]:
            best = cut
    if beta == math.inf:
        return best
    least, total = costs[best], 0.0
    for cut in range(length):
        total += math.exp(beta * (least - costs[cut]))
        costs[cut] = total
    drawn = uniform(rng) * total
    for cut in range(length):
        if drawn < costs[cut]:
            return cut
    return best


@inline
def _optimise(
    trees: Trees, costs: Costs, candidates: Candidates, root: int, beta: float, rng: np.ndarray
) -> None:
    pending, waiting = candidates.pending, 1
    pending[0] = root
    while waiting:
        waiting -= 1
        node = pending[waiting]
        string = spelling_of(trees.table, node)
        uses: Any = np.int64(trees.nodes[node, USES])
        if len(string) == 1:
            continue
        count_node(trees, node, -uses)
        _look_up_parts(trees, costs, candidates, string)
        candidates.rights[0] = node
        _fill_costs(trees, costs, candidates, len(string), uses)
        cut = _choose(candidates.costs, len(string), beta, rng)
        if cut > 0:
            left = candidates.lefts[cut] or intern(trees.table, string[:cut])
            right = candidates.rights[cut] or intern(trees.table, string[cut:])
            trees.nodes[node, LEFT], trees.nodes[node, RIGHT] = left, right
            pending[waiting], pending[waiting + 1] = right, left
            waiting += 1 if left == right else 2
        count_node(trees, node, uses)


@kernel
def optimise_words(
    trees: Trees,
    costs: Costs,
    candidates: Candidates,
    roots: np.ndarray,
    beta: float,
    rng: np.ndarray,
    done: int,
) -> int:
    """`roots` are the words' entries, in the order of their visits."""
    while done < len(roots) and has_room(trees.table):
        far, near = roots[min(done + 4, len(roots) - 1)], roots[min(done + 2, len(roots) - 1)]
        prefetch(trees.table.starts, far)
        prefetch(trees.nodes, far)
        prefetch(trees.table.pool, trees.table.starts[near])
        _optimise(trees, costs, candidates, roots[done], beta, rng)
        done += 1
    return done
