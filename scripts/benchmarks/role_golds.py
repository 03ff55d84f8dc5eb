"""For each language, the roles that its gold gives to the (start, end) spans of some words."""

import re

from languages import CHALLENGE, Language, find_all_languages

from distmorph.formats.files.text_file import read_text
from distmorph.formats.sentences import read_sentences
from distmorph.formats.settings import DataSettings

AFFIX = re.compile(r"^\+|_(s|p|e|CLI|PFX)$")
PREFIX = re.compile(r"_(p|PFX)$")
PART_OF_SPEECH = re.compile(r"_[A-Z/]+$")
LEXICAL_GLOSS = re.compile(r"(?:^|[._ ])[^\W\d_A-Z]{3}")


def role_golds(data):
    golds = {}
    for language in find_all_languages(data):
        glossed = data / "interlinear" / language.name / "train.txt"
        if language.name in CHALLENGE:
            golds[language] = _from_challenge(language.gold_file)
        elif glossed.exists():
            golds[language] = _from_glosses(glossed)
    labels = data / "gold" / "goldstd_combined.labels.ger"
    if labels.exists():
        german = Language("german-50k", data / "wordlists" / "ger-50k.txt", labels)
        golds[german] = _from_labels(labels)
    return golds


def _from_challenge(file):
    roles = {}
    for line in read_text(file).splitlines():
        word, analyses = line.split("\t")
        for analysis in analyses.split(", "):
            start, has_stem = 0, False
            for morph in analysis.split():
                surface, label = re.split(r"(?<!\\):", morph, maxsplit=1)
                end = start + len(surface.replace("\\:", ":").strip("~"))
                role = _role(label, has_stem)
                if end > start and surface != "-":
                    roles.setdefault(word, {}).setdefault((start, end), set()).add(role)
                    has_stem |= role == "stem"
                start = end
    return roles


def _role(label, has_stem):
    """A bare label is a stem at first. Later on it is a derivational suffix, as in Turkish."""
    if AFFIX.search(label):
        return "suffix" if has_stem and not PREFIX.search(label) else "prefix"
    return "stem" if PART_OF_SPEECH.search(label) or not has_stem else "suffix"


def _from_labels(file):
    """This gold has no cuts. A word counts if it spells its labels, with suffixes in the gaps."""
    roles = {}
    for line in read_text(file).splitlines():
        word, analyses = line.split("\t")
        labels = [label for label in analyses.split(", ")[0].split() if not label.startswith("+")]
        spellings = (re.escape(label.partition("_")[0]) for label in labels)
        if match := re.fullmatch("".join(f"({x})(.*?)" for x in spellings), word):
            spans, has_stem = roles.setdefault(word, {}), False
            for index, label in enumerate(labels):
                is_stem = bool(PART_OF_SPEECH.search(label))
                role = "stem" if is_stem else "suffix" if has_stem else "prefix"
                spans[match.span(2 * index + 1)] = {role}
                has_stem |= is_stem
                if has_stem:
                    spans[match.span(2 * index + 2)] = {"suffix"}
    return roles


def _from_glosses(file):
    """A morph is a stem if its gloss has a word in small letters. Words with none are left out."""
    roles = {}
    for sentence in read_sentences([str(file)], DataSettings()):
        for token in sentence.tokens:
            are_stems = [bool(LEXICAL_GLOSS.search(morph.gloss)) for morph in token.analysis]
            forms = [morph.form.lower() for morph in token.analysis]
            if not any(are_stems) or "".join(forms) != token.word or " " in token.word:
                continue
            start = 0
            for index, form in enumerate(forms):
                role = (
                    "stem" if are_stems[index] else "suffix" if any(are_stems[:index]) else "prefix"
                )
                spans = roles.setdefault(token.word, {})
                spans.setdefault((start, start + len(form)), set()).add(role)
                start += len(form)
    return roles
