"""A page of plots, on which each contender has a look that also shows in grey."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hubopt.report.chart import HUB_COLOURS
from hubopt.study.canvas import panels, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PANELS_A_PAGE = 12
# Their counts share no factor, so that a pair comes round only after 35 contenders.
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)), (0, (8, 2)))
_MARKERS = "os^DvPX"
# For each contender, the keywords of a line.
Looks = Mapping[str, dict[str, Any]]


class Panel(NamedTuple):
    title: str
    draw: Callable[["Axes", Looks], None]


def looks_of(contenders: Sequence[str]) -> Looks:
    return {
        name: {
            "color": HUB_COLOURS[number % len(HUB_COLOURS)],
            "linestyle": _DASHES[number % len(_DASHES)],
            "marker": _MARKERS[number % len(_MARKERS)],
            "markersize": 5,
            "markerfacecolor": "white",
        }
        for number, name in enumerate(contenders)
    }


def staggered(name: str, looks: Looks) -> tuple[float, float]:
    """A `markevery` that keeps the markers of coinciding lines apart."""
    return 0.25 * list(looks).index(name) / len(looks), 0.25


def write_page(stem: Path, title: str, page: Sequence[Panel], contenders: Sequence[str]) -> None:
    from matplotlib.lines import Line2D

    looks = looks_of(contenders)
    with panels(stem, title, len(page), [*contenders, *(panel.title for panel in page)]) as axes:
        for ax, panel in zip(axes, page, strict=True):
            ax.set_title(wrapped(panel.title))
            panel.draw(ax, looks)
        keys, names = [Line2D([], [], **look) for look in looks.values()], list(map(wrapped, looks))
        columns = max(1, max(60, 40 * min(3, len(page))) // (9 + min(44, max(map(len, names)))))
        axes[0].figure.legend(keys, names, loc="lower center", ncols=columns, frameon=False, handlelength=3.5)


def logarithmic(ax: "Axes", least: float, most: float) -> None:
    """An x axis with plain numbers, and enough of them."""
    from matplotlib.ticker import LogLocator

    ax.set(xscale="log", xlim=(least / 1.2, most * 1.2))
    subs = (1, 1.5, 2, 3, 5, 7) if most < 5 * least else (1, 2, 5) if most < 100 * least else (1,)
    ax.xaxis.set_major_locator(LogLocator(subs=subs, numticks=7))
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:,.0f}" if x >= 10 else f"{x:g}")
    ax.minorticks_off()
