"""Following a run: a progress bar on a terminal, and its best design on disk in case it dies."""

import sys
from pathlib import Path
from typing import Any, Self

import numpy as np

from hubopt.cli.saving import Checkpoint
from hubopt.model.checks import Ints, figure
from hubopt.search.front_metrics import knee
from hubopt.search.run import Run

_SECONDS_BETWEEN_SAVES = 1.0
_SECONDS_BETWEEN_DRAWS = 0.1


class Watcher:
    def __init__(self, checkpoint: Path, *, bar: bool) -> None:
        self._checkpoint, self._wants_bar = Checkpoint(checkpoint), bar and sys.stderr.isatty()
        self._bar: Any = None
        self._saved: Ints = np.empty(0, np.int64)
        self._next_save, self._next_draw = _SECONDS_BETWEEN_SAVES, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, run: Run) -> None:
        seconds = run.seconds
        if seconds >= self._next_save:
            self._next_save = seconds + _SECONDS_BETWEEN_SAVES
            self._save(run)
        if self._wants_bar and seconds >= self._next_draw:
            self._next_draw = seconds + _SECONDS_BETWEEN_DRAWS
            self._draw(run, seconds)

    def _save(self, run: Run) -> None:
        (points, designs), instance = run.front, run.problem.instance
        design = designs[knee(points)] if designs else run.best
        if design is None or np.array_equal(design, self._saved):
            return
        hubs = (instance.hubs[k] for k in design)
        if self._checkpoint.save(dict(zip(instance.centers, hubs, strict=True))):
            self._saved = design

    def _draw(self, run: Run, seconds: float) -> None:
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(total=1, leave=False, bar_format="{percentage:3.0f}%|{bar:24}| {desc}")
        self._bar.n = run.progress
        found = (
            f"best {figure(run.best_value)}, bound {figure(run.bound)}"
            if run.best is not None
            else "no design yet"
        )
        if points := len(run.front[0]):
            found = f"{points:,} on the front"
        self._bar.set_description_str(f"{seconds:.1f} s, {run.evaluations:,} evaluations, {found}")
