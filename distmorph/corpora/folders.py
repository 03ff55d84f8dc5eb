"""`segment --out`: a file of results for each file of a corpus. Finished files are not redone."""

import hashlib
import re
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from distmorph.base import DistmorphError, log
from distmorph.corpora.command import SegmentCommand
from distmorph.corpora.inputs import stored_settings
from distmorph.corpora.options import SegmentOptions
from distmorph.corpora.outputs import MarkedPart, locate_texts_to_mark, warn_of_overlong
from distmorph.execution.settings import ExecutionSettings
from distmorph.execution.spreading import spreading
from distmorph.formats.corpora.splitting import FileResults, TextPart, spread_corpus
from distmorph.formats.files.corpus import Abandoned, CorpusFile, single_file
from distmorph.formats.files.folders import is_folder
from distmorph.formats.files.parts import NotUtf8
from distmorph.formats.files.problems import RowLog
from distmorph.formats.files.streams import name_of
from distmorph.formats.gathering import count_of
from distmorph.formats.opening import list_folder
from distmorph.formats.protocol import Document, Texts
from distmorph.messages import replay
from distmorph.runs.loading import read_model
from distmorph.segmentation.analyser import Analyser
from distmorph.storage.folder import Folder
from distmorph.storage.lock import hold_lock
from distmorph.storage.model_file import decode_model, encode_model

# Hidden, so that the results can be read as a corpus in turn.
TASK, DONE = ".segment/task.json", ".segment/done"
MOST_THREADS = 2  # by default: each opens the model, and half of their work needs Python's lock
COMPRESSED = re.compile(r"\.(gz|bz2|xz|zst)$")


class _Prepared(threading.local):
    """A worker opens the model once for all its files. Threads cannot share its scratch arrays."""

    digest = ""
    command: SegmentCommand


_prepared = _Prepared()


@dataclass(frozen=True)
class Task:
    model: bytes
    options: SegmentOptions
    stored: dict[str, Any]
    given: dict[str, Any]
    out: str
    digest: str

    def __call__(self, job: CorpusFile | TextPart) -> MarkedPart | None:
        """A whole file's result is written here. The driver joins those of a file's parts."""
        if isinstance(job, TextPart):
            return self._command().mark_part(job)
        out = Folder(self.out)
        if out.read_json(TASK)["digest"] != self.digest:  # as on a worker's own disk
            raise DistmorphError(f"{out} holds the results of another task.")
        job.require_same()
        self.write(job, self._command().blocks(job.location, job.name))
        return None

    def locate_texts(self, file: CorpusFile) -> tuple[Document, Texts] | None:
        if not self.options.text:
            return None
        document = self._command().open(file.location, file.name)
        texts = locate_texts_to_mark(document)
        return (document, texts) if texts else None

    def write(self, file: CorpusFile, blocks: Iterable[bytes]) -> None:
        out = Folder(self.out)
        out.write_blocks(self.name_of(file), blocks)
        out.write(f"{DONE}/{_mark_of(file)}", b"")

    def name_of(self, file: CorpusFile) -> str:
        """Text keeps its format, but is not compressed."""
        ending = "" if self.options.text else ".csv" if self.options.csv else ".tsv"
        name = COMPRESSED.sub("", file.inner)
        return name if name.endswith(ending) else name + ending

    def _command(self) -> SegmentCommand:
        if _prepared.digest != self.digest:
            model = Analyser(decode_model(self.model, "The model"))
            _prepared.command = SegmentCommand(model, self.options, self.stored, self.given)
            _prepared.digest = self.digest
        return _prepared.command


def segment_corpus(
    model: str,
    corpus: str,
    out: str,
    options: SegmentOptions,
    given: dict[str, Any],
    execution: ExecutionSettings,
) -> None:
    files, folder = _files_of(corpus), Folder(out)
    data = encode_model(read_model(model))
    request = repr((options.identity(), sorted(given.items()))).encode()
    digest, place = hashlib.sha256(data + request).hexdigest(), str(folder.local or folder.location)
    task = Task(data, options, stored_settings(model), given, place, digest)
    for name, count in Counter(map(task.name_of, files)).items():
        if count > 1:
            raise DistmorphError(f"{count} files of {corpus} would all be written to {name}.")
    _require_free(folder, task, corpus)
    with hold_lock(folder), spreading(execution, MOST_THREADS) as spread:
        folder.write_json(TASK, {"digest": digest})
        done = set(folder.names(DONE))
        due = [x for x in files if _mark_of(x) not in done or not folder.exists(task.name_of(x))]
        if len(due) < len(files):
            log.info("%d of the %d files are finished already.", len(files) - len(due), len(files))
        failures: dict[CorpusFile, DistmorphError] = {}
        for results in spread_corpus(task, due, task.locate_texts, spread):
            try:
                _finish_file(task, results)
            except Abandoned:
                raise
            except DistmorphError as error:
                failures[results.file] = error
    if failures:
        listed = "".join(f"\n  {error}" for error in list(failures.values())[:10])
        raise DistmorphError(
            f"Some files have no result.{listed}\n{len(failures)} of the {len(files)} files "
            f"failed, with {sum(file.size for file in failures):,} bytes, and the others are in "
            f"{folder}. Once they are mended, the same command does only those."
        )
    log.info("Wrote %s to %s.", count_of(len(due), "file"), folder)


def _finish_file(task: Task, results: FileResults) -> None:
    if not results.split:
        next(results.calls)()
        return
    try:
        task.write(results.file, _join_parts(results))
    except NotUtf8:
        task(results.file)


def _join_parts(results: FileResults) -> Iterator[bytes]:
    assert results.split is not None
    rows, overlong = RowLog(), 0

    def pieces() -> Iterator[Any]:
        nonlocal overlong
        for call in results.calls:
            part: MarkedPart = call()
            rows.extend(part.rows)
            overlong += part.overlong
            yield from part.pieces

    yield from results.split.texts.join(pieces())
    replay(results.split.messages)
    rows.report(results.file.name)
    warn_of_overlong(overlong)


def _files_of(corpus: str) -> list[CorpusFile]:
    if file := single_file(corpus):
        return [file]
    if not is_folder(corpus):
        raise DistmorphError(f"Cannot read {name_of(corpus)}: there is no such file.")
    listing = list_folder(corpus)
    if listing.side_files:
        log.info("%s: passing over %s.", corpus, count_of(listing.side_files, "side file"))
    return listing.files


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
    """The name under which a file is noted as done. It changes when the file does."""
    version = f"{file.inner}\t{file.size}\t{file.changed}"
    return hashlib.sha256(version.encode(errors="surrogateescape")).hexdigest()[:24]
