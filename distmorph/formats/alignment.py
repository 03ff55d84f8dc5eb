"""Cut a word where an analysis in underlying forms would have it cut: state-ing gives stat·ing."""

from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

LONGEST_WORD = 200


def align_morphs(word: str, morphs: list[str]) -> list[str] | None:
    """None unless the analysis is close to the word, and all the closest alignments agree."""
    if not morphs or len(word) > LONGEST_WORD or len(word.lower()) != len(word):
        return None
    surface, morphs = word.lower(), [morph.lower() for morph in morphs]
    if sorted(surface) == sorted("".join(morphs)) and (cuts := _place_infix(surface, morphs)):
        return _cut(word, cuts)
    distance = Levenshtein.distance(surface, "".join(morphs))
    if distance > max(1, len(word) // 3):
        return None
    cuts = []
    for count in range(1, len(morphs)):
        before, after = "".join(morphs[:count]), "".join(morphs[count:])
        places = [
            at
            for at in range(len(word) + 1)
            if Levenshtein.distance(surface[:at], before)
            + Levenshtein.distance(surface[at:], after)
            == distance
        ]
        if len(places) > 1:
            return None
        cuts += places
    found = _cut(word, cuts)
    return found if all(found) else None


def _place_infix(surface: str, morphs: list[str]) -> list[int] | None:
    """FLEx and Toolbox list an infix beside the morph that it stands in."""
    found = set()
    for index in range(len(morphs) - 1):
        first, second = morphs[index : index + 2]
        for infix, host in ((first, second), (second, first)):
            for at in range(1, len(host)):
                order = [*morphs[:index], host[:at], infix, host[at:], *morphs[index + 2 :]]
                if "".join(order) == surface:
                    found.add(tuple(accumulate(map(len, order[:-1]))))
    return list(found.pop()) if len(found) == 1 else None


def _cut(word: str, cuts: list[int]) -> list[str]:
    return [word[start:end] for start, end in pairwise([0, *cuts, len(word)])]
