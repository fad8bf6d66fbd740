"""Convergence curves, box plots and sensitivity lines."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hubopt.model.checks import Floats
from hubopt.report.chart import HUB_COLOURS, INK
from hubopt.study.canvas import panels, wrapped
from hubopt.study.comparison.cases import Case, grouped
from hubopt.study.comparison.runs import FIGURES, RunRecord
from hubopt.study.comparison.sensitivity import Series
from hubopt.study.comparison.summary import percent_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Colours = Mapping[str, str]
PANELS_A_PAGE = 12
_LABELLED_LINES = 6


class Panel(NamedTuple):
    title: str
    draw: Callable[["Axes", Colours], None]


def write_page(path: Path, title: str, page: Sequence[Panel], contenders: Sequence[str]) -> None:
    from matplotlib.patches import Patch

    colours = {name: HUB_COLOURS[number % len(HUB_COLOURS)] for number, name in enumerate(contenders)}
    with panels(path, title, len(page), [*contenders, *(panel.title for panel in page)]) as axes:
        for ax, panel in zip(axes, page, strict=True):
            ax.set_title(wrapped(panel.title))
            panel.draw(ax, colours)
        keys, names = [Patch(color=colour) for colour in colours.values()], list(map(wrapped, colours))
        columns = max(1, max(60, 40 * min(3, len(page))) // (6 + min(44, max(map(len, names)))))
        axes[0].figure.legend(keys, names, loc="outside lower center", ncols=columns, frameon=False)


def convergence_panels(cases: Sequence[Case]) -> list[Panel]:
    """Problems with a single run compare nothing, so they come last and get a page at most."""
    single = [case for case in cases if len(case.solved) == 1]
    return [
        Panel(case.label, partial(_draw_convergence, case, figure))
        for case in [case for case in cases if len(case.solved) > 1] + single[:PANELS_A_PAGE]
        for figure in (FIGURES[1:] if case.objective == "pareto" else FIGURES[:1])
    ]


def box_panels(cases: Sequence[Case]) -> list[Panel]:
    found, pooled = [], []
    several = [case for case in cases if len(case.solved) > 1]
    for objective, alike in grouped(several, lambda case: case.objective).items():
        gaps: dict[str, list[float]] = {}
        for case in alike:
            for measure in case.measures:
                samples = {name: list(case.scores(name, measure).values()) for name in case.runs}
                found.append(Panel(case.label, partial(_draw_boxes, samples, measure)))
            for name, values in samples.items():
                above = (percent_above(value, case.best_known) for value in values)
                gaps.setdefault(name, []).extend(gap for gap in above if gap is not None)
        if len(alike) > 1 and any(map(any, gaps.values())):
            title = f"all {len(alike)} problems, objective {objective}"
            pooled.append(Panel(title, partial(_draw_boxes, gaps, "% above the best known")))
    return pooled + found


def sensitivity_panels(series: Sequence[Series]) -> list[Panel]:
    problems = grouped(series, lambda one: (one.instance, one.objective))
    return [
        Panel(f"{instance}, objective {objective}", partial(_draw_series, alike, figure))
        for (instance, objective), own in problems.items()
        for figure in (FIGURES if objective in ("weighted", "cost") else FIGURES[1:])
        for alike in grouped(own, lambda one: one.parameter).values()
    ]


def best_so_far(run: RunRecord, figure: str, evaluations: Floats) -> Floats:
    """Infinite before the run's first design."""
    steps = run.history[:, [0, 1 + FIGURES.index(figure)]]
    steps = steps[~np.isnan(steps[:, 1])]
    return np.append(np.inf, steps[:, 1])[np.searchsorted(steps[:, 0], evaluations, side="right")]


def _draw_convergence(case: Case, figure: str, ax: "Axes", colours: Colours) -> None:
    from matplotlib.ticker import LogLocator

    ax.set(xscale="log", xlabel="evaluations", ylabel=figure if figure == "value" else f"least {figure}")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.minorticks_off()
    for name, own in case.runs.items():
        if runs := [run for run in own if run.figures]:
            last = max(1, *(run.evaluations for run in runs))
            grid = np.unique(np.geomspace(1, last, 300).round())
            curves = [best_so_far(run, figure, grid) for run in runs]
            with np.errstate(invalid="ignore"):  # A quantile among runs without a design is a gap.
                low, median, high = np.quantile(curves, (0.25, 0.5, 0.75), axis=0)
            ax.fill_between(grid, low, high, step="post", color=colours[name], alpha=0.15, linewidth=0)
            ax.step(grid, median, "o-", where="post", color=colours[name], markevery=[-1], markersize=4)
    first, end = ax.get_xlim()
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 150 * first else (1,)))
    if case.optimum is not None:
        ax.axhline(case.optimum, color=INK, linestyle="--", linewidth=0.8)


def _draw_boxes(samples: Mapping[str, list[float]], measure: str, ax: "Axes", colours: Colours) -> None:
    for position, (name, colour) in enumerate(colours.items()):
        if values := samples.get(name):
            line = {"color": colour, "linewidth": 1.2}
            ax.boxplot(
                values,
                positions=[position],
                widths=0.6,
                boxprops=line,
                whiskerprops=line,
                capprops=line,
                medianprops=line | {"linewidth": 2.5},
                flierprops={"markeredgecolor": colour, "markersize": 4},
            )
    short = sum(map(len, colours)) + 2 * len(colours) <= 44
    ax.set_xticks(range(len(colours)), [wrapped(name) if short else "" for name in colours])
    ax.set(ylabel=measure, xlim=(-0.6, len(colours) - 0.4))


def _draw_series(series: Sequence[Series], figure: str, ax: "Axes", colours: Colours) -> None:
    variants = list(dict.fromkeys(one.others for one in series))
    few = len(variants) <= _LABELLED_LINES
    keys: dict[str, Any] = {}
    for one in series:
        marker = "osD^vx"[variants.index(one.others)] if few else "."
        values = [figures[figure] for figures in one.points.values()]
        style: dict[str, Any] = {
            "color": colours[one.contender],
            "alpha": 1 if few else 0.45,
            "markersize": 4,
        }
        keys.setdefault(one.others, ax.plot(list(one.points), values, f"{marker}-", **style)[0])
    if few and len(variants) > 1:
        ax.legend(keys.values(), map(wrapped, keys), fontsize="x-small")
    levels = sorted({level for one in series for level in one.points})
    ax.set_xticks(levels[:: 1 + len(levels) // 10])
    ax.set(xlabel=series[0].parameter, ylabel=figure)
