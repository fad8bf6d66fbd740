"""Measuring several fronts of one problem with one ruler."""

from collections.abc import Sequence

import numpy as np

from hubopt.model.checks import Floats
from hubopt.search.front_metrics import front_metrics


def shared_box(fronts: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The ideal and the nadir point: the least and the most of each objective on any of the fronts."""
    points = np.concatenate(fronts)
    return points.min(axis=0), points.max(axis=0)


def shared_metrics(fronts: Sequence[Floats]) -> list[dict[str, float]]:
    box = shared_box(fronts) if fronts else ()
    return [front_metrics(front, *box) for front in fronts]
