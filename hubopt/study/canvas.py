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
    from matplotlib.figure import Figure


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
        figure = Figure(figsize=(max(6.5, 3.9 * columns), 3 * rows + 0.8))
        figure.suptitle(wrapped(title, max(75, 45 * columns)), y=1 - 0.1 / figure.get_figheight())
        yield [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
        _lay_out(figure, rows, columns)
        with replacing(stem.with_suffix(".png")) as temporary:
            figure.savefig(temporary, format="png", dpi=110)
        with replacing(stem.with_suffix(".pdf")) as temporary:
            figure.savefig(temporary, format="pdf", metadata={"CreationDate": None})


def _lay_out(figure: "Figure", rows: int, columns: int) -> None:
    """By margins in inches. matplotlib's layout engines take longer than the drawing."""
    (width, height), line = figure.get_size_inches(), 0.16
    above = 0.2 + line * max(1 + ax.get_title().count("\n") for ax in figure.axes)
    heading = 0.1 + 0.2 * (1 + figure.get_suptitle().count("\n"))
    legend = sum(legend.get_window_extent().height / figure.dpi + 0.1 for legend in figure.legends)
    figure.set_figheight(height := height + max(0, legend - 0.4))
    left, right, below = 0.9, 0.2, 0.55
    figure.subplots_adjust(
        left=left / width,
        right=1 - right / width,
        bottom=(below + legend) / height,
        top=1 - (above + heading) / height,
        wspace=(left + right) / (width / columns - left - right),
        hspace=(above + below) / ((height - heading - legend) / rows - above - below),
    )


def wrapped(text: str, width: int = 44) -> str:
    return fill(printable(text), width, max_lines=3, placeholder=" …", break_on_hyphens=False)
