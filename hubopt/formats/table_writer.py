"""One table as CSV, Markdown, LaTeX and terminal text. Names stay text in each."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from hubopt.formats.atomic import write_text
from hubopt.formats.cells import Cell, shown
from hubopt.formats.csv_writer import write_csv
from hubopt.formats.latex import PaperTable, as_latex
from hubopt.model.summary import printable

TABLE_SUFFIXES = (".csv", ".md", ".tex")

# An underscore within a word starts no emphasis.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])")


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def only(self, *names: str) -> "Table":
        kept = list(map(self.header.index, names))
        return Table(names, [[row[position] for position in kept] for row in self.rows])


def write_table(stem: Path, table: Table, paper: PaperTable | None = None) -> None:
    """The CSV has every column and every digit; the others are for reading. `paper` is its form in LaTeX."""
    write_csv(stem.with_suffix(".csv"), *table)
    write_text(stem.with_suffix(".md"), as_markdown(table))
    write_text(stem.with_suffix(".tex"), as_latex(paper or PaperTable(*table)))


def as_text(table: Table) -> str:
    lines, _ = _aligned(table, str)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def as_markdown(table: Table) -> str:
    (header, *rows), numeric = _aligned(table, lambda text: _MARKDOWN_SPECIAL.sub(r"\\\g<0>", text))
    rule = [
        "-" * (len(name) - 1) + (":" if right else "-") for name, right in zip(header, numeric, strict=True)
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *rows))


def _aligned(table: Table, escape: Callable[[str], str]) -> tuple[list[tuple[str, ...]], list[bool]]:
    """The lines as padded cells, and which columns hold numbers. Empty columns are left out."""
    columns, numeric = [], []
    for position, name in enumerate(table.header):
        cells = [row[position] for row in table.rows]
        if cells and all(cell is None for cell in cells):
            continue
        numeric.append(not any(isinstance(cell, str) for cell in cells))
        texts = [escape(printable(shown(cell))) for cell in (name, *cells)]
        width = max(3, *map(len, texts))
        columns.append([text.rjust(width) if numeric[-1] else text.ljust(width) for text in texts])
    return list(zip(*columns, strict=True)), numeric
