"""How good a front of (max_time, litres) is."""

import numpy as np

from hubopt.model.checks import Floats

# MS counts as at least this much of the unit box, so that a front of one point has a finite MOCV.
LEAST_SPREAD = 0.01
HYPERVOLUME_REFERENCE = 1.1


def normalised(points: Floats, ideal: Floats, nadir: Floats) -> Floats:
    span = nadir - ideal
    return (points - ideal) / np.where(span > 1e-12 * np.abs(nadir), span, np.inf)


def front_metrics(
    points: Floats, ideal: Floats | None = None, nadir: Floats | None = None
) -> dict[str, float]:
    """MID, MS, MOCV and hypervolume in the box from ideal to nadir, by default the front's own."""
    from pymoo.indicators.hv import HV

    unit = normalised(
        points, points.min(axis=0) if ideal is None else ideal, points.max(axis=0) if nadir is None else nadir
    )
    mid, ms = float(np.linalg.norm(unit, axis=1).mean()), float(np.linalg.norm(np.ptp(unit, axis=0)))
    hypervolume = float(HV(ref_point=np.full(2, HYPERVOLUME_REFERENCE))(unit))
    return {"mid": mid, "ms": ms, "mocv": mid / max(ms, LEAST_SPREAD), "hypervolume": hypervolume}


def knee(points: Floats) -> int:
    """The row nearest to the ideal point."""
    return int(np.linalg.norm(normalised(points, points.min(axis=0), points.max(axis=0)), axis=1).argmin())
