"""The lines of a file as an Arrow array, with errors that name a line."""

from typing import NamedTuple, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distmorph.base import DistmorphError


class Lines(NamedTuple):
    """The lines of a file that are not blank."""

    name: str
    text: pa.Array
    numbers: np.ndarray

    def refuse(self, index: int, problem: str) -> NoReturn:
        line = self.text[index].as_py()
        shown = line if len(line) <= 60 else line[:57] + "..."
        raise DistmorphError(f"{self.name}, line {self.numbers[index]}: {problem}: {shown!r}.")

    def require(self, good: np.ndarray, problem: str) -> None:
        if not good.all():
            self.refuse(int(good.argmin()), problem)

    def only(self, kept: np.ndarray) -> "Lines":
        return Lines(self.name, self.text.filter(kept), self.numbers[kept])


def matches(strings: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False)
