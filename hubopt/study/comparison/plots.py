"""Convergence curves, box plots and sensitivity lines."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from hubopt.model.checks import Floats
from hubopt.report.chart import INK
from hubopt.study.canvas import wrapped
from hubopt.study.comparison.cases import Case, grouped
from hubopt.study.comparison.panels import PANELS_A_PAGE, Looks, Panel, logarithmic, staggered
from hubopt.study.comparison.runs import EFFORTS, FIGURES, RunRecord
from hubopt.study.comparison.sensitivity import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELLED_LINES = 6


def convergence_panels(cases: Sequence[Case], effort: str) -> list[Panel]:
    """Problems with a single run compare nothing, so they come last and get a page at most."""
    single = [case for case in cases if len(case.solved) == 1]
    return [
        Panel(case.label, partial(_draw_convergence, case, figure, effort))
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
                above = (case.percent_above(value, case.best_known) for value in values)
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
        for figure in (*(FIGURES if objective in ("weighted", "cost") else FIGURES[1:]), "hubs")
        for alike in grouped(own, lambda one: one.parameter).values()
        if all(figure in figures for one in alike for figures in one.points.values())
    ]


def best_so_far(run: RunRecord, figure: str, effort: str, spent: Floats) -> Floats:
    """Infinite before the run's first design."""
    steps = _steps(run, figure, effort)
    return np.append(np.inf, steps[:, 1])[np.searchsorted(steps[:, 0], spent, side="right")]


def _steps(run: RunRecord, figure: str, effort: str) -> Floats:
    steps = run.history[:, [EFFORTS.index(effort), len(EFFORTS) + FIGURES.index(figure)]]
    return np.asarray(steps[~np.isnan(steps).any(axis=1)])


def _draw_convergence(case: Case, figure: str, effort: str, ax: "Axes", looks: Looks) -> None:
    name = case.against_time if figure == "litres" else figure
    ax.set(xlabel=effort, ylabel=name if name == "value" else f"least {name}")
    spent = [at for run in case.solved for at in (*_steps(run, figure, effort)[:1, 0], getattr(run, effort))]
    first = min(filter(None, spent), default=1)
    logarithmic(ax, first, max(2 * first, *spent))
    for name, own in case.runs.items():
        if runs := [run for run in own if run.figures]:
            grid = np.geomspace(first, max(first, *(getattr(run, effort) for run in runs)), 300)
            curves = [best_so_far(run, figure, effort, grid) for run in runs]
            with np.errstate(invalid="ignore"):  # A quantile among runs without a design is a gap.
                low, median, high = np.quantile(curves, (0.25, 0.5, 0.75), axis=0)
            look, drawn = looks[name], np.isfinite(median)
            ax.fill_between(grid, low, high, step="post", color=look["color"], alpha=0.15, linewidth=0)
            ax.plot(
                grid[drawn], median[drawn], drawstyle="steps-post", markevery=staggered(name, looks), **look
            )
            ax.plot(grid[-1:], median[-1:], **look | {"markerfacecolor": look["color"]})
    if (known := case.best_known if case.listed else case.optimum) is not None:
        ax.axhline(known, color=INK, linewidth=0.6, zorder=1.5)


def _draw_boxes(samples: Mapping[str, list[float]], measure: str, ax: "Axes", looks: Looks) -> None:
    for position, (name, look) in enumerate(looks.items()):
        if values := samples.get(name):
            line = {"color": look["color"], "linewidth": 1.2}
            ax.boxplot(
                values,
                positions=[position],
                widths=0.6,
                boxprops=line,
                whiskerprops=line,
                capprops=line,
                medianprops=line | {"linewidth": 2.5},
                flierprops={"markeredgecolor": look["color"], "marker": ".", "markersize": 4},
            )
            ax.plot(position, np.median(values), zorder=3, **look)  # Ties the box to the legend.
    short = len(looks) * (2 + max(map(len, looks))) <= 48
    ax.set_xticks(range(len(looks)), [wrapped(name) if short else "" for name in looks])
    ax.set(ylabel=measure, xlim=(-0.6, len(looks) - 0.4))


def _draw_series(series: Sequence[Series], figure: str, ax: "Axes", looks: Looks) -> None:
    variants = list(dict.fromkeys(one.others for one in series))
    few = len(variants) <= _LABELLED_LINES
    keys: dict[str, Any] = {}
    for one in series:
        marker = "osD^vx"[variants.index(one.others)] if few else "."
        values = [figures[figure] for figures in one.points.values()]
        style: dict[str, Any] = looks[one.contender] | {"alpha": 1 if few else 0.45}
        style |= {"marker": marker} if len(variants) > 1 else {}
        keys.setdefault(one.others, ax.plot(list(one.points), values, **style)[0])
    if few and len(variants) > 1:
        ax.legend(keys.values(), map(wrapped, keys), fontsize="x-small")
    levels = sorted({level for one in series for level in one.points})
    ax.set_xticks(levels[:: 1 + len(levels) // 10])
    ax.set(xlabel=series[0].parameter, ylabel=figure)
