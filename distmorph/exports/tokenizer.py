"""A `tokenizer.json` for Hugging Face `tokenizers`: a unigram model over the learned morphs."""

import json
import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

import regex

from distmorph.base import DistmorphError

UNKNOWN_PIECE = "<unk>"
BYTES = [f"<0x{byte:02X}>" for byte in range(256)]
SMALLEST = len(BYTES) + 44
# No piece crosses these runs. So a `<0x41>` in the text stays text, since `<` stands apart.
SIGN = (
    r"(?:[\x{1F1E6}-\x{1F1FF}]{2}|[^\s\p{L}\p{M}\p{N}])(?:\x{200D}\S|[\p{M}\x{1F3FB}-\x{1F3FF}])*"
)
RUNS = (
    rf" ?[\p{{L}}\p{{M}}][\p{{L}}\p{{M}}\p{{N}}'’\x{{200C}}\x{{200D}}]*|\p{{N}}\p{{M}}*| ?{SIGN}|\s"
)
ALWAYS = " \n.,"
# So low that bytes are the last resort, and the next to last a piece that may end inside a cluster.
BYTE_SCORE, OPEN_END_SCORE = -1000.0, -100.0
OPEN_END = regex.compile(r"[\p{InCB=Linker}\u200d]$")
# Any word may start a sentence. Its capital piece counts as this share of its small one.
CAPITAL_SHARE = 0.25
GUARD = "▁"
ROLES = ("bos", "eos", "unk", "pad", "sep", "cls", "mask")


def tokenizer_json(
    segmented: list[str],
    weights: list[float],
    size: int,
    special: Sequence[str] = (),
    is_turkic: bool = False,
) -> bytes:
    """From each word's `morph morph`. A piece that starts a word has a space before it."""
    first = list(dict.fromkeys([UNKNOWN_PIECE, *special]))
    if size < (smallest := SMALLEST + len(first) - 1):
        raise DistmorphError(f"--vocab-size must be at least {smallest}: 256 pieces are bytes.")
    morphs = Counter[str]()
    for line, weight in zip(segmented, weights, strict=True):
        start, *rest = _whole_clusters(line.split(" "))
        for morph in (" " + start, *rest):
            morphs[morph] += weight  # type: ignore[assignment]
    _add_capitals(morphs, is_turkic)
    counts = _pieces(morphs, size - len(BYTES) - len(first), reserved=first)
    total = sum(counts.values())
    pieces = [
        [piece, math.log(count / total) + OPEN_END_SCORE * bool(OPEN_END.search(piece))]
        for piece, count in counts.most_common()
    ]
    vocabulary = [*([piece, BYTE_SCORE] for piece in (*first, *BYTES)), *pieces]
    strip = {"type": "Strip", "content": " ", "start": 1, "stop": 0}
    content: dict[str, object] = {
        "version": "1.0",
        "truncation": None,
        "padding": None,
        "added_tokens": [
            _added_token(first.index(token), token) for token in dict.fromkeys(special)
        ],
        "normalizer": _normalizer(),
        "pre_tokenizer": _pre_tokenizer(),
        "post_processor": None,
        "decoder": {
            "type": "Sequence",
            "decoders": [{"type": "ByteFallback"}, {"type": "Fuse"}, strip],
        },
        "model": {"type": "Unigram", "unk_id": 0, "vocab": vocabulary, "byte_fallback": True},
    }
    return json.dumps(content, ensure_ascii=False).encode()


def _normalizer() -> dict[str, object]:
    """A text's first word gets a space, as the others have. One after a special token must not.

    Only `Metaspace` tells the two apart, and it adds no space where there is one. So a guard stands
    before that one meanwhile, and before a real guard.
    """
    steps = [
        {"type": "Replace", "pattern": {"Regex": rf"\A{start}"}, "content": GUARD + start}
        for start in (GUARD, " ")
    ]
    return {"type": "Sequence", "normalizers": steps}


def _pre_tokenizer() -> dict[str, object]:
    steps = [
        {"type": "Metaspace", "replacement": " ", "prepend_scheme": "first", "split": False},
        _split(rf"\A{GUARD}|(?<=\A ){GUARD}", "Removed"),
        _split(RUNS, "Isolated"),
    ]
    return {"type": "Sequence", "pretokenizers": steps}


