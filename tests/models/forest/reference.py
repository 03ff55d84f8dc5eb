"""The forest model in plain Python, from the paper's equations.

A leaf is `(stem, suffix)`, an inner node a frozenset of two subtrees, and a forest a frozenset.
"""

import math
from collections import Counter
from itertools import product

from distmorph.words.packing import unpack


def leaves(tree):
    return [tree] if isinstance(tree, tuple) else [leaf for child in tree for leaf in leaves(child)]


def subtrees(tree):
    below = [] if isinstance(tree, tuple) else [sub for child in tree for sub in subtrees(child)]
    return [tree, *below]


def log_restaurant(items, concentration, symbols=None):
    """Customer by customer. With no `symbols`, the base is left out."""
    seen, total = Counter(), 0.0
    for index, item in enumerate(items):
        base = symbols ** -(len(item) + 1) if symbols else 1
        total += math.log((seen[item] or concentration * base) / (index + concentration))
        seen[item] += 1
    return total


def log_joint(forest, model, symbols):
    sizes = [len(leaves(tree)) for tree in forest]
    total = -sum(math.log(2 * n - 1) for size in sizes for n in range(1, size))
    if not model.single_tree:
        seats = [str(tree) for tree, size in enumerate(sizes) for _ in range(size)]
        total += log_restaurant(seats, model.tree_concentration)
    for side, (local, shared) in enumerate(zip(*model.concentrations(), strict=True)):
        for tree in forest:
            for node in subtrees(tree) if model.score == "paper" else [tree]:
                morphs = [leaf[side] for leaf in leaves(node)]
                total += log_restaurant(morphs, local, None if node == tree else symbols)
        tables = [morph for tree in forest for morph in {leaf[side] for leaf in leaves(tree)}]
        total += log_restaurant(tables, shared, symbols)
    return total


def _with_leaf(tree, leaf):
    yield frozenset([tree, leaf])
    if not isinstance(tree, tuple):
        for child in tree:
            yield from (tree - {child} | {new} for new in _with_leaf(child, leaf))


def all_forests(words, model):
    forests = [frozenset()]
    for word in words:
        cuts = range(min(model.min_stem, len(word)), len(word) + 1)
        larger = []
        for forest, leaf in product(forests, [(word[:cut], word[cut:]) for cut in cuts]):
            larger += [forest - {tree} | {new} for tree in forest for new in _with_leaf(tree, leaf)]
            if not (forest and model.single_tree):
                larger.append(forest | {leaf})
        forests = larger
    return forests


def forest_of(exported, alphabet):
    text, stack = unpack(alphabet, exported["symbols"]), []
    columns = (exported[name].tolist() for name in ("length", "suffix_length", "joins"))
    for length, suffix, joins in zip(*columns, strict=True):
        stack.append((text[: length - suffix], text[length - suffix : length]))
        text = text[length:]
        for _ in range(joins):
            stack.append(frozenset([stack.pop(), stack.pop()]))
    return frozenset(stack)


def morph_score(forest, model, symbols, side, morph):
    """Equation 41's sum over the roots."""
    local, shared = (pair[side] for pair in model.concentrations())
    roots = [[leaf[side] for leaf in leaves(tree)] for tree in forest]
    holders = sum(morph in root for root in roots) or shared * symbols ** -(len(morph) + 1)
    base = holders / (sum(len(set(root)) for root in roots) + shared)
    total = sum((root.count(morph) or local * base) / (len(root) + local) for root in roots)
    return total * ((model.stem_roots, model.suffix_roots)[side] or len(roots)) / len(roots)
