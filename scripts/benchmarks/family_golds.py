"""For each language, the forms of each of its paradigms."""

from collections import defaultdict

from languages import Language

from distmorph.formats.lists.families import read_families
from distmorph.formats.lists.unimorph import read_tables


def family_golds(data):
    golds = {
        Language(f"{file.stem} Bible", file.with_suffix(".txt"), file): read_families(file)
        for file in sorted(data.glob("families/*.gold"))
    }
    verbs = data / "paradigms" / "ger-verbs.tsv"
    if verbs.exists():
        german = Language("german-50k", data / "wordlists" / "ger-50k.txt", verbs)
        golds[german] = _listed_forms(german)
    return golds


def _listed_forms(language):
    listed, forms = set(language.words.read_text("utf-8").split()), defaultdict(set)
    for row in read_tables(str(language.gold_file), None):
        if row.form in listed:
            forms[row.lemma].add(row.form)
    return list(map(sorted, forms.values()))
