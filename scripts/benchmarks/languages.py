"""The languages that have a gold, and stored runs on them."""

import random
from pathlib import Path
from typing import NamedTuple

import distmorph
from distmorph.formats.analyses import read_segmentations

CHALLENGE = {"english": "eng", "finnish": "fin", "turkish": "tur"}
# Any other language is a family of its own.
RELATED = (
    ("english", "german", "german-50k", "czech", "persian", "portuguese"),
    ("wixarika", "nahuatl"),
    ("indonesian", "bonggi", "teop"),
    ("zulu", "bainounk", "ruuli"),
    ("finnish", "kamas"),
)
SEEDS = range(3)


def family_of(language):
    """Named after its first member. `english Bible` is in that of `english`."""
    name = language.split()[0]
    return next((names[0] for names in RELATED if name in names), name)


class Language(NamedTuple):
    name: str
    words: Path
    gold_file: Path

    @property
    def family(self):
        return family_of(self.name)

    def gold(self, most=None):
        """All its analyses, or a fixed sample of them."""
        every = read_segmentations(self.gold_file)
        words = random.Random(0).sample(list(every), min(most or len(every), len(every)))
        return {word: every[word] for word in words}

    @property
    def is_field_list(self):
        return self.words.parent.name == "field"

    def run(self, folder, seed, model="nested", settings=None):
        """A run, which is made only if the folder lacks it."""
        path = Path(folder) / f"{self.name}-{model}-{seed}"
        if not path.exists():
            options = {"model": model, "seed": seed, "settings": settings, "tracking_uri": "none"}
            distmorph.train(self.words, path, **options)
        return path


def find_languages(data):
    """Morpho Challenge's three, and every NAME.gold beside a NAME.txt."""
    challenge = [
        Language(
            name,
            data / "wordlists" / f"{code}-50k.txt",
            data / "gold" / f"goldstd_combined.segmentation.{code}",
        )
        for name, code in CHALLENGE.items()
    ]
    golds = [*data.glob("*.gold"), *data.glob("*languages/*.gold")]
    others = [Language(gold.stem, gold.with_suffix(".txt"), gold) for gold in sorted(golds)]
    return [language for language in challenge + others if language.words.exists()]


def find_all_languages(data):
    """Those, and the small lists from recorded speech."""
    golds = sorted(data.glob("field/*.gold"))
    return find_languages(data) + [Language(x.stem, x.with_suffix(".txt"), x) for x in golds]
