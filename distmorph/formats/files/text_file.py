"""Turn a file into text, whole or in blocks. Every reader starts here."""

import codecs
import re
import shlex
import unicodedata
from collections.abc import Iterator
from itertools import chain

from distmorph.base import DistmorphError, log
from distmorph.formats.files import encodings, spreadsheets
from distmorph.formats.files.streams import Source, byte_blocks, name_of

MAX_BYTES = 1 << 30  # of a file that is read whole, after decompression
MAX_LINE = 1 << 24  # bytes; in running text, letters with no white space between them


class TextFile:
    """Its blocks are read once. `notes` collects how it differs from plain UTF-8."""

    def __init__(
        self,
        source: Source,
        encoding: str | None = None,
        data: bytes | None = None,
        name: str | None = None,
    ) -> None:
        if encoding and not encodings.is_codec(encoding):
            raise DistmorphError(f"{encoding!r} is not a known text encoding.")
        self.source, self.name, self.notes = source, name or name_of(source), list[str]()
        self.sheet: spreadsheets.Sheet | None = None  # of a workbook or a Parquet file
        self._rest = byte_blocks(source, self.notes, data)
        self._head = next(self._rest, b"")
        self._text: str | None = None
        if self._head.startswith(b"\x80") and b"morfessor" in self._head[:100]:
            raise DistmorphError(
                f"{self.name} is a pickled Morfessor model, which is not safe to open. If you "
                f"trust it, convert it with: morfessor -l {shlex.quote(self.name)} -S model.segm"
            )
        if self._head.startswith(spreadsheets.MARKS):
            self._head, self.sheet = spreadsheets.unpack_container(
                self._read_all(has_lines=False), self.name, MAX_BYTES, self.notes
            )
        given = "UTF-8" if self.sheet else encoding
        self._encoding = given or encodings.marked_encoding(self._head)

    @property
    def has_mark(self) -> bool:
        """Whether it starts with UTF-8's byte-order mark."""
        return self._head.startswith(codecs.BOM_UTF8)

    def is_named(self, *endings: str) -> bool:
        """Whether the name has one of these endings, before that of any compression."""
        return re.sub(r"\.(gz|bz2|xz|zst|zip)$", "", self.name.lower()).endswith(endings)

    def is_archive(self) -> bool:
        return self._head[257:262] == b"ustar" or self._head.startswith(spreadsheets.ZIP)

    def assume_encoding(self, encoding: str | None) -> None:
        """For a file that does not say, and is not UTF-8."""
        if encoding and not self._encoding and not encodings.is_utf8(self._head):
            self._encoding = encoding

    def wait_for_start(self) -> None:
        """From a pipe, only what had arrived has been read so far."""
        while len(self._head) <= encodings.SAMPLE and (block := next(self._rest, b"")):
            self._head += block

    def preview(self) -> str:
        """The first lines, from which to tell the format."""
        head = self._head[: encodings.SAMPLE]
        if self.is_archive():
            raise DistmorphError(f"{self.name} is an archive of several files. Unpack it first.")
        if not self._encoding and not encodings.is_utf8(head):
            self._encoding = encodings.guess_encoding(self._head, self.name)
        start = head.decode(self._encoding or "utf-8", "replace")
        encodings.require_text(start, self.name)
        start = tidy_text(start)
        is_cut_short = len(head) < len(self._head) and "\n" in start
        return start[: start.rfind("\n") + 1] if is_cut_short else start

    def text(self) -> str:
        """All of it, in NFC, with every line ending as a newline."""
        return tidy_text(self.raw_text())

    def raw_text(self) -> str:
        if self._text is None:
            self.preview()  # refuses a binary file before it is read
            self._text = self._decode_all(self._read_all())
        return self._text

    def byte_blocks(self) -> Iterator[bytes]:
        return chain([self._head], self._rest)

    def lines(self) -> Iterator[list[str]]:
        """Whole lines as they are, without their newlines, a block of them at a time."""
        unfinished = ""
        for block in self.blocks():
            has_old_ends = "\r" in block and "\n" not in block  # as Macs once wrote
            *lines, unfinished = (unfinished + block).split("\r" if has_old_ends else "\n")
            if max(map(len, [unfinished, *lines])) > MAX_LINE:
                raise self._too_large()
            yield lines
        yield [unfinished] if unfinished else []

    def blocks(self) -> Iterator[str]:
        """The text as it is, cut after white space. Broken bytes are kept as lone surrogates."""
        self.preview()  # refuses a binary file
        if self._text is not None:
            yield self._text
            return
        rest = ""
        for text in self._decode_blocks():
            rest += text
            end = rest.rfind("\n") + 1
            if len(rest) - end > MAX_LINE // 16:
                end = max(map(rest.rfind, "\n\r\t ")) + 1
            if len(rest) - end > MAX_LINE or (end > MAX_LINE and _has_overlong_run(rest)):
                raise DistmorphError(f"{self.name} has over {MAX_LINE:,} letters with no space.")
            if end:
                yield rest[:end]
            rest = rest[end:]
        if rest:
            yield rest

    def tell(self, what: str, always: bool = False) -> None:
        if always or self.notes:
            log.info("Read %s: %s.", self.name, ", ".join([what, *self.notes]))

    def _decode_blocks(self) -> Iterator[str]:
        decoder = None
        for block in self.byte_blocks():
            if decoder is None and (self._encoding or not block.isascii()):
                encoding = self._note(self._encoding or encodings.guess_encoding(block, self.name))
                decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
            yield self._decode(decoder, block) if decoder else block.decode()
        if decoder:
            yield self._decode(decoder, b"")

    def _decode(self, decoder: codecs.IncrementalDecoder, block: bytes) -> str:
        try:
            return decoder.decode(block, final=not block)
        except UnicodeError as error:
            raise DistmorphError(f"{self.name} is not valid text: {error}.") from None

    def _note(self, encoding: str) -> str:
        self.notes += [encoding] * (encoding != "UTF-8" and encoding not in self.notes)
        return encoding

    def _decode_all(self, data: bytes) -> str:
        encoding = self._note(self._encoding or encodings.guess_encoding(data, self.name))
        try:
            text = data.decode(encoding)
            text.encode()
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise DistmorphError(
                f"{self.name}, line {line}: not valid {encoding}. "
                "Name the right encoding in data.encoding or --encoding."
            ) from None
        encodings.require_text(text, self.name)
        return text

    def _read_all(self, has_lines: bool = True) -> bytes:
        """Blocks are shorter than the longest line, so only a line that spans them is measured."""
        blocks, size, line = [], 0, 0
        for block in self.byte_blocks():
            blocks.append(block)
            size += len(block)
            first_end = re.search(rb"[\r\n]", block)
            line += first_end.start() if first_end else len(block)
            if size > MAX_BYTES or (has_lines and line > MAX_LINE):
                raise self._too_large()
            if first_end:
                line = len(block) - 1 - max(block.rfind(b"\n"), block.rfind(b"\r"))
        return b"".join(blocks)

    def _too_large(self) -> DistmorphError:
        return DistmorphError(
            f"{self.name} is too large: a list may have {MAX_BYTES >> 30} GB, and a line "
            f"{MAX_LINE >> 20} MB. Running text has no limit: set data.layout=text."
        )


def _has_overlong_run(text: str) -> bool:
    return max(map(len, text.split()), default=0) > MAX_LINE


def tidy_text(text: str) -> str:
    # Files that were joined have a mark at each seam. Ctrl-Z ends a DOS file.
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def read_text(source: Source, encoding: str | None = None) -> str:
    return TextFile(source, encoding).text()
