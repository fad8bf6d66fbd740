"""Tables for a paper. They need only booktabs, and are cut into parts that fit a page of `article`."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from hubopt.formats.cells import Cell, shown
from hubopt.model.summary import printable

# Widths are in em of \footnotesize, in which a line of `article` has 39 to 40 and one of `llncs` 37.5.
_LINE, _PADDING = 37.5, 0.8
_WIDEST_TEXT, _WIDEST_KEYS, _WIDEST_WORD = 15.0, 20.0, 7.0
_LINES_A_PAGE = 42
_BOLD = 1.17
_LETTER_WIDTHS = {**dict.fromkeys(",.:;'!|[]il", 0.28), **dict.fromkeys(" -()fjrst", 0.4), " ": 0.34}
_LETTER_WIDTHS |= {**dict.fromkeys("0123456789acegoz/", 0.5), **dict.fromkeys("bdhknpquvxy_", 0.56)}
_LETTER_WIDTHS |= dict.fromkeys("MW", 1.03)
_ESCAPES = (
    {char: "\\" + char for char in "&%$#_{}"}
    # Braces keep the \\ of the row before from taking these as its argument, and prevent ligatures.
    | {char: "{" + char + "}" for char in "[]*`"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"}
)
# What pdfLaTeX can set with no font package: these accents on a Latin letter, and these letters.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_OWN_LETTERS = "ßæÆøØœŒłŁı"


class PaperTable(NamedTuple):
    """The first `sections` columns become headings between the rows. Every part repeats the next `keys`.

    By column, `groups` has shared headings and `decimals` fixed roundings. `bold` has (row, column) pairs.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    sections: int = 0
    keys: int = 1
    groups: Mapping[int, str] = {}
    decimals: Mapping[int, int] = {}
    bold: Collection[tuple[int, int]] = ()


class _Text(NamedTuple):
    code: str
    width: float
    lines: int = 1


class _Column(NamedTuple):
    group: str
    heading: _Text
    cells: list[_Text]
    numeric: bool
    width: float


def as_latex(table: PaperTable) -> str:
    first = table.sections + table.keys
    widest_key = min(_WIDEST_TEXT, _WIDEST_KEYS / table.keys)
    keys = [_column(table, position, widest_key) for position in range(table.sections, first)]
    columns = [
        _column(table, position, _WIDEST_TEXT)
        for position in range(first, len(table.header))
        if any(row[position] is not None for row in table.rows)
    ]
    named = (zip(table.header[: table.sections], row, strict=False) for row in table.rows)
    titles = ["; ".join(f"{name}: {shown(cell)}" for name, cell in pairs if cell) for pairs in named]
    tabulars = [
        _tabular([*keys, *part], page, titles)
        for part in _parts(columns, _LINE + _PADDING - _width(keys))
        for page in _pages([*keys, *part], part, titles)
    ]
    opening = "% Needs \\usepackage{booktabs}.\n{\\footnotesize\\setlength{\\tabcolsep}{0.4em}\n"
    return opening + "\\par\\bigskip\n".join(tabulars) + "\\par}\n"


def _column(table: PaperTable, position: int, widest: float) -> _Column:
    cells = []
    for number, row in enumerate(table.rows):
        cell, bold = row[position], (number, position) in table.bold
        if cell is None or isinstance(cell, str):
            text = _text(cell or "", widest)
        else:
            text = _number(
                f"{cell:z,.{table.decimals[position]}f}" if position in table.decimals else shown(cell)
            )
        cells.append(_Text(rf"\textbf{{{text.code}}}", text.width * _BOLD, text.lines) if bold else text)
    numeric = not any(isinstance(row[position], str) for row in table.rows)
    name, width = table.header[position], max((cell.width for cell in cells), default=0)
    longest_word = min(_WIDEST_WORD, max(map(_measure, name.split() or [""])))
    heading = _text(name, max(width, longest_word, 2), r"[b]", "raggedleft" if numeric else "raggedright")
    return _Column(table.groups.get(position, ""), heading, cells, numeric, max(width, heading.width))


def _width(columns: Sequence[_Column]) -> float:
    """With the padding, and with room for the headings of their groups."""
    return sum(
        max(sum(column.width + _PADDING for column in alike), _measure(group) + _PADDING)
        for group, alike in groupby(columns, lambda column: column.group)
    )


