"""Whether pairs of numbers are degrees of real places, and in which order."""

import numpy as np

from hubopt.geography import km_from_inhabited_land
from hubopt.model.checks import Floats

# Harbours and small islands lie this close to the coast as it is drawn.
SHORE_KM = 30
_SAMPLE = 100
_FEWEST_PLACES, _ENOUGH_TO_FILL_A_BOX = 4, 15


def share_on_land(points: Floats) -> float:
    """Of rows of (longitude, latitude). What is no latitude is not on land."""
    sample = points[:: max(len(points) // _SAMPLE, 1)]
    valid = sample[(np.abs(sample) <= (180, 90)).all(axis=1)]
    return float((km_from_inhabited_land(valid) <= SHORE_KM).sum() / len(sample)) if len(valid) else 0


def may_be_made_up(pairs: Floats) -> bool:
    """Random points fill a box at the origin, or a square with the same bounds on both axes."""
    low, high = pairs.min(axis=0), pairs.max(axis=0)
    narrow, wide = sorted(high - low)
    is_at_origin = (low >= 0).all() and (low < wide / 2).all()
    may_be_square = len(pairs) < _ENOUGH_TO_FILL_A_BOX or wide < 1.5 * narrow
    return bool(is_at_origin or (may_be_square and low.max() < high.min()))


def likely_orders(pairs: Floats) -> list[str]:
    """Which of lat-lon and lon-lat puts most on land, if that is nearly all."""
    if len(pairs) < _FEWEST_PLACES or np.abs(pairs).max() > 180 or (pairs * 10 % 1 != 0).mean() < 0.5:
        return []
    shares = {"lat-lon": share_on_land(pairs[:, ::-1]), "lon-lat": share_on_land(pairs)}
    best = max(shares.values())
    return [order for order, share in shares.items() if share == best >= 0.95]
