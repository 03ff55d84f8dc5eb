"""What a user should know about a word list before a model is trained on it."""

import pyarrow.compute as pc

from distmorph.words.settings import WordSettings
from distmorph.words.word_list import WordList

FEWEST_WORDS = 100
# Devanagari to Sinhala, whose vowel signs are marks that cling to a consonant.
INDIC_MARK = r"[\x{900}-\x{DFF}]\pM"


def advice_on_words(word_list: WordList, settings: WordSettings) -> list[str]:
    words, advice = word_list.words, []
    if len(words) < FEWEST_WORDS:
        advice.append(
            f"The list is too small to learn from: it has {len(words)} words. Morphs are found by "
            "recurring, which takes some hundreds of words, and better thousands."
        )
    has_marks = pc.mean(pc.match_substring_regex(words[:5000], INDIC_MARK)).as_py()
    if has_marks > 0.2 and not settings.cut_vowel_signs:
        advice.append(
            "The words have vowel signs, and no cut will fall between one and its consonant. If "
            "suffixes in this language can start with a vowel, set data.cut_vowel_signs=true."
        )
    return advice
