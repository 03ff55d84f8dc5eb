"""A spaCy component. Install it with `pip install distmorph[spacy]`.

spaCy imports this module in every program, so the rest of distmorph is imported only on use.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.training import Example
from spacy.util import minibatch

import distmorph

if TYPE_CHECKING:
    from distmorph.api.segmenter import Segmenter
    from distmorph.words.rewriting import TextRewriter

__all__ = ["MorphComponent"]

MODEL_FILE = "model.arrow"
NO_MODEL = (
    "The distmorph component has no model. Name one in its config, as {'model': 'wordfreq:en'}, or "
    "train one with nlp.initialize."
)


class MorphComponent:
    """Set each token's `_.morphs`, a list of strings, and its `_.stem`.

    Add it with `nlp.add_pipe("distmorph", config={"model": ...})`, where the model is what
    `distmorph.load` takes. With no model, `nlp.initialize` trains one on its examples' texts.
    It is saved inside the pipeline. A token that is no word is its own one morph, and its stem.

    Attributes
    ----------
    segmenter : Segmenter
        The model. It can be set too, as to one from `distmorph.fit`.

    Examples
    --------
    >>> import spacy
    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("distmorph", config={"model": "runs/english"})
    >>> [(token._.morphs, token._.stem) for token in nlp("Rebuilding!")]
    [(['Re', 'build', 'ing'], 'build'), (['!'], '!')]
    """

    def __init__(self, location: str | None = None) -> None:
        self._location = location
        self._segmenter: Segmenter | None = None
        self._stemmer: TextRewriter | None = None
        _add_extensions()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_stemmer": None}

    @property
    def segmenter(self) -> "Segmenter":
        """Loaded only now, since a saved pipeline has its own, and its config's may be gone.

        It is not called `model`, which spaCy reads while it builds a pipeline.
        """
        if self._segmenter is None:
            if self._location is None:
                raise distmorph.DistmorphError(NO_MODEL)
            self._segmenter = distmorph.load(self._location)
        return self._segmenter

    @segmenter.setter
    def segmenter(self, segmenter: "Segmenter") -> None:
        self._segmenter, self._stemmer = segmenter, None

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for batch in minibatch(docs, batch_size):
            self._annotate(batch)
            yield from batch

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        settings: dict[str, Any] | None = None,
    ) -> None:
        from distmorph.integrations.texts import fit_to_texts

        if self._has_model():
            return
        # Without examples, spaCy makes up one of three letters.
        words = [token.text for example in get_examples() for token in example.predicted]
        if words == ["x", "y", "z"]:
            raise distmorph.DistmorphError(NO_MODEL + " That needs examples.")
        self.segmenter = fit_to_texts(words, settings)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        from distmorph.storage.model_file import encode_model

        return encode_model(self.segmenter.analyser.trained) if self._has_model() else b""

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        from distmorph.api.loading import front_of
        from distmorph.storage.model_file import decode_model

        if data:
            self.segmenter = front_of(decode_model(data, "The pipeline's model"))
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        Path(path, MODEL_FILE).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        return self.from_bytes(Path(path, MODEL_FILE).read_bytes())

    def _has_model(self) -> bool:
        return self._segmenter is not None or self._location is not None

    def _annotate(self, docs: list[Doc]) -> None:
        _add_extensions()  # a process that got this component as a pickle has none yet
        texts = {token.text for doc in docs for token in doc}
        found = self._analyse([text for text in texts if text.split() == [text]])
        for doc in docs:
            for token in doc:
                morphs, stem = found.get(token.text, ([token.text], token.text))
                token._.morphs, token._.stem = list(morphs), stem

    def _analyse(self, words: list[str]) -> dict[str, tuple[list[str], str]]:
        """As running text, whose words the model remembers, and whose addresses it leaves whole."""
        from distmorph.integrations.texts import stemmer_of

        if self._stemmer is None:
            self._stemmer = stemmer_of(self.segmenter)
        text = "\n".join(words)
        morphs = (line.split(" ") for line in self.segmenter.segment_text(text, " ").split("\n"))
        stems = self._stemmer(text).split("\n")
        return dict(zip(words, zip(morphs, stems, strict=True), strict=False))


def _add_extensions() -> None:
    for name in ("morphs", "stem"):
        if not Token.has_extension(name):
            Token.set_extension(name, default=None)


@Language.factory(
    "distmorph", default_config={"model": None}, assigns=["token._.morphs", "token._.stem"]
)
def make_component(nlp: Language, name: str, model: str | None) -> MorphComponent:
    return MorphComponent(model)
