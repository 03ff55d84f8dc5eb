"""Reading files: time and memory should follow their size, or their distinct words."""

import json
import random
from itertools import product

from measure import DISTMORPH, measure


def _sentences(bench):
    words, rng = bench.words("eng-50k").read_text().split()[1::2], random.Random(0)
    words = [word for word in words if word.isalpha()]
    while True:
        yield rng.choices(words, k=20)


def _as_json(words):
    return json.dumps({"id": 1, "text": " ".join(words)}) + "\n"


def _as_flextext(words):
    item = '<item type="txt" lang="en">{}</item>'.format
    morphs = (f"<morphemes><morph>{item(word)}</morph></morphemes>" for word in words)
    elements = (
        f"<word>{item(word)}{own}</word>\n" for word, own in zip(words, morphs, strict=True)
    )
    return f"<phrase><words>{''.join(elements)}</words></phrase>"


def growth(bench):
    kinds = {
        "JSON Lines": ("", _as_json, ""),
        "FLEx XML": ("<document>", _as_flextext, "</document>"),
    }
    for (name, (head, write, tail)), megabytes in product(kinds.items(), (10, 100)):
        path, sentences = bench.scratch / "file", _sentences(bench)
        with path.open("w") as file:
            size = file.write(head)
            while size < megabytes * 10**6:
                size += file.write(write(next(sentences)))
            file.write(tail)
        command = [*DISTMORPH, "inspect", path]
        seconds, peak = measure(command)[0], measure(command, watch_memory=True)[1]
        yield {"format": name, "MB": megabytes, "s": f"{seconds:.1f}", "peak MB": peak}
