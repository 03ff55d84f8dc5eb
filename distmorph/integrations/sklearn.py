"""A scikit-learn transformer. Install it with `pip install distmorph[sklearn]`."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from distmorph.api.loading import load
from distmorph.api.segmenter import Segmenter
from distmorph.base import DistmorphError
from distmorph.formats.files.streams import Source
from distmorph.integrations.texts import fit_to_texts, stemmer_of
from distmorph.segmentation.texts import boundary_marker
from distmorph.words.strings import require_texts

__all__ = ["MorphTransformer"]

OUTPUTS = ("terms", "morphs", "stems")


class _InvalidValue(DistmorphError, ValueError):
    """scikit-learn's tools expect a ValueError."""


class MorphTransformer(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Rewrite texts as terms, morphs or stems, for a vectorizer to count.

    Parameters
    ----------
    output : {"terms", "morphs", "stems"}
        What stands in each word's place: see `Segmenter.terms`, `segment_text` and `stem_text`.
    model : path or Segmenter, optional
        A trained model, or what `distmorph.load` takes. By default, `fit` trains one on the texts,
        with their case folded.
    protected : list of str, optional
        Words that the terms leave whole.
    settings : mapping, optional
        For training, as `distmorph.fit` takes them.
    random_state : int, RandomState or None
        The seed of training.

    Attributes
    ----------
    model_ : Segmenter
        The model that `fit` trained or loaded.

    Examples
    --------
    >>> from distmorph.integrations.sklearn import MorphTransformer
    >>> MorphTransformer("morphs", model="runs/english").fit_transform(["They walked home."])
    ['They walk ed home.']
    """

    def __init__(
        self,
        output: str = "terms",
        *,
        model: Source | Segmenter | None = None,
        protected: Iterable[str] | None = None,
        settings: Mapping[str, Any] | None = None,
        random_state: Any = 0,
    ) -> None:
        self.output, self.model, self.protected = output, model, protected
        self.settings, self.random_state = settings, random_state

    def fit(self, X: Iterable[str], y: object = None) -> Self:
        """Train on the texts `X`, or load the model that was given. `y` is ignored."""
        texts = self._checked(X)
        if self.protected is not None and self.output != "terms":  # as a grid search may ask
            warnings.warn("protected is used only with output='terms'.", stacklevel=2)
        if self.model is None:
            self.model_ = fit_to_texts(texts, self.settings, self._seed())
        else:
            self.model_ = self.model if isinstance(self.model, Segmenter) else load(self.model)
        return self

    def transform(self, X: Iterable[str]) -> list[str]:
        """Give one string for each of the texts `X`."""
        check_is_fitted(self)
        texts = self._checked(X)
        if self.output == "terms":
            return list(map(" ".join, self.model_.terms_all(texts, self.protected)))
        if self.output == "stems":
            return stemmer_of(self.model_).rewrite_all(texts)
        return boundary_marker(self.model_.analyser, " ").rewrite_all(texts)

    def fit_transform(self, X: Iterable[str], y: object = None) -> list[str]:
        """As `fit` and then `transform`. `X` may be a generator."""
        texts = self._checked(X)
        return self.fit(texts).transform(texts)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Give the name of the one column, so that a pipeline can name its own."""
        check_is_fitted(self)
        return np.asarray(["text"] if input_features is None else input_features, object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        tags.transformer_tags.preserves_dtype = []
        return tags

    def _checked(self, texts: object) -> list[str]:
        if self.output not in OUTPUTS:
            raise _InvalidValue(f"output must be one of {', '.join(OUTPUTS)}, not {self.output!r}.")
        if self.settings and self.model is not None:
            raise _InvalidValue("settings are for training, and a trained model was given.")
        try:
            return require_texts(texts)
        except DistmorphError as error:
            raise _InvalidValue(str(error)) from None

    def _seed(self) -> int:
        if isinstance(self.random_state, int | np.integer):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))
