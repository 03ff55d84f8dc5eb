"""`segment --out`: a file of results for each file of a corpus. Finished files are not redone."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from distmorph.analysis.inflection import analyser_of
from distmorph.base import DistmorphError, log
from distmorph.execution.spreading import spreading
from distmorph.formats.files.corpus import CorpusFile, single_file
from distmorph.formats.files.folders import is_folder
from distmorph.formats.files.streams import require_readable
from distmorph.formats.opening import corpus_files
from distmorph.runs.run import load
from distmorph.storage.folder import Folder
from distmorph.storage.lock import hold_lock
from distmorph.storage.model_file import decode_model, encode_model
from distmorph.tasks.segment_input import stored_settings
from distmorph.tasks.segment_options import Segmenting, SegmentOptions

# Hidden, so that the results can be read as a corpus in turn.
TASK, DONE = ".segment/task.json", ".segment/done"
COMPRESSED = re.compile(r"\.(gz|bz2|xz|zst)$")

_prepared: dict[str, Segmenting] = {}  # by digest: a worker opens the model once for all its files


@dataclass(frozen=True)
class Task:
    model: bytes
    options: SegmentOptions
    stored: dict[str, Any]
    given: dict[str, Any]
    out: str
    digest: str

    def __call__(self, file: CorpusFile) -> None:
        out = Folder(self.out)
        if out.read_json(TASK)["digest"] != self.digest:  # as on a worker's own disk
            raise DistmorphError(f"{out} holds the results of another task.")
        file.require_same()
        if self.digest not in _prepared:
            model = analyser_of(decode_model(self.model, "The model"))
            _prepared.clear()
            _prepared[self.digest] = Segmenting(model, self.options, self.stored, self.given)
        out.write_blocks(
            self.name_of(file), _prepared[self.digest].blocks(file.location, file.name)
        )
        out.write(f"{DONE}/{_mark_of(file)}", b"")

    def name_of(self, file: CorpusFile) -> str:
        """Text keeps its format, but is not compressed."""
        ending = "" if self.options.text else ".csv" if self.options.csv else ".tsv"
        name = COMPRESSED.sub("", file.inner)
        return name if name.endswith(ending) else name + ending


def segment_corpus(
    model: str,
    corpus: str,
    out: str,
    options: SegmentOptions,
    given: dict[str, Any],
    ray_address: str | None,
) -> None:
    files, folder = _files_of(corpus), Folder(out)
    data = encode_model(load(model).analyser.trained)
    digest = hashlib.sha256(
        data + repr((tuple(options), sorted(given.items()))).encode()
    ).hexdigest()
    task = Task(
        data, options, stored_settings(model), given, str(folder.local or folder.location), digest
    )
    for name, count in Counter(map(task.name_of, files)).items():
        if count > 1:
            raise DistmorphError(f"{count} files of {corpus} would all be written to {name}.")
    _require_free(folder, task, corpus)
    with hold_lock(folder), spreading(ray_address) as spread:
        folder.write_json(TASK, {"digest": digest})
        done = set(folder.names(DONE))
        due = [x for x in files if _mark_of(x) not in done or not folder.exists(task.name_of(x))]
        if len(due) < len(files):
            log.info("%d of the %d files are finished already.", len(files) - len(due), len(files))
        failures = []
        for call in spread(task, due):
            try:
                call()
            except DistmorphError as error:
                failures.append(f"\n  {error}")
    if failures:
        raise DistmorphError(
            f"{len(failures)} of the {len(files)} files failed, and the others are in {folder}. "
            f"Once they are mended, the same command does only those.{''.join(failures[:10])}"
        )
    log.info("Wrote %d files to %s.", len(due), folder)


def _files_of(corpus: str) -> list[CorpusFile]:
    if is_folder(corpus):
        return corpus_files(corpus)
    require_readable(corpus)
    return [single_file(corpus)]


def _require_free(folder: Folder, task: Task, corpus: str) -> None:
    if folder.is_file():
        raise DistmorphError(f"Cannot write to {folder}: it is a file, not a folder.")
    if f"{folder.root}/".startswith(f"{Folder(corpus).root}/"):
        raise DistmorphError(f"{folder} is inside the corpus. Choose another --out.")
    if folder.exists(TASK):
        if folder.read_json(TASK)["digest"] != task.digest:
            raise DistmorphError(
                f"{folder} holds results of another model, or of other options. Choose another "
                "--out."
            )
    elif any(not name.startswith(".") for name in folder.names("")):
        raise DistmorphError(f"{folder} is not empty. Choose another --out.")


def _mark_of(file: CorpusFile) -> str:
    """A file that has changed is done again."""
    return hashlib.sha256(
        f"{file.inner}\t{file.size}\t{file.changed}".encode(errors="surrogateescape")
    ).hexdigest()[:24]
