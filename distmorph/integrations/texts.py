"""Train on the texts that a pipeline is given, and stem them."""

from collections.abc import Iterable, Mapping
from typing import Any

from distmorph.api.segmenter import Segmenter
from distmorph.api.training import fit
from distmorph.base import flatten
from distmorph.models.decoder_abilities import Roles
from distmorph.runs.configure import resolve
from distmorph.runs.in_memory import count_words
from distmorph.segmentation.texts import stemmer
from distmorph.words.rewriting import TextRewriter


def fit_to_texts(
    texts: Iterable[str], settings: Mapping[str, Any] | None, seed: int | None = None
) -> Segmenter:
    """Case is folded unless the settings say otherwise. A lone word is a text too."""
    chosen = {"data.case": "fold"} | flatten(settings or {})
    return fit(count_words(texts, resolve(chosen).data), settings=chosen, seed=seed)


def stemmer_of(model: Segmenter) -> TextRewriter:
    """Also for a model that has no roles of its own, such as `mdl`."""
    analyser = model.analyser
    lacks_roles = analyser.trained.follows_chains and not analyser.can(Roles)
    return stemmer(analyser, find=analyser.morph_roles if lacks_roles else None)
