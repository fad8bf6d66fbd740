"""A PNG and a PDF of several panels, drawn without pyplot."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING

from hubopt.formats.atomic import replacing
from hubopt.model.summary import printable
from hubopt.report.chart import GRID

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@contextmanager
def panels(
    stem: Path, title: str, count: int, names: Iterable[str], columns: int = 3
) -> Iterator[list["Axes"]]:
    """Text drawn in the block is never read as mathtext. `names` are the user's, for finding fonts."""
    from matplotlib import rc_context, rcParams
    from matplotlib.figure import Figure

    from hubopt.report.fonts import fallbacks_for

    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": [*rcParams["font.family"], *fallbacks_for(printable("".join(names)))],
        "font.size": 9,
        "axes.titlesize": 9,
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.use_mathtext": False,
        "axes.formatter.limits": (-5, 6),
        "grid.color": GRID,
        "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    }
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    with rc_context(style):  # type: ignore[arg-type]
        figure = Figure(figsize=(max(6.5, 3.9 * columns), 3 * rows + 0.8), layout="constrained")
        figure.suptitle(wrapped(title, max(75, 45 * columns)))
        yield [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
        with replacing(stem.with_suffix(".png")) as temporary:
            figure.savefig(temporary, format="png", dpi=110)
        figure.set_layout_engine(None)  # Laying out takes half of the time, and is done.
        with replacing(stem.with_suffix(".pdf")) as temporary:
            figure.savefig(temporary, format="pdf", metadata={"CreationDate": None})


def wrapped(text: str, width: int = 44) -> str:
    return fill(printable(text), width, max_lines=3, placeholder=" …", break_on_hyphens=False)
