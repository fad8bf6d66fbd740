"""CSV and its relatives, in any encoding and with any usual delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

from hubopt.formats.tables.layouts.numbers import is_number
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.code_pages import likeliest_code_page
from hubopt.formats.tables.sheets.sheet import HEAD_ROWS, Cell, Sheet
from hubopt.formats.text import read_bytes, unicode_encoding

_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_CHUNK = 2**20


class TextSheet(Sheet):
    """Rows are parsed as they are asked for, so a large matrix is never held as strings."""

    def __init__(self, path: Path, options: Options) -> None:
        super().__init__(Path(path.name.removesuffix(".gz")).stem, str(path), path.name, options)
        self._path = path

    def grid(self) -> Iterator[Sequence[Cell]]:
        lines = self._lines() if self.delimiter != " " else map(str.strip, self._lines())
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error as error:
            message = f"not readable as CSV ({error}); look for a quotation mark that is never closed"
            raise self.error(message, reader.line_num) from None

    @cached_property
    def delimiter(self) -> str:
        lines = [line[:5000] for line in islice(filter(str.strip, self._lines()), HEAD_ROWS)]
        if lines and (declared := _DECLARED.fullmatch(lines[0])):
            return declared[1]
        if _opens_with_comma_header(lines):
            return ","
        scores = {mark: _split_rows_and_numbers(lines, mark) for mark in "\t;|,"}
        comma_rows, comma_numbers = scores.pop(",")
        best = max(scores, key=scores.__getitem__)
        rows, numbers = scores[best]
        # Commas also stand inside numbers, so another mark that yields numbers is the delimiter.
        if rows and (2 * rows > comma_rows if numbers else rows >= comma_rows and not comma_numbers):
            return best
        words = [word for line in lines[1:] for word in line.split()]
        return " " if not comma_rows and len(words) >= len(lines) and all(map(is_number, words)) else ","

    def _lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self._content), self._encoding, newline="")

    @cached_property
    def _content(self) -> bytes:
        content = read_bytes(self._path)
        # Old Windows programs end a file with Ctrl-Z.
        return content.removesuffix(b"\x1a") if unicode_encoding(content) == "utf-8" else content

    @cached_property
    def _encoding(self) -> str:
        encoding = unicode_encoding(self._content)
        if encoding == "utf-8" and b"\0" in self._content[:2000] and not self._content.isascii():
            raise self.error("this is not a text file; save the table as CSV or .xlsx")
        # The setting is for files that do not say what they are, so one folder may hold both kinds.
        if encoding == "utf-8" and self._undecodable_row(encoding):
            if self.options.encoding is not None:
                encoding = str(self.options.encoding)
            elif not _is_damaged_utf8(self._content) and (guess := likeliest_code_page(self._content)):
                encoding, word = guess
                self.note(f"the text is read as {encoding}, as in {word!r}; problem.encoding changes that")
        if row := self._undecodable_row(encoding):
            raise self.error(f"not valid {encoding}; save the file as UTF-8, or set problem.encoding", row)
        return encoding

    def _undecodable_row(self, encoding: str) -> int | None:
        decoder, row = codecs.getincrementaldecoder(encoding)(), 1
        for start in range(0, len(self._content), _CHUNK):
            chunk = self._content[start : start + _CHUNK]
            try:
                row += decoder.decode(chunk, final=start + _CHUNK >= len(self._content)).count("\n")
            except UnicodeError as error:
                return row + chunk.count(b"\n", 0, getattr(error, "start", 0))
        return None


def _opens_with_comma_header(lines: list[str]) -> bool:
    """Whether plain words between commas head rows of their width, whatever marks those rows hold."""
    if not lines or not re.fullmatch(r"[a-zA-Z_]+(,[a-zA-Z_]+)+\s*", lines[0]):
        return False
    widths = [len(row) for row in csv.reader(lines)]
    return 2 * widths.count(widths[0]) > len(widths)


def _is_damaged_utf8(content: bytes) -> bool:
    """Code pages make valid UTF-8 sequences only now and then."""
    text = content[:_CHUNK].decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _split_rows_and_numbers(lines: list[str], delimiter: str) -> tuple[int, int]:
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    split = [row for row in rows if sum(bool(cell.strip()) for cell in row) > 1]
    return len(split), sum(is_number(cell) for row in split for cell in row[:50])
