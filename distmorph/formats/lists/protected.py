"""A list of protected words, as Solr's `protwords.txt`: one a line, and `# ` starts a comment."""

from distmorph.base import DistmorphError
from distmorph.formats.files.streams import Source, name_of
from distmorph.formats.files.text_file import read_text


def read_protected_words(source: Source | None) -> tuple[str, ...]:
    if source is None:
        return ()
    words = []
    for number, line in enumerate(read_text(source).split("\n"), 1):
        fields = line.split()
        if not fields or not fields[0].strip("#"):
            continue
        if len(fields) > 1:
            raise DistmorphError(
                f"{name_of(source)}, line {number}: expected one protected word, not {line!r}."
            )
        words += fields
    if not words:
        raise DistmorphError(f"{name_of(source)} has no words to protect.")
    return tuple(words)
