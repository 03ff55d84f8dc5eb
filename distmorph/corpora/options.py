"""The options of `segment`, and which of them go together."""

from typing import NamedTuple

from distmorph.base import DistmorphError
from distmorph.segmentation import columns


class SegmentOptions(NamedTuple):
    """Named as the command's flags are."""

    text: bool
    marker: str | None
    stems: bool
    morphemes: bool
    families: bool
    granularity: float | None
    probabilities: bool
    roles: bool
    nbest: int | None
    csv: bool
    keep_columns: bool
    terms: bool = False
    protected: tuple[str, ...] = ()  # the words, not their file

    def check(self) -> None:
        adds_columns, has_ranks = self.probabilities or self.roles, self.nbest is not None
        outputs = [adds_columns, self.stems, self.morphemes, self.families, self.terms, has_ranks]
        if outputs.count(True) > 1:
            raise DistmorphError(
                "--nbest, --stems, --morphemes, --families and --terms do not go with other "
                "columns, or with each other."
            )
        if self.text and (adds_columns or self.morphemes or self.families or self.csv or has_ranks):
            raise DistmorphError(
                "--text goes only with --marker, --stems, --terms or --granularity."
            )
        if self.marker is not None and (self.stems or self.terms or not self.text):
            raise DistmorphError("--marker is for --text, without --stems or --terms.")
        if self.protected and not self.terms:
            raise DistmorphError("--protected is for --terms. For other text, see data.protect.")
        if self.keep_columns and (not self.csv or has_ranks):
            raise DistmorphError("--keep-columns is for --csv, without --nbest.")

    def flags(self) -> list[str]:
        """All but --protected."""
        named = {f"--{name.replace('_', '-')}": value for name, value in self._asdict().items()}
        del named["--protected"]
        given = {
            flag: value for flag, value in named.items() if value is not None and value is not False
        }
        return [flag if value is True else f"{flag}={value}" for flag, value in given.items()]

    def identity(self) -> tuple[object, ...]:
        """As a folder of results records them. An earlier version's lacks the last two."""
        return tuple(self) if self.terms else self[:-2]

    def chosen_columns(self) -> dict[str, columns.Column]:
        """All but that of the terms."""
        offered = [
            ("morphs", columns.morph_column, not (self.stems or self.morphemes or self.families)),
            ("stem", columns.stem_column, self.stems),
            ("morphemes", columns.morpheme_column, self.morphemes),
            ("family", columns.family_column, self.families),
            ("roles", columns.role_column, self.roles),
            ("probabilities", columns.probability_column, self.probabilities),
        ]
        return {name: column for name, column, is_chosen in offered if is_chosen}
