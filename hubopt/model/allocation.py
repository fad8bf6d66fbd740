"""From the ways in which people give an allocation to hub positions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hubopt.errors import InputError, unknown
from hubopt.model import checks
from hubopt.model.checks import Ints
from hubopt.model.instance import Instance
from hubopt.model.labels import NameIndex


def as_indices(instance: Instance, allocation: Any) -> Ints:
    """Each center's hub by position, from a Design or Result, a mapping of names, or such positions."""
    allocation = getattr(allocation, "allocation", allocation)
    if hasattr(allocation, "items"):
        return _indices_by_name(instance, {str(center): str(hub) for center, hub in allocation.items()})
    indices = np.asarray(allocation)
    checks.check_shape("the allocation", indices.shape, (len(instance.centers),))
    if indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= len(instance.hubs):
        raise InputError(f"an allocation holds hub positions from 0 to {len(instance.hubs) - 1}")
    return indices.astype(np.int64)


def _indices_by_name(instance: Instance, allocation: Mapping[str, str]) -> Ints:
    centers, hubs = NameIndex(instance.centers), NameIndex(instance.hubs)
    indices = np.full(len(instance.centers), -1, np.int64)
    for center, hub in allocation.items():
        i, k = centers.find(center), hubs.find(hub)
        if i is None:
            raise unknown("center in the design:", center, instance.centers)
        if k is None:
            raise unknown(f"candidate hub for center {center!r}:", hub, instance.hubs)
        if indices[i] >= 0:
            raise InputError(f"the design lists the center {instance.centers[i]!r} twice, once as {center!r}")
        indices[i] = k
    if missing := [instance.centers[i] for i in np.flatnonzero(indices < 0)]:
        raise InputError(
            f"the design gives no hub to {checks.counted(len(missing), 'center')}: {', '.join(missing[:10])}"
        )
    return indices
