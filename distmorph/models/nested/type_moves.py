"""Choose the outer types for the moves that change all of a type's words at once, and run those.

Each move returns the state, whose lexicon may have grown. `pinned` has each part's pinned keys.
"""

import numpy as np

from distmorph.kernels.generator import uniforms
from distmorph.kernels.morph_table import run_growing
from distmorph.models.nested.lattice import SweepState
from distmorph.models.nested.lexicon import AFFIXES, PARTS, Lexicon, in_key_order
from distmorph.models.nested.morph_moves import SITE, Round, find_sites, redraw_sites
from distmorph.models.nested.moves import resplit_types

LONGEST_PIECE = 4  # of the two into which a round splits morphs
SHARED = 2  # uses. A type that one word uses was split anew when that word was redrawn.


def movable_types(
    lexicon: Lexicon, part: int, least_uses: int, pinned: list[np.ndarray]
) -> np.ndarray:
    """The entries of the types whose splits may change, in key order."""
    entries = np.flatnonzero(lexicon.counts[: lexicon.table.size[0], part] >= least_uses)
    if len(pinned[part]):
        entries = entries[~np.isin(lexicon.table.keys[entries], pinned[part])]
    return in_key_order(lexicon, entries)


def resplit_shared_types(
    state: SweepState, pinned: list[np.ndarray], rng: np.ndarray
) -> SweepState:
    for part in range(PARTS):
        if len(entries := movable_types(state.lexicon, part, SHARED, pinned)):
            state = run_growing(resplit_types, len(entries), state, part, entries, rng)
    return state


def split_and_merge_morphs(
    state: SweepState, rounds: int, pinned: list[np.ndarray], rng: np.ndarray
) -> SweepState:
    if rounds == 0:
        return state
    for part in AFFIXES:
        entries, starts = movable_types(state.lexicon, part, 1, pinned), state.lexicon.table.starts
        room = np.empty((starts[entries + 1] - starts[entries]).sum(), SITE)
        for _ in range(rounds):
            left, right, parity = uniforms(rng, 3)
            lengths = Round(part, _piece_length(left), _piece_length(right), int(2 * parity))
            sites = room[: find_sites(state.lexicon, lengths, entries, room)]
            if len(sites) > 1:
                sites = sites.take(np.argsort(sites["key"], kind="stable"))
                state = run_growing(redraw_sites, len(sites), state, lengths, sites, rng)
    return state


def _piece_length(uniform: float) -> int:
    """Short pieces are the commoner."""
    return 1 + int(LONGEST_PIECE * uniform**1.5)