def _parts(columns: list[_Column], room: float) -> list[list[_Column]]:
    """A group stays together unless it is too wide by itself."""
    parts: list[list[_Column]] = [[]]
    for group, alike in groupby(columns, lambda column: column.group):
        members = list(alike)
        whole = bool(group) and _width(members) <= room
        if group and not whole and parts[-1]:
            parts.append([])
        for added in [members] if whole else ([column] for column in members):
            if parts[-1] and _width(parts[-1] + added) > room:
                parts.append([])
            parts[-1] += added
    return parts


def _pages(columns: list[_Column], own: list[_Column], titles: list[str]) -> Iterator[list[int]]:
    """The rows that have something in the part's `own` columns, a page at a time."""
    page: list[int] = []
    lines = 0.0
    for row, title in enumerate(titles):
        if own and not any(column.cells[row].code for column in own):
            continue
        needed: float = max(column.cells[row].lines for column in columns)
        opens_section = title and (not page or titles[page[-1]] != title)
        needed += _text(title, _LINE).lines + 0.6 if opens_section else 0
        if page and lines + needed > _LINES_A_PAGE:
            yield page
            page, lines = [], 0
        page.append(row)
        lines += needed
    if page:
        yield page


def _tabular(columns: list[_Column], rows: list[int], titles: list[str]) -> str:
    alignment = "".join("r" if column.numeric else "l" for column in columns)
    lines = [rf"\noindent\begin{{tabular}}{{@{{}}{alignment}@{{}}}}", r"\toprule", *_group_lines(columns)]
    lines.append(" & ".join(column.heading.code for column in columns) + r" \\")
    for title, alike in groupby(rows, titles.__getitem__):
        lines.append(r"\midrule")
        if title:
            lines.append(
                rf"\multicolumn{{{len(columns)}}}{{@{{}}l@{{}}}}{{\itshape {_text(title, _LINE).code}}} \\"
            )
        lines += (" & ".join(column.cells[row].code for column in columns) + r" \\" for row in alike)
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _group_lines(columns: list[_Column]) -> list[str]:
    headings, rules, first = [], [], 1
    for group, alike in groupby(columns, lambda column: column.group):
        count = len(list(alike))
        edge = "@{}" * (first + count > len(columns))
        headings.append(rf"\multicolumn{{{count}}}{{c{edge}}}{{{_escaped(group)}}}")
        rules += [rf"\cmidrule(l{'r' * (not edge)}){{{first}-{first + count - 1}}}"] * bool(group)
        first += count
    return [" & ".join(headings) + r" \\", " ".join(rules)] if rules else []


def _number(text: str) -> _Text:
    digits, _, exponent = text.partition("e")
    code = digits.replace("-", "$-$") + (rf"$\cdot10^{{{int(exponent)}}}$" if exponent else "")
    return _Text(code, _measure(digits) + 0.4 * digits.count("-") + 3 * bool(exponent))


def _text(text: str, widest: float, anchor: str = "[t]", ragged: str = "raggedright") -> _Text:
    """Text that is too wide is wrapped, if need be within its words."""
    text = unicodedata.normalize("NFC", printable(text))
    if (width := _measure(text)) <= widest:
        return _Text(_escaped(text), width)
    words = (
        _escaped(word) if _measure(word) <= widest else r"\allowbreak{}".join(map(_escaped, word))
        for word in text.split()
    )
    code = rf"\parbox{anchor}{{{widest + 0.05:.2f}em}}{{\{ragged}\strut {' '.join(words)}\strut}}"
    return _Text(code, widest + 0.05, 1 + int(1.3 * width / widest))


def _measure(text: str) -> float:
    """At least the width in Computer Modern."""
    return sum(_LETTER_WIDTHS.get(char, 0.84 if _is_settable(char) else 4.4) for char in text)


def _escaped(text: str) -> str:
    """XeLaTeX and LuaLaTeX get every letter. pdfLaTeX shows the code of one that would stop it."""
    code = "".join(
        _ESCAPES.get(char, char)
        if _is_settable(char)
        else rf"\ifdefined\Umathchar {char}\else U+{ord(char):04X}\fi{{}}"
        for char in text
    )
    return re.sub("-(?=-)", "-{}", code)


def _is_settable(char: str) -> bool:
    base, *accents = list(unicodedata.normalize("NFD", char))
    accented = char <= "\u017f" and base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS
    return char.isascii() or accented or char in _OWN_LETTERS
