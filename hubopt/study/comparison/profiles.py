"""Time-to-target plots and performance profiles: which share of runs or problems is within a figure."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hubopt.study.comparison.cases import Case, contenders_of, grouped
from hubopt.study.comparison.panels import Looks, Panel, logarithmic, staggered
from hubopt.study.comparison.summary import EXPECTED, GAP, hitting, standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A figure for each run or problem of each contender. It is infinite for one that missed.
Samples = Mapping[str, list[float]]
_LEAST_SECONDS = 1e-6  # A logarithm and a ratio need more than 0.


def target_panels(cases: Sequence[Case]) -> list[Panel]:
    pooled, single = [], []
    draw = partial(_draw_shares, "seconds to target", "% of runs", log=True)
    for objective, alike in _comparable(cases):
        if len(alike) > 1:
            title = f"all {len(alike)} problems, objective {objective}"
            pooled.append(Panel(title, partial(draw, seconds_to_target(alike))))
        single += [Panel(case.label, partial(draw, seconds_to_target([case]))) for case in alike]
    return pooled + single


def profile_panels(cases: Sequence[Case]) -> list[Panel]:
    found = []
    for objective, alike in _comparable(cases):
        if len(alike) > 1:
            gaps = {
                name: [standing(case, name).get(GAP, math.inf) for case in alike if name in case.runs]
                for name in contenders_of(alike)
            }
            title, ratio = (
                f"{len(alike)} problems, objective {objective}",
                "expected time to target, over the least",
            )
            found += [
                Panel(title, partial(_draw_shares, ratio, "% of problems", time_ratios(alike), log=True)),
                Panel(title, partial(_draw_shares, GAP, "% of problems", gaps, log=False)),
            ]
    return found


def seconds_to_target(cases: Sequence[Case]) -> Samples:
    samples: dict[str, list[float]] = {}
    for case in cases:
        for name, runs in case.runs.items():
            hits = case.hits(name)
            seconds = (max(hits[run]["seconds"], _LEAST_SECONDS) if run in hits else math.inf for run in runs)
            samples.setdefault(name, []).extend(seconds)
    return samples


def time_ratios(cases: Sequence[Case]) -> Samples:
    """Dolan and Moré's ratios: on each problem, a contender's expected time to target over the least."""
    samples: dict[str, list[float]] = {}
    for case in cases:
        times = {name: max(hitting(case, name).get(EXPECTED, math.inf), _LEAST_SECONDS) for name in case.runs}
        for name, time in times.items():
            samples.setdefault(name, []).append(time / min(times.values()) if time < math.inf else time)
    return samples


def _comparable(cases: Sequence[Case]) -> Iterator[tuple[str, list[Case]]]:
    several = [
        case for case in cases if case.best_known is not None and sum(map(len, case.runs.values())) > 1
    ]
    yield from grouped(several, lambda case: case.objective).items()


def _draw_shares(figure: str, share: str, samples: Samples, ax: "Axes", looks: Looks, *, log: bool) -> None:
    finite = [value for values in samples.values() for value in values if value < math.inf] or [1.0]
    least, most = min(finite), max(finite)
    if log:
        most = max(most, 2 * least)
        logarithmic(ax, least, most)
    else:
        least, most = min(least, 0), max(most, 1e-3)
    # Points all along a line give its markers somewhere to sit.
    grid = np.union1d(finite, (np.geomspace if log else np.linspace)(least, most * 1.1, 60))
    for name, values in samples.items():
        shares = 100 * np.searchsorted(np.sort(values), grid, side="right") / len(values)
        ax.plot(grid, shares, drawstyle="steps-post", markevery=staggered(name, looks), **looks[name])
    ax.set(xlabel=figure, ylabel=share, ylim=(-3, 103))