def _split(pattern: str, behavior: str) -> dict[str, object]:
    return {"type": "Split", "pattern": {"Regex": pattern}, "behavior": behavior, "invert": False}


def _add_capitals(morphs: Counter[str], is_turkic: bool) -> None:
    """Many lists have only small letters, and a text has not."""
    for morph, count in list(morphs.items()):
        if morph.startswith(" ") and morph[1:2].islower():
            first = "İ" if is_turkic and morph[1] == "i" else morph[1].title()
            capital = " " + first + morph[2:]
            morphs[capital] = max(morphs[capital], CAPITAL_SHARE * count)  # type: ignore[assignment]


def special_tokens(given: Sequence[str]) -> list[tuple[str | None, str]]:
    """From `ROLE=TOKEN` or `TOKEN`, each token with its role if it has one."""
    tokens = []
    for item in given:
        named = re.fullmatch(rf"({'|'.join(ROLES)})(?:_token)?=(.*)", item, re.DOTALL)
        role, token = (named[1], named[2]) if named else (None, item)
        if not token.strip() or token in BYTES or re.match(r"[a-z_]+=", token):
            raise DistmorphError(
                f"--special-token takes TOKEN or ROLE=TOKEN, not {item!r}. The roles: "
                f"{', '.join(ROLES)}."
            )
        tokens.append((role, token))
    return tokens


def tokenizer_config(tokens: list[tuple[str | None, str]]) -> bytes:
    """What `transformers.AutoTokenizer` needs beside a `tokenizer.json`."""
    config = {
        "tokenizer_class": "PreTrainedTokenizerFast",
        "clean_up_tokenization_spaces": False,
        "additional_special_tokens": [token for role, token in tokens if role is None],
        **{f"{role}_token": token for role, token in tokens if role},
    }
    return json.dumps(config, ensure_ascii=False, indent=2).encode()


def _added_token(number: int, token: str) -> dict[str, object]:
    flags = dict.fromkeys(("single_word", "lstrip", "rstrip", "normalized"), False)
    return {"id": number, "content": token, **flags, "special": True}


def _clusters(text: str) -> list[str]:
    return list(text) if text.isascii() else regex.findall(r"\X", text)


def _whole_clusters(morphs: list[str]) -> list[str]:
    """Without the cuts that `data.cut_vowel_signs` lets a model make inside a cluster."""
    word = "".join(morphs)
    edges = set(accumulate(map(len, morphs))) & set(accumulate(map(len, _clusters(word))))
    return [word[start:end] for start, end in pairwise([0, *sorted(edges)])]


def _pieces(morphs: Counter[str], size: int, reserved: list[str]) -> Counter[str]:
    """The commonest clusters, then the commonest morphs.

    The other morphs are spelled with these.
    """
    letters = Counter[str]()
    for morph, count in morphs.items():
        for letter in _clusters(morph):
            letters[letter] += count
    common = dict.fromkeys([*ALWAYS, *(letter for letter, _ in letters.most_common(size // 2))])
    longer = [
        morph for morph, _ in morphs.most_common() if morph not in common and "<" not in morph
    ]
    kept = Counter(
        {
            piece: morphs[piece] + 1
            for piece in [x for x in (*common, *longer) if x not in reserved][:size]
        }
    )
    total = morphs.total()
    costs = {piece: math.log(total / count) for piece, count in kept.items()}
    for morph in [morph for morph in morphs if morph not in kept]:
        for piece in _cheapest(_clusters(morph), costs):
            kept[piece] += morphs[morph]
    return kept


def _cheapest(clusters: list[str], costs: dict[str, float]) -> list[str]:
    best: list[tuple[float, list[str]]] = [(0.0, [])]
    for end in range(1, len(clusters) + 1):
        options = [(best[-1][0] - BYTE_SCORE, best[-1][1])]
        for start, (cost, pieces) in enumerate(best):
            if (piece := "".join(clusters[start:end])) in costs:
                options.append((cost + costs[piece], [*pieces, piece]))
        best.append(min(options))
    return best[-1][1]
