"""A trained model, as programs use it."""

from collections.abc import Iterable, Mapping
from typing import Any

from distmorph.base import DistmorphError, flatten, log
from distmorph.evaluation.estimate import estimate_scores
from distmorph.formats.analyses import GivenSegmentations, read_segmentations, segmentations_of
from distmorph.formats.files.streams import Source, require_path, take_source
from distmorph.formats.settings import DataSettings
from distmorph.formats.validation import data_settings
from distmorph.segmentation import columns
from distmorph.segmentation.analyser import Analyser
from distmorph.segmentation.granularity import USUAL
from distmorph.segmentation.learning import learn_labels
from distmorph.segmentation.terms import TermFinders
from distmorph.segmentation.texts import MARKER, boundary_marker, stemmer
from distmorph.storage.model_file import decode_model, encode_model
from distmorph.storage.model_folder import save_model
from distmorph.storage.run_directory import RunDirectory
from distmorph.words.analyses import Annotations, Segmentations
from distmorph.words.rewriting import TextRewriter
from distmorph.words.strings import as_words, require_texts

MANY_GUESSES = 100


class Segmenter:
    """A trained model, which splits words, seen in training or not. Get one from `load`.

    Start with `segment`, `segment_text` for running text, or `terms` for search. `roles`,
    `morphemes`, `family` and `probabilities` say more of a word, and `learn` makes a better model
    from analysed words. Words are taken as they are, and only `terms` normalises them. A model can
    be pickled.

    Examples
    --------
    >>> model = distmorph.load("runs/english")
    >>> model.segment("rebuilding")
    ['re', 'build', 'ing']
    """

    def __init__(self, analyser: Analyser, origin: str | None = None) -> None:
        self._origin = origin  # where it was loaded from, which may have its words' counts
        self.analyser = analyser  # does the work, and is no part of the public API
        self._rewriters: dict[tuple[str | None, str | None, float], TextRewriter] = {}
        self._by_granularity: dict[float, Analyser] = {USUAL: analyser}
        self._term_finder = TermFinders(analyser)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the stored form, so that a pickle is small, and the same before and after use."""
        return _unpickle, (type(self), encode_model(self.analyser.trained))

    def segment(self, word: str, *, granularity: float = USUAL) -> list[str]:
        """Split a word into its morphs.

        Parameters
        ----------
        word : str
            A word, seen in training or not.
        granularity : float
            From 0, the surest cuts alone, to 1, down to roots. The usual cut is 0.5.

        Returns
        -------
        list of str
            The morphs, which spell the word.

        Raises
        ------
        DistmorphError
            If a word is empty or holds a space, or the granularity is out of range.

        Examples
        --------
        >>> model.segment("rebuilding")
        ['re', 'build', 'ing']
        """
        return self._at(granularity).segment_word(word)

    def segment_all(self, words: Iterable[str], *, granularity: float = USUAL) -> list[list[str]]:
        """Split many words. This is faster than a call of `segment` for each.

        Parameters
        ----------
        words : iterable of str
            Words, seen in training or not.
        granularity : float
            From 0, the surest cuts alone, to 1, down to roots. The usual cut is 0.5.

        Returns
        -------
        list of list of str
            The morphs of each word.

        Raises
        ------
        DistmorphError
            If a word is empty or holds a space, or the granularity is out of range.

        Examples
        --------
        >>> model.segment_all(["walked", "teachers"])
        [['walk', 'ed'], ['teach', 'er', 's']]
        """
        lines = self._at(granularity).segment(as_words(words)).to_pylist()
        return [line.split(" ") for line in lines]

    def segment_text(
        self,
        text: str,
        marker: str = MARKER,
        protect: str | None = None,
        *,
        granularity: float = USUAL,
    ) -> str:
        """Mark the boundaries in running text.

        Parameters
        ----------
        text : str
            Running text.
        marker : str
            What is inserted at each boundary.
        protect : str, optional
            A regular expression whose matches stay whole. `"tags"` stands for one that keeps
            markup and placeholders.
        granularity : float
            From 0, the surest cuts alone, to 1, down to roots. The usual cut is 0.5.

        Returns
        -------
        str
            The marked text. Removing the markers gives the text back.

        Raises
        ------
        DistmorphError
            If the marker is empty, holds a newline, or could not be removed again.

        Examples
        --------
        >>> model.segment_text("They walked home.")
        'They walk@@ ed home.'
        """
        return self._rewriter(marker, protect, granularity)(text)

    def stem_text(
        self, text: str, protect: str | None = None, *, granularity: float = USUAL
    ) -> str:
        """Replace each word of running text by its stem.

        Parameters
        ----------
        text : str
            Running text.
        protect : str, optional
            A regular expression whose matches stay whole. `"tags"` stands for one that keeps
            markup and placeholders.
        granularity : float
            From 0, the surest cuts alone, to 1, down to roots. The usual cut is 0.5.

        Returns
        -------
        str
            The text of stems. Each runs from its word's first stem morph to its last.

        Raises
        ------
        DistmorphError
            If the model has no roles for its morphs: see `roles`.

        Examples
        --------
        >>> model.stem_text("They walked home.")
        'They walk home.'
        """
        return self._rewriter(None, protect, granularity)(text)

    def terms(self, text: str, protected: Iterable[str] | None = None) -> list[str]:
        """Give the terms under which to index a text, or to look a query up.

        Parameters
        ----------
        text : str
            A document or a query.
        protected : iterable of str, optional
            Words that are left whole, in any case. They may hold signs, as `C++` does.

        Returns
        -------
        list of str
            Up to three for each word, in small letters: its family, its stems, and its first
            letters. A term may come twice, and should then count twice.

        Raises
        ------
        DistmorphError
            If the text is no string, or a protected word is empty or holds a space.

        Examples
        --------
        >>> model.terms("Yearbooks of 1984")
        ['yearbook', 'year', 'book', 'of', 'of', '1984', '1984']
        >>> model.terms("Windows", protected=["windows"])
        ['windows']
        """
        return self._term_finder(protected)(text)

    def terms_all(
        self, texts: Iterable[str], protected: Iterable[str] | None = None
    ) -> list[list[str]]:
        """Give the terms of many texts. With new words, this is faster than a call for each.

        Parameters
        ----------
        texts : iterable of str
            Documents or queries.
        protected : iterable of str, optional
            As for `terms`.

        Returns
        -------
        list of list of str
            The terms of each text.

        Raises
        ------
        DistmorphError
            If a text is no string, or a protected word is empty or holds a space.

        Examples
        --------
        >>> model.terms_all(["walks", "Walking"])
        [['walk', 'walk', 'walks'], ['walk', 'walk', 'walki']]
        """
        return self._term_finder(protected).of_all(require_texts(texts))

    def probabilities(self, word: str) -> list[float]:
        """Give the probability of a boundary at each gap of a word.

        Parameters
        ----------
        word : str
            A word, seen in training or not.

        Returns
        -------
        list of float
            One after each character but the last. `segment` cuts where it is above 0.5.

        Raises
        ------
        DistmorphError
            If a word is empty, or holds a space.

        Examples
        --------
        >>> [round(p) for p in model.probabilities("walked")]
        [0, 0, 0, 1, 0]
        """
        return self.analyser.probabilities(as_words([word]))[:-1].tolist()

    def nbest(self, word: str, count: int) -> list[tuple[list[str], float | None]]:
        """Give the best few segmentations of a word.

        Parameters
        ----------
        word : str
            A word, seen in training or not.
        count : int
            The most to give, from 1 to 1,000.

        Returns
        -------
        list of (list of str, float or None)
            The morphs and their cost in nats, cheapest first. A word of over 62 letters has one
            segmentation, with no cost.

        Raises
        ------
        DistmorphError
            If the word is empty or holds a space, or the count is out of range.

        Examples
        --------
        >>> (best, cost), (_, next_cost) = model.nbest("walked", 2)
        >>> best, cost < next_cost
        (['walk', 'ed'], True)
        """
        rows = self.analyser.rank(as_words([word]), count).to_pylist()
        return [(row["morphs"].split(" "), row["cost"]) for row in rows]

    def roles(self, word: str, *, granularity: float = USUAL) -> list[tuple[str, str]]:
        """Name each morph of a word: `prefix`, `stem`, `suffix` or `hyphen`.

        Parameters
        ----------
        word : str
            A word, seen in training or not.
        granularity : float
            From 0, the surest cuts alone, to 1, down to roots. The usual cut is 0.5.

        Returns
        -------
        list of (str, str)
            Each morph with its role.

        Raises
        ------
        DistmorphError
            If the model has no roles: `paradigms`, and `mdl` until it has learned from labels.

        Examples
        --------
        >>> model.roles("rebuilding")
        [('re', 'prefix'), ('build', 'stem'), ('ing', 'suffix')]
        """
        (names,) = columns.fill_column(columns.role_column, self._at(granularity), [word])
        return list(zip(self.segment(word, granularity=granularity), names.split(" "), strict=True))

    def morphemes(self, word: str) -> list[str]:
        """Label each morph of a word, so that the allomorphs of a morpheme share a label.

        Parameters
        ----------
        word : str
            A word, seen in training or not.

        Returns
        -------
        list of str
            A label for each morph but a hyphen. It is the spelling of one of the allomorphs.

        Raises
        ------
        DistmorphError
            If a word is empty, or holds a space.

        Examples
        --------
        >>> model.morphemes("walked")
        ['walk', 'ed']
        """
        return columns.fill_column(columns.morpheme_column, self.analyser, [word])[0].split(" ")

    def family(self, word: str) -> str:
        """Give the label that the inflected forms of one word share.

        Parameters
        ----------
        word : str
            A word, seen in training or not.

        Returns
        -------
        str
            The family's stem.

        Raises
        ------
        DistmorphError
            If a word is empty, or holds a space.

        Examples
        --------
        >>> model.family("walked"), model.family("walking")
        ('walk', 'walk')
        """
        return columns.fill_column(columns.family_column, self.analyser, [word])[0]

    def learn(
        self, labels: Source | GivenSegmentations, settings: Mapping[str, Any] | None = None
    ) -> "Segmenter":
        """Learn from analysed words, with no sampling. This model stays as it is.

        Parameters
        ----------
        labels : path or mapping
            A file of analyses, or a mapping from each word to its morphs.
        settings : mapping, optional
            The `data.*` settings for reading the file, as the manual's page Settings lists them.

        Returns
        -------
        Segmenter
            A new model. It gives the labelled words back as they are, and cuts others like them.

        Raises
        ------
        DistmorphError
            If the labels cannot be read, or there are none.

        Examples
        --------
        >>> better = model.learn({"butter": ["butter"], "warmth": ["warm", "th"]})
        >>> better.segment("warmth")
        ['warm', 'th']
        """
        if isinstance(labels, Mapping):
            as_words(labels)  # refuses what is no word
            analyses = segmentations_of(labels, False)
        else:
            require_path(labels, "The labels", "a mapping from words to their morphs")
            analyses = read_segmentations(take_source(labels), self._data_settings(settings or {}))
        if not analyses:
            raise DistmorphError("There are no labels to learn from.")
        self._warn_of_guesses(analyses)
        trained = learn_labels(self.analyser.boundaries, Annotations.of(analyses))
        return Segmenter(self.analyser.with_labels(trained), self._origin)

    def estimate(self) -> dict[str, float | None] | None:
        """Estimate the scores on unlabelled words, by cross-validation over the labels.

        Returns
        -------
        dict or None
            BPR's `precision`, `recall` and `f1`. None if the model has under 20 labels.

        Examples
        --------
        >>> stems = "walk talk jump look play call work help turn open".split()
        >>> labels = {stem + end: [stem, end] for stem in stems for end in ("ed", "ing")}
        >>> model.learn(labels).estimate()["f1"] > 0.9
        True
        """
        return estimate_scores(self.analyser)

    def save(self, folder: Source) -> None:
        """Write a new folder that `load` and the commands take as a model.

        Parameters
        ----------
        folder : path
            A folder or URI that holds no model yet.

        Raises
        ------
        DistmorphError
            If a file would be overwritten, or cannot be written.

        Examples
        --------
        >>> model.save("copy")
        >>> distmorph.load("copy").segment("walked")
        ['walk', 'ed']
        """
        origin = RunDirectory(self._origin) if self._origin else None
        save_model(self.analyser.trained, RunDirectory(take_source(folder)), origin)

    def paradigms(self, size: int | None = None) -> list[dict[str, Any]]:
        """List the first chain's inflection classes, or its trees.

        Parameters
        ----------
        size : int, optional
            For `forest`: give the largest subtrees of at most so many words.

        Returns
        -------
        list of dict
            Each with its `size`, and the counts of its `stems` and `suffixes`.

        Raises
        ------
        DistmorphError
            For `nested` and `mdl`, which have neither.

        Examples
        --------
        >>> classes = distmorph.load("runs/classes").paradigms()
        >>> sorted(classes[0])
        ['class', 'size', 'stems', 'suffixes']
        """
        return self.analyser.paradigms(size)

    def word_probabilities(self, words: Iterable[str]) -> list[float]:
        """Give the probability that the next token is each of these words.

        Parameters
        ----------
        words : iterable of str
            Words, seen in training or not.

        Returns
        -------
        list of float
            One for each word, averaged over the chains. It is 0 if the model cannot make it.

        Raises
        ------
        DistmorphError
            Unless the model is `multinomial`, `pitman-yor`, `lognormal` or `bootstrap`.

        Examples
        --------
        >>> seen, unseen = distmorph.load("runs/classes").word_probabilities(["walk", "qzx"])
        >>> seen > unseen
        True
        """
        return self.analyser.word_probabilities(as_words(words)).tolist()

    def _warn_of_guesses(self, analyses: Segmentations) -> None:
        guesses = zip(self.segment_all(analyses), analyses.values(), strict=True)
        same = sum(guess in given for guess, given in guesses)
        if same >= max(MANY_GUESSES, 0.9 * len(analyses)):
            log.warning(
                "%d of the %d labels are what the model gives already. If they are its own "
                "guesses, as in an export, keep only the words that were checked: guesses would be "
                "fixed as they are, and inflate the estimate.",
                same,
                len(analyses),
            )

    def _data_settings(self, given: Mapping[str, Any]) -> DataSettings:
        letters = self.analyser.trained.letters
        of_model = {"symbols": letters.symbols, "phonemes": letters.phonemes}
        settings = data_settings(flatten(given), of_model)
        for name in sorted({"cut_vowel_signs", "cut_length_marks"} & settings.model_fields_set):
            if getattr(settings, name) != getattr(letters, name):
                log.warning("data.%s changes nothing here: give it when training the model.", name)
        return settings

    def _at(self, granularity: float) -> Analyser:
        try:
            return self._by_granularity[granularity]
        except (KeyError, TypeError):
            analyser = self._by_granularity[granularity] = self.analyser.at(granularity)
            return analyser

    def _rewriter(
        self, marker: str | None, protect: str | None, granularity: float
    ) -> TextRewriter:
        """It gives stems if there is no marker. Each is kept, since it remembers its words."""
        analyser, key = self._at(granularity), (marker, protect, granularity)
        if key not in self._rewriters:
            patterns = [protect] if protect else []
            self._rewriters[key] = (
                stemmer(analyser, patterns)
                if marker is None
                else boundary_marker(analyser, marker, patterns)
            )
        return self._rewriters[key]


def _unpickle(kind: type[Segmenter], stored: bytes) -> Segmenter:
    return kind(Analyser(decode_model(stored, "The pickled model")))
