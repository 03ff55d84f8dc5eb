"""A `tokenizer.json` for Hugging Face `tokenizers`: a unigram model over the learned morphs."""

import json
import math
from collections import Counter

from distmorph.base import DistmorphError

UNKNOWN_PIECE = "<unk>"
BYTES = [f"<0x{byte:02X}>" for byte in range(256)]
SMALLEST = len(BYTES) + 44
# No piece crosses these runs. So a `<0x41>` in the text stays text, since `<` stands apart.
RUNS = r" ?[\p{L}\p{M}][\p{L}\p{M}\p{N}'’\x{200C}\x{200D}]*|\p{N}| ?[^\s\p{L}\p{M}\p{N}]|\s"
ALWAYS = " \n.,"
BYTE_SCORE = -30.0


def tokenizer_json(segmented: list[str], weights: list[float], size: int) -> bytes:
    """From each word's `morph morph`. A piece that starts a word has a space before it."""
    if size < SMALLEST:
        raise DistmorphError(f"--vocab-size must be at least {SMALLEST}: 256 pieces are bytes.")
    morphs = Counter[str]()
    for line, weight in zip(segmented, weights, strict=True):
        first, *rest = line.split(" ")
        for morph in (" " + first, *rest):
            morphs[morph] += weight  # type: ignore[assignment]
    counts = _pieces(morphs, size - len(BYTES) - 1)
    total = sum(counts.values())
    pieces = [[piece, math.log(count / total)] for piece, count in counts.most_common()]
    vocabulary = [[UNKNOWN_PIECE, BYTE_SCORE], *([byte, BYTE_SCORE] for byte in BYTES), *pieces]
    strip = {"type": "Strip", "content": " ", "start": 1, "stop": 0}
    content: dict[str, object] = {
        "version": "1.0",
        "truncation": None,
        "padding": None,
        "added_tokens": [],
        "normalizer": {"type": "Prepend", "prepend": " "},
        "pre_tokenizer": {
            "type": "Split",
            "pattern": {"Regex": RUNS},
            "behavior": "Isolated",
            "invert": False,
        },
        "post_processor": None,
        "decoder": {
            "type": "Sequence",
            "decoders": [{"type": "ByteFallback"}, {"type": "Fuse"}, strip],
        },
        "model": {"type": "Unigram", "unk_id": 0, "vocab": vocabulary, "byte_fallback": True},
    }
    return json.dumps(content, ensure_ascii=False).encode()


def _pieces(morphs: Counter[str], size: int) -> Counter[str]:
    """The commonest letters, then the commonest morphs. The other morphs are spelled with these."""
    letters = Counter[str]()
    for morph, count in morphs.items():
        for letter in morph:
            letters[letter] += count
    common = dict.fromkeys([*ALWAYS, *(letter for letter, _ in letters.most_common(size // 4))])
    longer = [
        morph for morph, _ in morphs.most_common() if morph not in common and "<" not in morph
    ]
    kept = Counter({piece: morphs[piece] + 1 for piece in [*common, *longer][:size]})
    total = morphs.total()
    costs = {piece: math.log(total / count) for piece, count in kept.items()}
    for morph in [morph for morph in morphs if morph not in kept]:
        for piece in _cheapest(morph, costs):
            kept[piece] += morphs[morph]
    return kept


def _cheapest(text: str, costs: dict[str, float]) -> list[str]:
    best: list[tuple[float, list[str]]] = [(0.0, [])]
    for end in range(1, len(text) + 1):
        options = [(best[-1][0] - BYTE_SCORE, best[-1][1])]
        options += [
            (cost + costs[text[start:end]], [*pieces, text[start:end]])
            for start, (cost, pieces) in enumerate(best)
            if text[start:end] in costs
        ]
        best.append(min(options))
    return best[-1][1]
