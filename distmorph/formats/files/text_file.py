"""Turn a file into text, whole or in blocks. Every reader starts here."""

import codecs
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
    """It is read once. `notes` collects how it differs from plain UTF-8."""

    def __init__(
        self, source: Source, encoding: str | None = None, data: bytes | None = None
    ) -> None:
        if encoding and not encodings.is_codec(encoding):
            raise DistmorphError(f"{encoding!r} is not a known text encoding.")
        self.name, self.notes = name_of(source), list[str]()
        self.is_spreadsheet = False
        self._rest = byte_blocks(source, self.notes, data)
        self._head = next(self._rest, b"")
        if self._head.startswith(b"\x80") and b"morfessor" in self._head[:100]:
            raise DistmorphError(
                f"{self.name} is a pickled Morfessor model, which is not safe to open. If you "
                f"trust it, convert it with: morfessor -l {shlex.quote(self.name)} -S model.segm"
            )
        if self._head.startswith(spreadsheets.MARKS):
            data = spreadsheets.unpack_container(self._bytes(), self.name, MAX_BYTES, self.notes)
            self._head, self.is_spreadsheet = data, "zip" not in self.notes
        given = "UTF-8" if self.is_spreadsheet else encoding
        self._encoding = given or encodings.marked_encoding(self._head)

    def preview(self) -> str:
        """The start, well enough decoded to tell its layout."""
        start = self._head[: encodings.SAMPLE].decode(self._encoding or "utf-8", "replace")
        encodings.require_text(start, self.name)
        return tidy_text(start)

    def text(self) -> str:
        """All of it, in NFC, with every line ending as a newline."""
        self.preview()  # refuses a binary file before it is read
        data = self._bytes()
        encoding = self._note(self._encoding or encodings.guessed_encoding(data, self.name))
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
        return tidy_text(text)

    def blocks(self) -> Iterator[str]:
        """The text as it is, cut after white space. Broken bytes are kept as lone surrogates."""
        self.preview()  # refuses a binary file
        rest = ""
        for text in self._decode_blocks():
            rest += text
            end = rest.rfind("\n") + 1
            if len(rest) - end > MAX_LINE // 16:
                end = max(map(rest.rfind, "\n\r\t ")) + 1
            if len(rest) - end > MAX_LINE:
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
        for block in chain([self._head], self._rest):
            if decoder is None and (self._encoding or not block.isascii()):
                encoding = self._note(
                    self._encoding or encodings.guessed_encoding(block, self.name)
                )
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
        self.notes += [encoding] * (encoding != "UTF-8")
        return encoding

    def _bytes(self) -> bytes:
        blocks, size, line = [], 0, 0
        for block in chain([self._head], self._rest):
            blocks.append(block)
            size += len(block)
            line = 0 if b"\n" in block or b"\r" in block else line + len(block)
            if size > MAX_BYTES or line > MAX_LINE:
                raise DistmorphError(
                    f"{self.name} is too large: a list may have {MAX_BYTES >> 30} GB, and a line "
                    f"{MAX_LINE >> 20} MB. Running text has no limit: set data.layout=text."
                )
        return b"".join(blocks)


def tidy_text(text: str) -> str:
    # Files that were joined have a mark at each seam. Ctrl-Z ends a DOS file.
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def read_text(source: Source, encoding: str | None = None) -> str:
    return TextFile(source, encoding).text()
