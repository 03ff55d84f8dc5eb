"""Cut a form where the seeds' edits would have added letters to it."""

from distmorph.models.paradigms.edits import END, START
from distmorph.models.paradigms.strings import StringModel


class Endings:
    def __init__(self, models: list[StringModel]) -> None:
        self.starts, self.ends = (
            {edit.new for model in models for edit in model.inventory.edits[place]}
            for place in (START, END)
        )

    def split(self, word: str) -> int:
        """After the longest known start and before the longest known end that leave a stem."""
        end = next(at for at in range(1, len(word) + 1) if word[at:] in self.ends)
        start = next(at for at in range(end - 1, -1, -1) if word[:at] in self.starts)
        return (1 << len(word) | 1 << end | 1 << start) & ~1
