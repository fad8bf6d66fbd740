"""Finding and surveying the sheets of an .xlsx archive."""

from collections.abc import Iterator
from functools import lru_cache
from string import digits
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from hubopt.formats.tables.sheets.cells import Merge
from hubopt.formats.tables.sheets.survey import Attributes, LocalNames, Survey, feed, new_parser


def contents(archive: ZipFile) -> Iterator[tuple[str, str, bool]]:
    """Each sheet's name, its member of the archive, and whether it is hidden."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    links, book = (
        ElementTree.fromstring(archive.read(members[name]))
        for name in ("xl/_rels/workbook.xml.rels", "xl/workbook.xml")
    )
    targets = {link.get("Id"): link.attrib["Target"].lower() for link in links}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        member = members["xl/" + targets[link].lstrip("/").removeprefix("xl/")]
        yield sheet.attrib["name"], member, sheet.get("state", "visible") != "visible"


def text_lengths(archive: ZipFile) -> list[int]:
    """The size of each shared text, of which calamine makes a copy for every cell that uses it."""
    lengths, names = [0], LocalNames()

    def start(tag: str, _: Attributes) -> None:
        if names[tag] == "si":
            lengths.append(0)

    def count(text: str) -> None:
        lengths[-1] += len(text)

    for member in archive.namelist():
        if member.lower().endswith("sharedstrings.xml"):
            parser = new_parser(start)
            parser.CharacterDataHandler = count
            with archive.open(member) as file:
                feed(parser, file)
    return lengths[1:]


def survey_xlsx(file: IO[bytes], lengths: list[int]) -> Survey:
    surveyor = _Surveyor(lengths)
    feed(surveyor.parser, file)
    surveyor.close_cell()
    return surveyor.survey


class _Surveyor:
    """Only the rare cells that need it have their text collected, as a sheet may have millions."""

    def __init__(self, lengths: list[int]) -> None:
        self.survey, self.parser, self._names = Survey(), new_parser(self._start), LocalNames()
        # Short texts cannot add up to the limit.
        self._lengths = lengths if max(lengths, default=0) > 256 else []
        self._row = self._column = -1
        self._kind: str | None = None
        self._texts: dict[str, list[str]] = {}

    def _start(self, tag: str, attributes: Attributes) -> None:
        name = self._names[tag]
        if name == "c":
            if self._texts:
                self.close_cell()
            self._kind = attributes.get("t")
            # A cell without an address follows the one before it.
            if address := attributes.get("r"):
                self._row, self._column = _position(address)
            else:
                self._column += 1
        elif name in ("v", "is", "f"):
            survey = self.survey
            survey.values += 1
            if self._row >= survey.height:
                survey.height = self._row + 1
            if self._column >= survey.width:
                survey.width = self._column + 1
            if name == "f" or self._texts or self._kind == "e" or (self._lengths and self._kind == "s"):
                self.parser.CharacterDataHandler = self._texts.setdefault(name, []).append
        elif name == "row":
            self.close_cell()
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif name == "mergeCell":
            self.close_cell()
            first, _, last = attributes["ref"].partition(":")
            self.survey.merges.append(Merge(*_position(first), *_position(last or first)))
        elif name != "t":
            self.close_cell()

    def close_cell(self) -> None:
        if not self._texts:
            return
        value, formula = ("".join(self._texts.get(name, ())).strip() for name in "vf")
        shown = None
        if self._kind == "e":
            shown = value or "#VALUE!"
        elif self._kind == "s" and value.isdecimal() and int(value) < len(self._lengths):
            self.survey.text_bytes += self._lengths[int(value)]
        elif "f" in self._texts and not value and self._kind not in ("str", "inlineStr"):
            shown = "=" + formula
        if shown:
            self.survey.failed.setdefault(self._row, {})[self._column] = shown
        self._texts, self.parser.CharacterDataHandler = {}, None


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(digits)
    return int(address[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=2**15)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.replace("$", "")[:8].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
