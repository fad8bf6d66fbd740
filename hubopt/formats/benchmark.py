"""The text files of the hub location literature: AP, CAB and their relatives."""

import re
from pathlib import Path

import numpy as np

from hubopt.errors import InputError, unknown
from hubopt.formats.benchmark_layouts import LAYOUTS, recognise
from hubopt.formats.text import about, read_text
from hubopt.model import checks
from hubopt.model.checks import Floats, frozen
from hubopt.model.instance import Coordinates, Instance

_SECTION = re.compile(r"^FILE[ \t]+(\S+)[ \t]*\r*$", re.MULTILINE)
_DECORATION = " \t*;=\x1a"


def parse_benchmark(
    path: Path,
    text: str,
    *,
    layout: str = "auto",
    section: str | None = None,
    capacity_path: Path | None = None,
    nodes: int | None = None,
) -> Instance:
    if layout not in ("auto", *LAYOUTS):
        raise unknown("layout", layout, ("auto", *LAYOUTS))
    with about(path):
        lines, notes = _chosen_section(text, section)
        layout, reading = recognise(lines, layout)
        size = len(reading.flow)
        kept = size if nodes is None else checks.whole("nodes", nodes, 1)
        if kept > size:
            raise InputError(f"nodes is {kept}, but the file has only {size}")
        capacity = None if capacity_path is None else _capacities(capacity_path, size, kept)
        names = range(1, kept + 1)
        points = None if reading.points is None else reading.points[:kept].copy()
        return Instance(
            name=path.name + (f" {section}" if section else "") + (f" first {kept}" if kept < size else ""),
            centers=names,
            hubs=names,
            flow=reading.flow[:kept, :kept],
            distance=(frozen(reading.distance[:kept, :kept].copy()),) * 3,
            capacity=capacity,
            time_is_distance=True,
            coordinates=None if points is None else Coordinates(points, points),
            notes=[*notes, f"Read as layout {layout} ({LAYOUTS[layout]}). Time equals distance."],
        )


def _chosen_section(text: str, wanted: str | None) -> tuple[list[Floats], list[str]]:
    """The numbers of a plain file, or of one data section of an OR-Library bundle."""
    headings = list(_SECTION.finditer(text)) if "FILE" in text else []
    if not headings and wanted is None:
        return _number_lines(text), []
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    sections = {
        heading[1]: (text[heading.end() : end], text.count("\n", 0, heading.end()) + 1)
        for heading, end in zip(headings, ends, strict=False)
        if re.match(r"[\s*]*\d", text[heading.end() : end])
    }
    name = next(iter(sections), "") if wanted is None else wanted
    if name not in sections:
        raise unknown("data section", name, sections)
    note = f"Read section {name} of this bundle; problem.section chooses among {', '.join(sections)}."
    return _number_lines(*sections[name]), [note]


def _number_lines(text: str, first_line: int = 1) -> list[Floats]:
    """The lines of numbers. Prose may stand before and after them, but not among them."""
    lines: list[Floats] = []
    prose = None
    for position, line in enumerate(re.split(r"\r*\n|\r", text), start=first_line):
        words = line.partition("#")[0].strip(_DECORATION).split()
        if not words:
            continue
        try:
            numbers = np.array(words, dtype=np.float64)
        except ValueError:
            word = next(word for word in words if not _is_number(word))
            prose = prose or (f"line {position}: {word[:40]!r} is not a number" if lines else None)
            continue
        if prose:
            raise InputError(prose)
        if not np.isfinite(numbers).all():
            raise InputError(f"line {position} holds NaN or an infinite number")
        if not lines and len(numbers) == 1 and numbers[0].is_integer():
            checks.check_size(int(numbers[0]))
        lines.append(numbers)
    if not lines:
        raise InputError("it has no line of numbers, so it is no benchmark file")
    return lines


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _capacities(path: Path, size: int, kept: int) -> Floats:
    words = read_text(path, errors="replace").split()
    for position, word in enumerate(words, start=1):
        if not _is_number(word):
            raise InputError(f"entry {position} of the capacity file {path} is not a number: {word[:40]!r}")
    if len(words) not in (size, kept):
        raise InputError(f"the capacity file {path} has {len(words)} numbers, but there are {size} nodes")
    return np.array(words[:kept], dtype=np.float64)
