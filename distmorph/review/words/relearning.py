"""Learn again and cut a fixed list of words again, in a fraction of a second.

What the learner sees of each gap does not depend on the labels, so it is read only once.
"""

import numpy as np
import pyarrow as pa

from distmorph.segmentation.analyser import Analyser, written_cuts
from distmorph.segmentation.labels.features import in_batches
from distmorph.segmentation.learning import learn_labels, modelled_pieces, spread_over_words
from distmorph.segmentation.lexicon.morph_roles import MorphRoles
from distmorph.segmentation.roles import letter_roles
from distmorph.words.analyses import Annotations, Segmentations


class Relearner:
    def __init__(self, model: Analyser, words: pa.Array) -> None:
        self.model, self.words, self.spelled = model, words, model.spell(words)
        pieces, _ = modelled_pieces(model.trained, self.spelled.words)
        boundaries = model.boundaries
        self.uncorrected = boundaries.uncorrected(pieces)
        batches = in_batches(pieces, self.uncorrected)
        self.features = [boundaries.learner.features(*batch) for batch in batches]

    def learn(self, answers: Segmentations) -> Analyser:
        if not answers:
            return self.model
        return self.model.with_labels(learn_labels(self.model.boundaries, Annotations.of(answers)))

    def analyse(self, model: Analyser) -> tuple[np.ndarray, np.ndarray]:
        """For each code point of the words, whether a cut follows it, and its role."""
        of_pieces, spelled = self.uncorrected, self.spelled
        if corrections := model.trained.corrections:
            of_pieces = np.concatenate([batch.predict(corrections) for batch in self.features])
        probabilities = spread_over_words(model.trained, spelled.words, of_pieces)
        model.boundaries.impose(spelled.words, probabilities, written_cuts(self.words, spelled))
        cuts = probabilities > 0.5
        roles = letter_roles(self._find_roles, spelled.words, cuts, by_pieces=True)
        return spelled.spread(cuts), spelled.repeat(roles)

    def _find_roles(self, segmented: pa.Array) -> np.ndarray:
        weights = self.model.trained.lexicon_weights["roles"]
        return MorphRoles(segmented, self.model.bits_a_letter, weights)(segmented)
