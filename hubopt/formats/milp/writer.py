"""Writing a Program through HiGHS, under a comment that says what it is."""

import tempfile
import textwrap
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np

from hubopt.errors import HubOptError, InputError
from hubopt.formats.atomic import replacing
from hubopt.formats.milp.program import Program

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
# CBC takes HiGHS's short headings for variables, and then solves the relaxation. `semi` is always empty.
_HEADINGS = {b"bin": b"binaries\n", b"gen": b"generals\n", b"semi": b""}
_LARGEST = 1e15  # Solvers refuse larger coefficients, or take them for infinite.


def write_program(program: Program, paths: Sequence[Path], remarks: Sequence[str]) -> None:
    """Each path ends in .lp or .mps."""
    highs = _loaded(program)
    remarks = [*remarks, *(name + meaning for name, meaning in program.meanings.items())]
    lines = [line for text in remarks for line in textwrap.wrap(text.encode("unicode_escape").decode(), 100)]
    for path in paths:
        with tempfile.TemporaryDirectory() as folder, replacing(path) as temporary:
            body = Path(folder, f"model{path.suffix}")  # HiGHS tells the format by the name.
            if highs.writeModel(str(body)) == highspy.HighsStatus.kError:
                raise HubOptError(f"HiGHS could not write {body}")
            with temporary.open("wb") as file, body.open("rb") as source:
                file.writelines(f"{_COMMENT_MARKS[path.suffix]} {line}\n".encode() for line in lines)
                file.writelines(_HEADINGS.get(line.rstrip(), line) for line in source)


def _loaded(program: Program) -> highspy.Highs:
    (costs, upper, whole), limits, matrix = program.column_figures(), program.row_limits(), program.matrix()
    figures = (costs, matrix.data, limits[np.isfinite(limits)])
    if (largest := max(np.abs(part).max() for part in figures)) >= _LARGEST:
        raise InputError(f"the model has a figure of {largest:.3g}, too large for solvers; use larger units")
    model = highspy.HighsLp()
    model.model_name_, (model.num_row_, model.num_col_) = "hubopt", matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = costs, np.zeros(len(costs)), upper
    model.row_lower_, model.row_upper_ = limits
    model.col_names_, model.row_names_ = program.column_names, program.row_names
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    model.integrality_ = [kinds[kind] for kind in whole.astype(int).tolist()]
    stored = model.a_matrix_
    stored.start_, stored.index_, stored.value_ = matrix.indptr, matrix.indices, matrix.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    if highs.passModel(model) == highspy.HighsStatus.kError:
        raise HubOptError("HiGHS refused the model")
    return highs
