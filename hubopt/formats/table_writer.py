"""One table as CSV, Markdown, LaTeX and terminal text. Names stay text in each."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from hubopt.formats.atomic import write_text
from hubopt.formats.csv_writer import write_csv
from hubopt.model.summary import printable

Cell = str | int | float | None
TABLE_SUFFIXES = (".csv", ".md", ".tex")

# An underscore within a word starts no emphasis.
_MARKDOWN_SPECIAL = re.compile(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {char: "\\" + char for char in "&%$#_{}"}
    # Braces keep the \\ of the row before from taking these as its argument.
    | {char: "{" + char + "}" for char in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def write_table(stem: Path, table: Table) -> None:
    """The CSV has every column and every digit; the others are for reading."""
    write_csv(stem.with_suffix(".csv"), *table)
    write_text(stem.with_suffix(".md"), as_markdown(table))
    write_text(stem.with_suffix(".tex"), as_latex(table))


def as_text(table: Table) -> str:
    lines, _ = _aligned(table, str)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def as_markdown(table: Table) -> str:
    (header, *rows), numeric = _aligned(table, lambda text: _MARKDOWN_SPECIAL.sub(r"\\\g<0>", text))
    rule = [
        "-" * (len(name) - 1) + (":" if right else "-") for name, right in zip(header, numeric, strict=True)
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *rows))


def as_latex(table: Table) -> str:
    lines, numeric = _aligned(table, lambda text: text.translate(_LATEX))
    header, *rows = (" & ".join(line) + r" \\" for line in lines)
    begin = r"\begin{tabular}{" + "".join("r" if right else "l" for right in numeric) + "}"
    return "\n".join([begin, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def _aligned(table: Table, escape: Callable[[str], str]) -> tuple[list[tuple[str, ...]], list[bool]]:
    """The lines as padded cells, and which columns hold numbers. Empty columns are left out."""
    columns, numeric = [], []
    for position, name in enumerate(table.header):
        cells = [row[position] for row in table.rows]
        if cells and all(cell is None for cell in cells):
            continue
        numeric.append(not any(isinstance(cell, str) for cell in cells))
        texts = [escape(printable(_shown(cell))) for cell in (name, *cells)]
        width = max(3, *map(len, texts))
        columns.append([text.rjust(width) if numeric[-1] else text.ljust(width) for text in texts])
    return list(zip(*columns, strict=True)), numeric


def _shown(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, int) or abs(cell) >= 10_000:
        return f"{cell:,.0f}"
    return f"{cell:,.6g}" if abs(cell) >= 10 else f"{cell:.4g}"
