"""Surveying the sheets of an OpenDocument spreadsheet, which share one XML file."""

from typing import IO

from hubopt.formats.tables.sheets.cells import Merge
from hubopt.formats.tables.sheets.survey import MAX_CELLS, Attributes, LocalNames, Survey, feed, new_parser

_CELLS = ("table-cell", "covered-table-cell")


def survey_ods(file: IO[bytes]) -> dict[str, Survey]:
    surveyor = _Surveyor()
    feed(surveyor.parser, file)
    return surveyor.surveys


class _Surveyor:
    """A row or a cell may stand for many that repeat it."""

    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.parser, self._names, self._survey = new_parser(self._start), LocalNames(), Survey()
        self.parser.EndElementHandler = self._end
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}
        self._text: list[str] = []

    def _start(self, tag: str, attributes: Attributes) -> None:
        name, given = self._names[tag], {self._names[key]: value for key, value in attributes.items()}
        if name == "table":
            self._survey, self._rows = self.surveys.setdefault(given.get("name", ""), Survey()), range(0)
        elif name == "table-row":
            self._rows, self._columns = _next(self._rows, given.get("number-rows-repeated")), range(0)
        elif name in _CELLS:
            self._columns = _next(self._columns, given.get("number-columns-repeated"))
            # LibreOffice gives a second value-type, in a namespace of its own.
            is_error = any(self._names[k] == "value-type" and v == "error" for k, v in attributes.items())
            self._cell, self._text = given | ({"value-type": "error"} if is_error else {}), []
            self.parser.CharacterDataHandler = self._text.append

    def _end(self, tag: str) -> None:
        if self._names[tag] not in _CELLS:
            return
        self.parser.CharacterDataHandler = None
        cell, survey, rows, columns = self._cell, self._survey, self._rows, self._columns
        text, kind = "".join(self._text).strip(), cell.get("value-type")
        down, across = (int(cell.get(f"number-{axis}-spanned", 1)) for axis in ("rows", "columns"))
        if down * across > 1:
            survey.merges.append(Merge(rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))
        if not (kind or text or "formula" in cell):
            return
        survey.height, survey.width = max(survey.height, rows.stop), max(survey.width, columns.stop)
        survey.values += min(len(rows) * len(columns), 4096)
        survey.text_bytes += len(rows) * len(columns) * len(text or cell.get("string-value", ""))
        has_failed = kind == "error" or ("formula" in cell and (not kind or text.startswith(("#", "Err:"))))
        if has_failed and survey.height * survey.width <= MAX_CELLS:
            shown = text or "=" + cell.get("formula", "").partition("=")[2]
            for row in rows:
                survey.failed.setdefault(row, {}).update(dict.fromkeys(columns, shown))


def _next(previous: range, repeats: str | None) -> range:
    return range(previous.stop, previous.stop + max(int(repeats or 1), 1))
